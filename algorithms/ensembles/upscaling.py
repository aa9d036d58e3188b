"""Averaging the cells of a grid into larger blocks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.ensembles.moments import ratio
from gossan.algorithms.geometry.grid import Grid


@dataclass(frozen=True)
class Blocks:
    """Groups of `cells` along x, y and z, from the grid's origin. The last may overhang it."""

    fine: Grid
    cells: tuple[int, ...]

    @property
    def grid(self) -> Grid:
        """The grid of the blocks."""
        fine = self.fine
        counts = np.ceil(fine.counts / self._cells)
        return Grid(fine.origin, self._cells * fine.cell_size, counts, fine.axes)

    def share(self, weights: Floats) -> Floats:
        """Return the sum of weights in each block, over the number of cells in a full one."""
        return self._sum(weights) / self._cells.prod()

    def mean(self, values: Floats, weights: Floats) -> Floats:
        """Return the weighted mean in each block. NaN counts for nothing."""
        known = ~np.isnan(values)
        return ratio(self._sum(np.where(known, values, 0.0) * weights), self._sum(known * weights))

    def majority(self, categories: Categories, weights: Floats) -> Categories:
        """Return the category with the most weight in each block; of equals, the first."""
        most, labels = np.zeros(self.grid.size), np.full(self.grid.size, MISSING, np.int32)
        for label in range(categories.count):
            amount = self._sum((categories.labels == label) * weights)
            labels[amount > most] = label
            most = np.maximum(most, amount)
        return categories.relabelled(labels)

    @property
    def _cells(self) -> Floats:
        return np.minimum(self.cells, self.fine.counts)

    def _sum(self, values: Floats) -> Floats:
        sums = values.reshape(self.fine.shape)
        for axis, step in enumerate(self._cells[::-1]):
            sums = np.add.reduceat(sums, np.arange(0, sums.shape[axis], step), axis, np.float64)
        return sums.ravel()
