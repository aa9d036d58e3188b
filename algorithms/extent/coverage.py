"""How a grid covers samples: a cell size that suits them, and the cells near them."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.rounding import round_number
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.threads import run_tasks

_CELLS_BY_DIMENSIONS = {1: 500, 2: 50_000, 3: 500_000}


def suggested_cell_size(points: Floats, margin: float = 0.0) -> float:
    """Return a round size of cube that covers the points with a workable number of cells."""
    spans = np.ptp(points, axis=0)
    spans = spans[spans > 1e-3 * spans.max()] + 2 * margin
    if not len(spans):
        return 1.0
    return round_number((spans.prod() / _CELLS_BY_DIMENSIONS[len(spans)]) ** (1 / len(spans)))


def near_samples(grid: Grid | Target, points: Floats, distance: float) -> Booleans:
    """Return whether each cell's centre, or each active location, is within reach of a point."""
    finder = NeighborSearch(points, Search(Ellipsoid(distance), bounded=True, max_neighbors=1))
    target = Target.of(grid)

    def in_reach(numbers: Integers) -> Booleans:
        return finder.find(target.points(numbers))[:, 0] >= 0

    return np.concatenate([np.empty(0, bool), *run_tasks(in_reach, target.batches())])
