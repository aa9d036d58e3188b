"""Right-handed frames, (n, 3, 3) with the major to minor axes as rows, from what is known."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles

_LEVEL = 1e-6  # a component of a unit vector that counts as none
_DISC = 0.1  # the thickness of a 2-D glyph, over its width


def unit(vectors: Floats) -> Floats:
    """Return vectors of length one, and NaN for those that have no length."""
    lengths = np.sqrt(np.einsum("...i,...i", vectors, vectors))[..., None]
    return vectors / np.where(lengths > 0, lengths, np.nan)


def frames_from_axes(major: Floats, minor: Floats) -> Floats:
    """Complete two axes. The minor one is kept, and the major made perpendicular to it."""
    minor = unit(np.asarray(minor, dtype=np.float64))
    middle = unit(np.cross(minor, major))
    return np.stack([np.cross(middle, minor), middle, minor], axis=-2)


def glyph_tensors(axes: Floats, ratios: Floats, flat: bool = False) -> Floats:
    """Return the symmetric matrices whose eigenvalues are the ranges, the major being 1.

    Where there is no ellipsoid they are zero, which draws nothing.
    """
    ranges = np.column_stack([np.ones(len(ratios)), ratios * (1.0, _DISC if flat else 1.0)])
    return np.nan_to_num((axes.transpose(0, 2, 1) * ranges[:, None]) @ axes, copy=False)


def frames_from_normals(normals: Floats, pitch: ArrayLike = 90.0) -> Floats:
    """Return frames whose minor axis is the normal of a plane, whichever way that points.

    The major axis lies `pitch` degrees below the strike that has the dip on its right: 90 is down
    the dip. A level plane is taken to dip north.
    """
    up = _signed(unit(normals), 1.0)
    strike = np.cross((0.0, 0.0, 1.0), up)
    strike[np.hypot(up[:, 0], up[:, 1]) < _LEVEL] = (-1.0, 0.0, 0.0)
    strike, angle = unit(strike), np.radians(np.asarray(pitch, dtype=np.float64))[..., None]
    return frames_from_axes(strike * np.cos(angle) + np.cross(strike, up) * np.sin(angle), up)


def frames_toward(normals: Floats, azimuth: float) -> Floats:
    """Return frames whose major axis lies in a plane, and trends along an azimuth.

    In an upright plane of that strike every line does, and the level one is taken.
    """
    trend, left, _ = axes_from_angles((azimuth, 0.0, 0.0))
    major = np.cross(unit(normals), left)
    major[np.linalg.norm(major, axis=1) < _LEVEL] = trend
    return oriented(frames_from_axes(major, normals))


def frames_from_lines(directions: Floats) -> Floats:
    """Return frames whose major axis is a line, and whose intermediate axis is level."""
    major = unit(directions)
    left = np.cross((0.0, 0.0, 1.0), major)
    left[np.hypot(major[:, 0], major[:, 1]) < _LEVEL] = (-1.0, 0.0, 0.0)
    return oriented(frames_from_axes(major, np.cross(major, left)))


def oriented(axes: Floats) -> Floats:
    """Pick, of an ellipsoid's four frames, that with the major axis down and the minor up."""
    major, minor = _signed(axes[:, 0], -1.0), _signed(axes[:, 2], 1.0)
    return np.stack([major, np.cross(minor, major), minor], axis=1)


def _signed(vectors: Floats, vertical: float) -> Floats:
    """Point vectors up (1) or down (-1); level ones east, or else north."""
    x, y, z = vectors.T
    lead = np.where(np.abs(z) > _LEVEL, vertical * z, np.where(np.abs(x) > _LEVEL, x, y))
    return vectors * np.where(lead < 0, -1.0, 1.0)[:, None] + 0.0


def dip_frames(azimuths: ArrayLike, dips: ArrayLike, by_strike: bool = False) -> Floats:
    """Return frames with the major axis down each dip or plunge, and the minor across its plane.

    Dips are positive down, and azimuths are the directions in which they point, or else strikes
    with the dip on their right. A measurement that lacks either gives NaN.

    >>> dip_frames([90], [30])[0, 0].round(3).tolist()
    [0.866, 0.0, -0.5]
    """
    azimuths, dips = np.asarray(azimuths, np.float64), np.asarray(dips, np.float64)
    for name, values, most in (("Dips", dips, 90), ("Azimuths", azimuths, 360)):
        if len(odd := np.flatnonzero(np.abs(values) > most)):
            raise InputError(
                f"{name} cannot exceed {most} degrees, but measurement {odd[0]} has "
                f"{values[odd[0]]:g}. Check the choice of arrays, and blank any missing values."
            )
    known = np.isfinite(azimuths + dips)
    if not known.any():
        raise InputError("No measurement has both a dip and a direction.")
    frames = axes_from_angles(
        np.column_stack([azimuths + 90 * by_strike, -dips, np.zeros_like(dips)])
    )
    return np.where(known[:, None, None], frames, np.nan)


def facets(vertices: Floats, triangles: Integers) -> tuple[Floats, Floats]:
    """Return the centres and unit normals of those triangles that have an area."""
    corners = vertices[triangles]
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    normals = np.cross(unit(first), unit(second))
    proper = np.linalg.norm(normals, axis=1) > 1e-7
    if not proper.any():
        raise InputError("The surface has no triangle with an area.")
    return corners[proper].mean(axis=1), unit(normals[proper])
