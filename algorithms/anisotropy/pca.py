"""Anisotropy from the shape of a body: principal components of nearby points (Caixeta 2020)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.frames import frames_from_lines, frames_from_normals
from gossan.algorithms.anisotropy.principal import COLUMNS, ROWS, principal_axes
from gossan.algorithms.anisotropy.ratios import SMALLEST_RATIO
from gossan.algorithms.arrays import Booleans, Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.threads import chunks, run_tasks

_COLLINEAR = 0.15  # the width of a neighbourhood over its length
_MOST_NEIGHBORS = 512
_BULKY = 0.6  # the thickness of a neighbourhood over its width
_PAIRS_PER_TASK = 200_000


def suggested_neighbors(count: int) -> int:
    """Return a neighbourhood that follows the bends of few points, and evens out many."""
    return min(max(round(1.3 * math.sqrt(count)), 8), 64)


def intercept_midpoints(points: Floats, holes: Integers, inside: Booleans) -> Floats:
    """Return the middle of each unbroken run of a hole's samples, given in their order down it.

    These lie on a sheet's mid-surface, where the samples themselves would only trace the holes.
    """
    order = np.argsort(holes, kind="stable")
    points, holes, inside = points[order], holes[order], inside[order]
    starts = np.flatnonzero(np.r_[True, (np.diff(holes) != 0) | (inside[1:] != inside[:-1])])
    means = np.add.reduceat(points, starts) / np.diff(starts, append=len(points))[:, None]
    return means[inside[starts]]


def sheet_field(points: ArrayLike, neighbors: int = 0) -> AnisotropyField:
    """Return the field of points on a sheet: minor axis across it, major axis down the dip.

    The raw minor ratio is a neighbourhood's thickness over its length. The spread within the
    sheet only reflects the density of points, so the intermediate ratio is 1. A neighbourhood that
    is a line, as on digitised sections, grows until it is not.
    """
    nodes = _distinct(points, 3)
    count = neighbors or suggested_neighbors(len(nodes))
    spreads, axes = _components(nodes, nodes, count)
    most = min(len(nodes), _MOST_NEIGHBORS)
    while (lines := spreads[:, 1] < _COLLINEAR * spreads[:, 2]).any() and count < most:
        count *= 2
        spreads[lines], axes[lines] = _components(nodes, nodes[lines], count)
    lines &= spreads[:, 1] <= np.maximum(2 * spreads[:, 0], 1e-6 * spreads[:, 2])
    if lines.all():
        raise InputError("The points lie along a line, which has no plane. Set Shape to Line.")
    if np.median(spreads[~lines, 0] / spreads[~lines, 1]) > _BULKY:
        feedback.warn(
            "The points fill a volume rather than trace a sheet, so the axes may be erratic. "
            "Raise Neighbors, or give the body as a block model."
        )
    minor = np.where(lines, np.nan, np.maximum(spreads[:, 0] / spreads[:, 2], SMALLEST_RATIO))
    ratios = np.column_stack([np.ones(len(nodes)), minor])
    return AnisotropyField(nodes, frames_from_normals(axes[:, 0]), ratios)


def line_field(points: ArrayLike, neighbors: int = 0) -> AnisotropyField:
    """Return the field of points along a shoot or a channel: major axis along it.

    Both raw ratios are a neighbourhood's width over its length.
    """
    nodes = _distinct(points, 2)
    spreads, axes = _components(nodes, nodes, neighbors or suggested_neighbors(len(nodes)))
    ratios = np.maximum(spreads[:, [1, 1]] / spreads[:, 2:], SMALLEST_RATIO)
    flat = not np.ptp(nodes[:, 2])
    return AnisotropyField(nodes, frames_from_lines(axes[:, 2]), ratios, flat=flat)


def _distinct(points: ArrayLike, least: int) -> Floats:
    points = as_points(points)
    if len(points):
        local = LocalOrigin.of(points).shift(points)
        points = points[np.unique(local, axis=0, return_index=True)[1]]
    if len(points) < least:
        raise InputError(f"This needs {least} distinct points or more, but has {len(points)}.")
    return points


def _components(points: Floats, centers: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the ascending standard deviations of each centre's nearest points, and their axes."""
    finder = NeighborSearch(points, Search(max_neighbors=count))

    def covariances(rows: slice) -> Floats:
        offsets = points[finder.find(centers[rows])] - centers[rows, None]
        offsets -= offsets.mean(axis=1, keepdims=True)
        return (offsets.transpose(0, 2, 1) @ offsets)[:, ROWS, COLUMNS] / finder.width

    tasks = chunks(len(centers), _PAIRS_PER_TASK // finder.width)
    variances, axes = principal_axes(np.concatenate(run_tasks(covariances, tasks)))
    return np.sqrt(np.maximum(variances, 0.0)), axes
