"""Samples as hard data in the cells of a grid."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Integers, as_points, require_one_each
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.samples import commonest_in_cells
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid


@dataclass(frozen=True, eq=False)
class HardData:
    """Distinct numbered cells, and the category that each must have."""

    cells: Integers
    categories: Categories

    @classmethod
    def on(cls, grid: Grid, points: ArrayLike, categories: Categories) -> HardData:
        """Give each cell that holds samples their commonest category.

        In a tie the sample nearest to the centre decides.
        """
        points = as_points(points, "samples")
        require_one_each(len(categories.labels), "rocks", len(points))
        if not categories.known.any():
            raise InputError("No sample has a category.")
        points, labels = points[categories.known], categories.labels[categories.known]
        points = grid.leveled(points)
        inside = grid.locate(points) >= 0
        if not inside.any():
            raise InputError(
                "No sample lies in the grid. Check that both use the same coordinates."
            )
        if not inside.all():
            feedback.note(f"{(~inside).sum():,} samples lie outside the grid, and were not used.")
        cells, labels = commonest_in_cells(grid, points, labels)
        return cls(cells, categories.relabelled(labels))
