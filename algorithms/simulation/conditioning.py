"""The samples that realizations honour, and the locations that they fix."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.samples import usable_samples

_SAME_PLACE = 1e-6  # of a cell, or of a hundredth of the samples' extent


@dataclass(frozen=True, eq=False)
class Conditioning:
    """Distinct samples with values, (n,) or (n, categories); there may be none.

    `rows` says which of the given samples each one is, or stands for.
    """

    points: Floats
    values: Floats
    rows: Integers
    holes: Integers | None = None

    @classmethod
    def of(
        cls, points: ArrayLike, values: ArrayLike, holes: ArrayLike | None = None
    ) -> Conditioning:
        """Drop the samples that lack a value, and average those that coincide."""
        samples = usable_samples(points, values)
        holes = None if holes is None else np.asarray(holes)[samples.rows]
        return cls(samples.points, samples.values, samples.rows, holes)

    @classmethod
    def none(cls) -> Conditioning:
        """Return no samples, for unconditional simulation."""
        return cls(np.empty((0, 3)), np.empty(0), np.empty(0, np.int64))

    @property
    def count(self) -> int:
        """The number of samples."""
        return len(self.points)

    def moved_to_cells(self, grid: Grid, average: bool = False) -> Conditioning:
        """Return one sample at the centre of each cell that has any; those outside stay put.

        It is the one nearest to the centre, or with `average`, it has the mean of them all.
        """
        cells = grid.locate(self.points)
        outside = cells < 0
        points = np.where(outside[:, None], self.points, grid.centers(np.maximum(cells, 0)))
        cells[outside] = -1 - np.arange(outside.sum())
        order = np.lexsort((np.linalg.norm(points - self.points, axis=1).round(6), cells))
        _, starts, counts = np.unique(cells[order], return_index=True, return_counts=True)
        kept = order[starts]
        values = self.values[kept]
        if average:
            values = (np.add.reduceat(self.values[order], starts).T / counts).T
        holes = None if self.holes is None else self.holes[kept]
        return Conditioning(points[kept], values, self.rows[kept], holes)

    def pinned(self, target: Target) -> tuple[Integers, Integers]:
        """Return the numbers of the active locations that lie on a sample, and those samples."""
        if not self.count or not len(target.active):
            return np.empty(0, np.int64), np.empty(0, np.int64)
        if grid := target.grid:
            centered = (np.abs(grid.to_cells(self.points) % 1 - 0.5) < _SAME_PLACE).all(axis=1)
            cells = grid.locate(self.points)
            on_cell = centered & (cells >= 0)
            samples = np.flatnonzero(
                on_cell if target.mask is None else on_cell & target.mask[cells]
            )
            return cells[samples], samples
        tolerance = _SAME_PLACE * (np.ptp(self.points, axis=0).max() / 100 or 1.0)
        _, nearest = cKDTree(self.points).query(target.points(), distance_upper_bound=tolerance)
        return target.active[nearest < self.count], nearest[nearest < self.count]


def nearest_locations(target: Target, points: Floats) -> Integers:
    """Return the number of the active location that holds each point, or else is nearest."""
    numbers = target.grid.locate(points) if target.grid else np.full(len(points), -1)
    astray = numbers < 0 if target.mask is None else (numbers < 0) | ~target.mask[numbers]
    if astray.any():
        locations = target.points()
        origin = LocalOrigin.of(locations)
        tree = cKDTree(origin.shift(locations), balanced_tree=False)
        numbers[astray] = target.active[tree.query(origin.shift(points[astray]))[1]]
    return numbers
