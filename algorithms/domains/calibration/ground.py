"""The surface through the tops of the holes, which covers, weathering and reservoirs follow."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.domains.common.samples import FEWEST_GROUPS, RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.kriging.dual import GlobalKriging
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.search.neighbors import NeighborSearch, Search, Withheld

_MOST_TOPS = 2_000
_SHORTEST_HOLES = 3  # samples in a hole, on average; fewer are scattered points
_PLAN = np.array([1.0, 1.0, 0.0])


class Ground:
    """Kriged through the highest sample of each hole. Threads may share it."""

    def __init__(self, tops: Floats, holes: Integers) -> None:
        self._tops, self._holes = tops, holes
        reach = Ellipsoid(2 * np.linalg.norm(np.ptp(tops * _PLAN, axis=0)))
        self._variogram = Variogram(0.0, (Structure("spherical", 1.0, reach),))
        self._surface = GlobalKriging(tops * _PLAN, tops[:, 2], self._variogram)

    @classmethod
    def of(cls, samples: RockSamples) -> Ground | None:
        """Return the surface, or None if the samples are not holes that could show one."""
        downward = np.argsort(-samples.local[:, 2], kind="stable")
        tops = downward[np.unique(samples.holes[downward], return_index=True)[1]]
        if len(tops) * _SHORTEST_HOLES > len(samples.points) or not np.ptp(samples.local[:, 2]):
            return None
        places = (samples.local[tops, :2] / np.ptp(samples.local, axis=0).max()).round(4)
        tops = tops[np.sort(np.unique(places, axis=0, return_index=True)[1])]
        tops = tops[:: -(-len(tops) // _MOST_TOPS)]
        if len(tops) < FEWEST_GROUPS:
            return None
        return cls(samples.points[tops], samples.holes[tops])

    def flatten(self, points: Floats) -> Floats:
        """Return the points with their height above the surface for z."""
        return _lowered(points, self._surface.at(points * _PLAN))

    def flatten_without(self, points: Floats, holes: Integers) -> Floats:
        """Flatten each point as if its hole had not been drilled."""
        tops, plan = self._tops * _PLAN, points * _PLAN
        finder = NeighborSearch(tops, Search(max_neighbors=16))
        neighbors = finder.find(plan, withheld=Withheld(self._holes, holes))
        weights = KrigingSolver(tops, self._variogram).solve(plan, neighbors)
        return _lowered(points, weights.apply(self._tops[:, 2]))


def _lowered(points: Floats, drops: Floats) -> Floats:
    return np.column_stack([points[:, :2], points[:, 2] - drops])
