"""Anisotropy ellipsoids, and the one convention for angles.

x is east, y north and z up. Angles are GSLIB's, in degrees: the azimuth of the major axis
clockwise from north, its dip negative downward, and the rake about it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Triple, as_triple
from gossan.algorithms.errors import InputError


def axes_from_angles(angles: ArrayLike) -> Floats:
    """Turn (..., 3) angles into (..., 3, 3) frames whose rows are the major to minor axes.

    >>> axes_from_angles((30, -20, 10))[0].round(4).tolist()
    [0.4698, 0.8138, -0.342]
    """
    azimuth, dip, rake = np.moveaxis(np.radians(np.asarray(angles, dtype=np.float64)), -1, 0)
    major = np.stack(
        [np.sin(azimuth) * np.cos(dip), np.cos(azimuth) * np.cos(dip), np.sin(dip)], axis=-1
    )
    left = np.stack([-np.cos(azimuth), np.sin(azimuth), np.zeros_like(dip)], axis=-1)
    up = np.cross(major, left)
    cosine, sine = np.cos(rake)[..., None], np.sin(rake)[..., None]
    axes = np.stack([major, left * cosine + up * sine, up * cosine - left * sine], axis=-2)
    # Right angles come out exact, so that equal distances along a grid stay equal.
    return np.where(np.abs(axes) < 1e-15, 0.0, axes)


def angles_from_axes(axes: ArrayLike) -> Floats:
    """Turn (..., 3, 3) right-handed frames into (..., 3) angles; a vertical axis has no rake."""
    major, middle, minor = np.moveaxis(np.asarray(axes, dtype=np.float64), -2, 0)
    level = np.hypot(major[..., 0], major[..., 1])
    vertical = level < 1e-9
    azimuth = np.where(
        vertical,
        np.arctan2(middle[..., 1], -middle[..., 0]),
        np.arctan2(major[..., 0], major[..., 1]),
    )
    rake = np.where(vertical, 0.0, np.arctan2(middle[..., 2], minor[..., 2]))
    dip = np.arctan2(major[..., 2], level)
    return np.stack([np.degrees(azimuth) % 360, np.degrees(dip), np.degrees(rake)], axis=-1)


@dataclass(frozen=True, init=False)
class Ellipsoid:
    """Ranges along the major, intermediate and minor axes, and the angles of those axes.

    One range makes a sphere. An infinite range ignores its axis (zonal anisotropy).
    """

    ranges: Triple
    angles: Triple

    def __init__(self, ranges: ArrayLike = 1.0, angles: ArrayLike = 0.0) -> None:
        object.__setattr__(self, "ranges", as_triple(ranges))
        object.__setattr__(self, "angles", as_triple(angles))
        if not all(length > 0 for length in self.ranges) or min(self.ranges) == np.inf:
            raise InputError(f"Ranges must be positive, and one finite, not {self.ranges}.")
        if not np.isfinite(self.angles).all():
            raise InputError(f"Angles must be finite, not {self.angles}.")

    @cached_property
    def axes(self) -> Floats:
        """The unit vectors of the major, intermediate and minor axes, as rows."""
        return _axes_of(self.angles).copy()

    @cached_property
    def matrix(self) -> Floats:
        """The linear map that takes this ellipsoid to the unit sphere."""
        return self.axes / np.array(self.ranges)[:, None]

    def scaled(self, factor: float) -> Ellipsoid:
        """Return the same shape with every range multiplied by `factor`."""
        return Ellipsoid(np.array(self.ranges) * factor, self.angles)

    def reduce(self, lags: ArrayLike) -> Floats:
        """Express (..., 3) lags along the axes, in units of the ranges."""
        lags = np.asarray(lags, dtype=np.float64)
        # Term by term, because a matrix product rounds a row by where it is in the array.
        return np.ascontiguousarray(sum(lags[..., k, None] * self.matrix[:, k] for k in range(3)))

    def distance(self, lags: ArrayLike) -> Floats:
        """Return the length of (..., 3) lags in units of the ranges: 1 on the ellipsoid.

        >>> float(Ellipsoid((100, 50, 10), (30, -20, 10)).distance((10, 20, 5)).round(4))
        1.2087
        """
        return np.linalg.norm(self.reduce(lags), axis=-1)


@lru_cache(maxsize=256)  # a fit makes thousands of ellipsoids that share a few sets of angles
def _axes_of(angles: Triple) -> Floats:
    return axes_from_angles(angles)
