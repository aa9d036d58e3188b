"""The one type for samples: where they lie, their values, and their holes, weights and domains."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import (
    Array,
    Booleans,
    Floats,
    Integers,
    as_points,
    as_values,
    complete_rows,
)
from gossan.algorithms.categories import Categories, part_of
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import Target

_SAME_PLACE = 1e-6  # of a cell, or of a hundredth of the samples' extent


@dataclass(frozen=True, eq=False)
class Samples:
    """Points with values, (n,) or (n, variables), which are NaN where they are missing.

    Attributes
    ----------
    holes
        Each sample's hole, from 0.
    secondary
        A variable that is also known all over the target.
    weights
        Declustering weights.
    rows
        Which of the samples that were first given each one is, or stands for.
    """

    points: Floats
    values: Floats
    holes: Integers | None = None
    secondary: Floats | None = None
    weights: Floats | None = None
    domains: Categories | None = None
    rows: Integers = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.rows is None:
            object.__setattr__(self, "rows", np.arange(len(self.points)))

    @classmethod
    def of(
        cls,
        points: ArrayLike,
        values: ArrayLike,
        holes: ArrayLike | None = None,
        secondary: ArrayLike | None = None,
        *,
        weights: ArrayLike | None = None,
        domains: ArrayLike | Categories | None = None,
    ) -> Samples:
        """Check the arrays. Holes and domains may be names."""
        points = as_points(points, "samples")
        samples = Samples(
            points,
            as_values(values, len(points)),
            None if holes is None else np.unique(holes, return_inverse=True)[1],
            None if secondary is None else as_values(secondary, len(points), "secondary values"),
            None if weights is None else as_values(weights, len(points), "weights"),
            None if domains is None else Categories.of(domains),
        )
        for name, labels in (
            ("holes", samples.holes),
            ("domains", samples.domains and samples.domains.labels),
        ):
            if isinstance(labels, np.ndarray) and len(labels) != len(points):
                raise InputError(f"There are {len(labels):,} {name} for {len(points):,} points.")
        return samples

    @classmethod
    def none(cls) -> Samples:
        """Return no samples, for unconditional simulation."""
        return Samples(np.empty((0, 3)), np.empty(0))

    @property
    def count(self) -> int:
        """The number of samples."""
        return len(self.points)

    @property
    def complete(self) -> Booleans:
        """Whether each sample has all its values."""
        return complete_rows(self._table)

    def replace(self, **changes: Any) -> Samples:
        """Return the samples with some attributes changed."""
        return Samples(**{**self._attributes, **changes})

    @property
    def varies(self) -> bool:
        """Whether any two values differ."""
        values = self.values[self.complete]
        return bool(len(values) and np.ptp(values, axis=0).any())

    def take(self, rows: Array) -> Samples:
        """Return some of the samples."""
        given = (item for item in self._attributes.items() if item[1] is not None)
        return self.replace(**{name: part_of(column, rows) for name, column in given})

    def only(self, kept: Booleans) -> Samples:
        """Return all the rows, with values at some of them only."""
        return self.replace(values=np.where(kept, self.values.T, np.nan).T)

    def domains_at(
        self, target: Target, domains: ArrayLike | Categories | None
    ) -> Categories | None:
        """Return a target's domains, checked against its size and against the samples' own."""
        if domains is None:
            if self.domains:
                feedback.warn("The samples' domains are not used, as the target has none.")
            return None
        found = Categories.of(domains)
        if not self.domains:
            raise InputError("The target has domains, and the samples have none.")
        if len(found.labels) != target.size:
            raise InputError(
                f"There are {len(found.labels):,} domains for {target.size:,} locations."
            )
        labels = self.domains.labels_for(found, by_code=False)
        if any(labels >= 0) and (unknown := [n for n, at in zip(found.names, labels) if at < 0]):
            feedback.warn(f"These domains of the target have no samples: {', '.join(unknown)}.")
        return found

    def usable(self) -> tuple[Samples, Integers]:
        """Return the `distinct` samples, and which of these each is."""
        if not len(rows := np.flatnonzero(self.complete)):
            raise InputError("No sample has a value.")
        local = LocalOrigin.of(self.points[rows]).shift(self.points[rows])
        order = np.lexsort(local.T)
        starts = np.flatnonzero(np.r_[True, np.diff(local[order], axis=0).any(axis=1)])
        if len(starts) == len(rows):
            return self.take(rows), rows
        counts = np.diff(starts, append=len(rows))
        feedback.warn(
            f"{counts[counts > 1].sum():,} samples coincide at {(counts > 1).sum():,} places; "
            "each place takes their mean."
        )
        by_place, in_order = rows[order], np.argsort(order[starts])
        means = {
            name: np.ascontiguousarray(_means(column[by_place], starts, counts)[in_order])
            for name, column in (("values", self.values), ("secondary", self.secondary))
            if column is not None
        }
        firsts = by_place[starts][in_order]
        return self.take(firsts).replace(**means), firsts

    def distinct(self) -> Samples:
        """Drop the samples that lack a value, and average those that coincide."""
        return self.usable()[0]

    def moved_to_cells(self, grid: Grid, average: bool = False) -> Samples:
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
        moved = self.take(kept).replace(points=points[kept])
        if average:
            return moved.replace(values=_means(self.values[order], starts, counts))
        return moved

    def pinned(self, target: Target) -> tuple[Integers, Integers]:
        """Return the numbers of the active locations that lie on a sample, and those samples."""
        if not self.count or not target.active_count:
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

    @property
    def _attributes(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Samples)}

    @property
    def _table(self) -> Floats:
        return np.column_stack([each for each in (self.values, self.secondary) if each is not None])


def _means(values: Floats, starts: Integers, counts: Integers) -> Floats:
    return (np.add.reduceat(values, starts).T / counts).T
