"""Logged samples as the domain methods take them: one rock at each place, in a known hole."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback, limits
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers, as_points, require_one_each
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.holes import traced_holes, withholding_groups
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.samples import Samples

ROCKS = limits.Limit("rocks", 64, "Choose an array of rock types, or merge some of them.")
FEWEST_GROUPS = 6


@dataclass(frozen=True, eq=False, init=False)
class RockSamples(Samples):
    """Distinct samples that each have a hole and a rock, which is both their domain and value.

    `core` holds further points of the logged intervals, and their labels, for cells that are
    smaller than the gaps between the samples.
    """

    rocks: Categories  # type: ignore[misc]
    holes: Integers
    core: tuple[Floats, Integers] | None = None
    values: Floats = field(init=False)
    domains: Categories = field(init=False)
    secondary: None = field(init=False)
    weights: None = field(init=False)

    def __init__(
        self,
        points: Floats,
        rocks: Categories,
        holes: Integers,
        rows: Integers,
        core: tuple[Floats, Integers] | None = None,
    ) -> None:
        super().__init__(points, rocks.labels.astype(np.float64), holes, domains=rocks, rows=rows)
        vars(self).update(rocks=rocks, core=core)

    @classmethod
    def of(  # type: ignore[override]
        cls, points: ArrayLike, rocks: Categories | ArrayLike, holes: ArrayLike | None = None
    ) -> RockSamples:
        """Drop samples without a rock, and keep the commonest rock of those that coincide.

        Without `holes` they are traced from the points.
        """
        points = as_points(points, "samples")
        rocks = Categories.of(rocks)
        require_one_each(len(rocks.labels), "rocks", len(points))
        require_contacts(rocks)
        rows = np.flatnonzero(rocks.known)
        rows = rows[distinct_samples(points[rows], rocks.labels[rows])]
        points, rocks = points[rows], rocks.relabelled(rocks.labels[rows])
        require_contacts(rocks)
        if holes is not None:
            numbered = np.unique(np.asarray(holes)[rows], return_inverse=True)[1]
            return cls(points, rocks, numbered, rows)
        traced = traced_holes(points)
        feedback.note(f"The samples name no holes; {traced.max() + 1:,} were traced from them.")
        return cls(points, rocks, traced, rows)

    @property
    def labels(self) -> Integers:
        """The rock of each sample, from 0."""
        return self.rocks.labels

    @cached_property
    def present(self) -> tuple[int, ...]:
        """The labels that some sample has."""
        return tuple(np.unique(self.labels).tolist())

    @cached_property
    def local(self) -> Floats:
        """The coordinates from the samples' corner, which are the same anywhere on Earth."""
        return LocalOrigin.of(self.points).shift(self.points)

    @cached_property
    def groups(self) -> Integers:
        """What is withheld together: the holes, or stretches of them if they are very few."""
        return withholding_groups(self.local, self.holes, FEWEST_GROUPS)

    @cached_property
    def hole_count(self) -> int:
        """The number of holes."""
        return len(np.unique(self.holes))

    def folds(self, count: int) -> Integers:
        """Return each sample's fold: its hole's place in sorted order, modulo the count."""
        if self.hole_count == 1:
            feedback.warn("There is only one hole, so stretches of it were withheld instead.")
            return self.groups % count
        return np.unique(self.holes, return_inverse=True)[1] % count

    def probes(self, most: int) -> tuple[Integers, Floats]:
        """Return about so many samples to withhold in turn, and a weight for each.

        A rare rock gets more than its share of them, with less weight. The weights average 1.
        """
        rows, weights = [], []
        for label in self.present:
            own = np.flatnonzero(self.labels == label)
            count = min(len(own), max(most * len(own) // len(self.points), most // 20))
            rows.append(own[np.arange(count) * len(own) // count])
            weights.append(np.full(count, len(own) / count))
        order = np.argsort(np.concatenate(rows))
        weight = np.concatenate(weights)[order]
        return np.concatenate(rows)[order], weight / weight.mean()

    def spread(self, most: int) -> Integers:
        """Return at most so many samples, evenly spread through the list."""
        count = len(self.points)
        return np.arange(min(most, count)) * count // min(most, count)

    def along_holes(self, most: int, most_per_hole: int) -> Integers:
        """Return about so many samples at most, spread evenly along some or all of the holes."""
        by_hole, counts = np.argsort(self.groups, kind="stable"), np.bincount(self.groups)
        holes = np.split(by_hole, np.cumsum(counts)[:-1])
        every = -(-np.minimum(counts, most_per_hole).sum() // most)
        return np.concatenate([rows[:: -(-len(rows) // most_per_hole)] for rows in holes[::every]])

    def groups_within(self, chosen: Booleans, rows: Integers) -> Integers:
        """Return the group of `take(chosen)` that goes with each row; -1 if its hole has none."""
        places = self.holes.astype(np.int64) * len(chosen) + np.arange(len(chosen))
        part, order = self.take(chosen), np.argsort(places[chosen])
        after = np.searchsorted(places[chosen][order], places[rows])
        groups = np.full(len(rows), -1)
        for beside in (order[np.maximum(after - 1, 0)], order[np.minimum(after, len(order) - 1)]):
            groups = np.where(part.holes[beside] == self.holes[rows], part.groups[beside], groups)
        return groups

    def take(self, chosen: Array) -> RockSamples:
        """Return some of the samples, by number or by mask."""
        rocks = self.rocks.relabelled(self.labels[chosen])
        return RockSamples(self.points[chosen], rocks, self.holes[chosen], self.rows[chosen])

    def are(self, labels: Collection[int]) -> Array:
        """Return whether each sample is one of these rocks."""
        return np.isin(self.labels, list(labels))

    def in_cells(self, grid: Grid) -> tuple[Integers, Integers]:
        """Return the cells that hold samples, and the commonest rock in each."""
        return commonest_in_cells(grid, *(self.core or (self.points, self.labels)))


def commonest_in_cells(grid: Grid, points: Floats, labels: Integers) -> tuple[Integers, Integers]:
    """Return the cells that hold points, and the commonest label in each.

    Of equally common labels, that of the point nearest the centre wins.
    """
    cells = grid.locate(points)
    rows = np.flatnonzero(cells >= 0)
    off_center = np.linalg.norm(grid.to_cells(points[rows]) % 1 - 0.5, axis=1).round(6)
    rows = rows[np.argsort(off_center, kind="stable")]
    rows = rows[_first_of_commonest(cells[rows], labels[rows])]
    return cells[rows], labels[rows]


def require_contacts(rocks: Categories) -> None:
    """Refuse samples that hold fewer than two rocks, or more than any deposit has."""
    present = np.unique(rocks.labels[rocks.known])
    if not len(present):
        raise InputError("No sample has a rock.")
    if len(present) == 1:
        raise InputError(
            f"Every sample is '{rocks.names[present[0]]}', so there is no contact to model. "
            "Choose an array with two rocks or more."
        )
    ROCKS.check(len(present))


def distinct_samples(points: Floats, labels: Integers) -> Integers:
    """Return one sample from each place, in order, and warn of places with several rocks."""
    places = np.unique(LocalOrigin.of(points).shift(points), axis=0, return_inverse=True)[1].ravel()
    kept = _first_of_commonest(places, labels)
    if disputed := len(np.unique(places[labels != labels[kept][places]])):
        feedback.warn(
            f"Samples of different rocks coincide at {disputed:,} places; the commonest rock "
            "there, or else the first, counts."
        )
    return np.sort(kept)


def _first_of_commonest(places: Integers, labels: Integers) -> Integers:
    """Return for each place, in ascending order, the first sample of its commonest label."""
    pairs = places.astype(np.int64) * (labels.max(initial=0) + 1) + labels
    _, firsts, counts = np.unique(pairs, return_index=True, return_counts=True)
    firsts = firsts[np.lexsort((firsts, -counts, places[firsts]))]
    return firsts[np.unique(places[firsts], return_index=True)[1]]
