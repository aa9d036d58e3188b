"""Coordinates relative to the data, so that answers do not depend on where the deposit is."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats

_DIGITS = 9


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
