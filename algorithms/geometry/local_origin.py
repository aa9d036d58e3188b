"""Coordinates relative to the data, so that answers do not depend on where the deposit is."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats

_DIGITS = 9
_FAR = 10.0  # times the size of the larger set


@dataclass(frozen=True, eq=False)
class LocalOrigin:
    """A shift to the samples' corner, with rounding to nine digits of their extent.

    The rounding removes what UTM coordinates add in the last bits: a cell centre that should lie
    on a sample does, and equally distant samples tie the same way anywhere on Earth.
    """

    corner: Floats
    decimals: int

    @classmethod
    def of(cls, points: Floats) -> LocalOrigin:
        """Return the origin for these samples, of which there must be one or more."""
        extent = float(np.ptp(points, axis=0).max()) or 1.0
        return cls(points.min(axis=0), _DIGITS - math.ceil(math.log10(extent) - 1e-6))

    def shift(self, points: Floats) -> Floats:
        """Return coordinates relative to this origin."""
        return np.round(points - self.corner, self.decimals)


def telling_gap(first: Floats, second: Floats) -> float:
    """Return the gap between two sets of points if it suggests different coordinates, else 0.

    >>> near, far = np.array([[0, 0], [30, 40]]), np.array([[7030, 0], [7040, 9]])
    >>> telling_gap(near, far), telling_gap(near, near + 99)
    (7000.0, 0.0)
    """
    (low, high), (other_low, other_high) = ((each.min(0), each.max(0)) for each in (first, second))
    gap = float(np.linalg.norm(np.maximum(np.maximum(low - other_high, other_low - high), 0)))
    size = max(np.linalg.norm(high - low), np.linalg.norm(other_high - other_low))
    return gap if gap > _FAR * size > 0 else 0.0
