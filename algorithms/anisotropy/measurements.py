"""Axes from what was measured or drawn: dips, lineations and triangles."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.anisotropy.frames import unit
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles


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
