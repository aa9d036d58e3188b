"""How far from the samples a model may go, and how much of one goes farther."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.extent.coverage import near_samples
from gossan.algorithms.extent.thinning import one_per_cell
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.search.neighbors import NeighborSearch, Search, Withheld

_HOLES = 3
_PROBES = 500
_QUANTILE = 0.75
_MOST_POINTS = 6_000


def drill_spacing(points: Floats, holes: Integers) -> float:
    """Return the distance within which three quarters of the samples have three other holes.

    On a square pattern it is the side of the square. Twinned holes and fans hardly shrink it,
    and the empty ground between two prospects does not stretch it. One hole gives 0.

    >>> pattern = np.array([(x, y, 0.0) for x in range(0, 300, 50) for y in range(0, 300, 50)])
    >>> drill_spacing(pattern, np.arange(len(pattern)))
    50.0
    """
    holes = np.unique(holes, return_inverse=True)[1]
    if not (others := min(_HOLES, holes.max())):
        return 0.0
    count = min(_PROBES, len(points))
    probes = np.arange(count) * len(points) // count
    finder = NeighborSearch(points, Search(max_neighbors=others, max_per_hole=1), holes)
    nearest = finder.find(points[probes], withheld=Withheld(holes, holes[probes]))
    distances = np.linalg.norm(points[nearest] - points[probes, None], axis=2).max(axis=1)
    return float(f"{np.quantile(distances, _QUANTILE):.3g}")


@dataclass(frozen=True, eq=False)
class Reach:
    """The ground within `distance` of some points."""

    points: Floats
    distance: float

    def thinned(self) -> Reach:
        """Return a reach of few points that holds this one, and little more."""
        rows, size = one_per_cell(self.points, self.distance / 8, _MOST_POINTS)
        return Reach(self.points[rows], self.distance + size)

    def holds(self, target: Target) -> Booleans:
        """Return whether each active location is within reach; in plan, if both are level."""
        low, high = target.bounds()
        is_map = target.grid.is_map if target.grid else low[2] == high[2]
        if is_map and not np.ptp(self.points[:, 2]):
            plan = target.points()[:, :2]
            target = Target(np.column_stack([plan, np.full(len(plan), self.points[0, 2])]))
        return near_samples(target, self.points, self.distance)
