"""The anisotropic neighbour search that every method shares."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import limits
from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.search.nearest import find_nearest
from gossan.algorithms.search.octants import find_by_octant
from gossan.algorithms.search.quotas import Rules, find_under_quotas
from gossan.algorithms.search.tree import build_tree

NO_NEIGHBOR = -1
_ANY_DISTANCE = 1e60  # finite, so that the tree's empty slots stay out of reach


@dataclass(frozen=True)
class Search:
    """Which samples inform a location.

    Attributes
    ----------
    ellipsoid
        Distances are measured in its ranges, and octants lie between its axes.
    bounded
        Whether samples outside the ellipsoid are left out.
    max_neighbors, min_neighbors
        A location with fewer than the least gets none.
    max_per_octant, max_per_hole
        Quotas; 0 sets none.
    """

    ellipsoid: Ellipsoid = field(default_factory=Ellipsoid)
    bounded: bool = False
    max_neighbors: int = 32
    min_neighbors: int = 1
    max_per_octant: int = 0
    max_per_hole: int = 0

    def __post_init__(self) -> None:
        if not 1 <= self.min_neighbors <= self.max_neighbors:
            raise InputError(
                f"Min Neighbors ({self.min_neighbors}) must lie between 1 and Max Neighbors "
                f"({self.max_neighbors})."
            )
        if np.inf in self.ellipsoid.ranges:
            raise InputError(f"Search radii must be finite, not {self.ellipsoid.ranges}.")


@dataclass(frozen=True, eq=False)
class Withheld:
    """Samples kept from each target, for cross-validation.

    A target takes no sample of its own group, and none closer than `buffer`. Groups are whole
    numbers from 0: sample numbers for leave-one-out, or holes, or folds.
    """

    sample_groups: Integers
    target_groups: Integers
    buffer: float = 0.0


def withheld_from(
    withheld: Withheld | None,
    samples: Integers | slice = slice(None),
    targets: Integers | slice = slice(None),
) -> Withheld | None:
    """Return the same rule for some of the samples, or some of the targets."""
    return withheld and Withheld(
        withheld.sample_groups[samples], withheld.target_groups[targets], withheld.buffer
    )


class NeighborSearch:
    """Samples indexed for a `Search`. Several threads may call `find` at once."""

    def __init__(self, points: ArrayLike, search: Search, holes: ArrayLike | None = None) -> None:
        points = as_points(points, "samples")
        if not len(points):
            raise InputError("There are no samples to search.")
        if holes is None and search.max_per_hole:
            raise InputError("Max Per Hole needs the hole of each sample. Choose a Hole Array.")
        self.search = search
        self.width = min(search.max_neighbors, len(points))
        limits.NEIGHBORS.check(self.width)
        self._origin = LocalOrigin.of(points)
        self._samples = search.ellipsoid.reduce(self._origin.shift(points))
        self._holes = np.zeros(len(points), np.int32)
        if holes is not None:
            self._holes[:] = np.unique(holes, return_inverse=True)[1]
        self._tree = build_tree(self._samples, self._holes)

    def find(
        self, targets: Floats, metrics: Floats | None = None, withheld: Withheld | None = None
    ) -> Integers:
        """Return each target's samples as a row, in ascending order, padded with `NO_NEIGHBOR`.

        Of equally distant samples the lower number wins. Give close targets consecutively for
        speed. `metrics` holds a (3, 3) matrix per target that is applied to each offset before
        the ellipsoid is: the moving window of local anisotropy.
        """
        search = self.search
        reduced = search.ellipsoid.reduce(self._origin.shift(targets))
        metrics, reach = reduced_metrics(search, metrics), squared_reach(search)
        neighbors = np.empty((len(targets), self.width), np.int32)
        job = (self._tree, self._samples, reduced, metrics, reach)
        if search.max_per_hole or withheld:
            withheld = withheld or Withheld(self._holes, np.full(len(targets), -1))
            rules = Rules(
                int(search.max_per_octant or self.width),
                int(search.max_per_hole or self.width),
                self._holes,
                np.ascontiguousarray(withheld.sample_groups, np.int32),
                float(withheld.buffer),
                np.linalg.inv(search.ellipsoid.matrix)[None],
            )
            groups = np.ascontiguousarray(withheld.target_groups, np.int32)
            find_under_quotas(*job, rules, groups, neighbors)
        elif 0 < search.max_per_octant < self.width:
            find_by_octant(*job, int(search.max_per_octant), neighbors)
        else:
            find_nearest(*job, neighbors)
        if search.min_neighbors > 1:
            neighbors[(neighbors != NO_NEIGHBOR).sum(axis=1) < search.min_neighbors] = NO_NEIGHBOR
        return neighbors


def squared_reach(search: Search) -> float:
    """Return the squared distance, in units of the search's ellipsoid, of the farthest point."""
    return 1.0 + 1e-12 if search.bounded else _ANY_DISTANCE


def reduced_metrics(search: Search, metrics: Floats | None) -> Floats | None:
    """Return the metrics as they apply to offsets in units of the search's ellipsoid."""
    if metrics is None:
        return None
    matrix = search.ellipsoid.matrix
    return np.ascontiguousarray(matrix @ metrics @ np.linalg.inv(matrix))
