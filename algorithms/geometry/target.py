"""Where values are wanted: the cells of a grid or a set of points, with an optional mask."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Array, Booleans, Floats, Integers, as_points
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.memory import Footprint
from gossan.algorithms.threads import chunks

BATCH = 4096


@dataclass(frozen=True, eq=False)
class Target:
    """Locations to estimate or simulate. A grid's coordinates are made a batch at a time."""

    locations: Grid | Floats
    mask: Booleans | None = None

    @classmethod
    def of(cls, locations: Target | Grid | ArrayLike) -> Target:
        """Accept a target, a grid or an array of points."""
        if isinstance(locations, Target):
            return locations
        return cls(locations if isinstance(locations, Grid) else as_points(locations, "targets"))

    @property
    def grid(self) -> Grid | None:
        """The grid, if the locations are the centres of its cells."""
        return self.locations if isinstance(self.locations, Grid) else None

    @property
    def size(self) -> int:
        """The number of locations, masked ones included."""
        return self.locations.size if isinstance(self.locations, Grid) else len(self.locations)

    @cached_property
    def active_count(self) -> int:
        """The number of locations that the mask keeps, found without listing them."""
        return self.size if self.mask is None else int(np.count_nonzero(self.mask))

    @cached_property
    def active(self) -> Integers:
        """The numbers of the locations that the mask keeps."""
        Footprint(0, 8).check(self.size, self.active_count)
        return np.arange(self.size) if self.mask is None else np.flatnonzero(self.mask)

    def points(self, numbers: Array | None = None) -> Floats:
        """Return the coordinates of the numbered locations, or of the active ones."""
        numbers = self.active if numbers is None else numbers
        if isinstance(self.locations, Grid):
            return self.locations.centers(numbers)
        return self.locations[numbers]

    def bounds(self) -> tuple[Floats, Floats]:
        """Return the lowest and highest coordinates, whatever the mask."""
        points = self.locations.corners() if isinstance(self.locations, Grid) else self.locations
        return points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)

    def batches(self, size: int = BATCH) -> list[Integers]:
        """Cut the numbers of the active locations into tasks for `run_tasks`."""
        return [self.active[chunk] for chunk in chunks(len(self.active), size)]

    def within(self, mask: Booleans) -> Target:
        """Return the target with only those active locations that `mask` keeps too."""
        return replace(self, mask=mask if self.mask is None else mask & self.mask)

    def scatter(self, values: Array, fill: Any = np.nan) -> Array:
        """Spread one row per active location over all locations."""
        if self.mask is None:
            return values
        result = np.full((self.size, *values.shape[1:]), fill, dtype=values.dtype)
        result[self.active] = values
        return result


TargetLike = Union[Target, Grid, ArrayLike]  # what `Target.of` accepts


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
