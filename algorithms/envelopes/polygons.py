"""Nearly flat polygons in space, as (n, 3) vertices of which the last joins the first."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError

_STRAIGHT = 1e-10  # of the polygon's extent squared: less area than this is rounding


def area_vector(ring: Floats) -> Floats:
    """Return the area times the normal about which the polygon runs anticlockwise."""
    local = ring - ring[0]
    return np.cross(local, np.roll(local, -1, axis=0)).sum(axis=0) / 2


def first_crossing(ring: Floats) -> Floats | None:
    """Return the start of an edge that crosses another, if any does."""
    tails = _flattened(ring)
    heads = np.roll(tails, -1, axis=0)
    for edge, (tail, head) in enumerate(zip(tails, heads)):
        parted = _side(tail, head, tails[edge:]) * _side(tail, head, heads[edge:]) < 0
        others = tails[edge:][parted], heads[edge:][parted]
        if (_side(*others, tail) * _side(*others, head) < 0).any():
            return ring[edge]
    return None


def triangulate(ring: Floats) -> Integers:
    """Cut a simple polygon into triangles that wind as it does, by clipping ears."""
    flat = _flattened(ring)
    left, triangles, tried = np.arange(len(ring)), [], 0
    while len(left) > 3:
        ear, rest = flat[left[:3]], flat[left[3:]]
        sides = [_side(ear[corner - 1], ear[corner], rest) >= 0 for corner in range(3)]
        if _side(*ear) > 0 and not np.all(sides, axis=0).any():
            triangles.append(left[:3])
            left, tried = np.delete(left, 1), 0
        elif (tried := tried + 1) > len(left):
            raise InputError("An end outline touches itself, and cannot be capped. Redraw it.")
        left = np.roll(left, -1)
    return np.array([*triangles, left])


def _flattened(ring: Floats) -> Floats:
    """Return coordinates of about unit size in the polygon's plane, running anticlockwise."""
    local = ring - ring.mean(axis=0)
    axes = np.linalg.svd(local, full_matrices=False)[2][:2]
    flat = local @ axes.T / np.abs(local).max()
    return flat if np.cross(*axes) @ area_vector(ring) >= 0 else flat[:, ::-1]


def _side(tail: Floats, head: Floats, points: Floats) -> Floats:
    """Return 1 for points left of a line, -1 for those right of it and 0 for those on it."""
    along, to = (head - tail).T, (points - tail).T
    area = along[0] * to[1] - along[1] * to[0]
    return np.sign(area) * (np.abs(area) > _STRAIGHT)
