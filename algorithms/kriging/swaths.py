"""Swaths: means of a model and of its samples in parallel slices, to show local bias."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.limits import Limit
from gossan.algorithms.rounding import round_number

_SWATHS = Limit("swaths", 100_000, "Make them wider.")
_USUAL_COUNT = 20


@dataclass(frozen=True, eq=False)
class Swaths:
    """Equal slices across a unit `direction`, the first beginning at `start` along it."""

    direction: Floats
    start: float
    width: float
    count: int

    @classmethod
    def across(
        cls, points: Floats, direction: Floats, width: float = 0.0, grid: Grid | None = None
    ) -> Swaths:
        """Cover the points. Without a `width`, about twenty slices do, of whole cells of `grid`."""
        positions = points @ direction
        low, span = float(positions.min()), float(np.ptp(positions))
        cell = float(np.abs(grid.steps @ direction).max()) if grid else 0.0
        if not width and cell:
            width = cell * max(round(span / cell / _USUAL_COUNT), 1)
        width = width or round_number(span / _USUAL_COUNT or 1.0)
        _SWATHS.check(span / width)
        start = low - (cell or width) / 2
        return cls(direction, start, width, math.floor(round((low + span - start) / width, 7)) + 1)

    @property
    def centers(self) -> Floats:
        """The position of the middle of each slice."""
        return self.start + self.width * (np.arange(self.count) + 0.5)

    def means(self, points: Floats, values: Floats, weights: Floats) -> tuple[Floats, Integers]:
        """Return the weighted mean in each slice, NaN in an empty one, and the number of values."""
        slices = np.floor(((points @ self.direction - self.start) / self.width).round(7))
        used = np.isfinite(values) & (weights > 0) & (slices >= 0) & (slices < self.count)
        slices = slices[used].astype(np.int64)
        totals = np.bincount(slices, weights[used], self.count)
        sums = np.bincount(slices, weights[used] * values[used], self.count)
        return sums / np.where(totals > 0, totals, np.nan), np.bincount(slices, None, self.count)
