import numpy as np
import pytest

from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.search.earlier import EarlierPoints
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.search.spiral import EarlierCells
from gossan.algorithms.simulation.multigrid import multigrid_path

ELLIPSOID = Ellipsoid((30, 12, 5), (40, -25, 15))
GRID = Grid(7, (2, 3, 1), (31, 22, 13), grid_axes((20, 0, 0)))


@pytest.mark.parametrize("share", [1.0, 0.02])
@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("kind", ["cells", "points", "metrics"])
def test_searches_find_the_nearest_earlier_nodes(kind, bounded, share):
    random, most, base = np.random.default_rng(1), 5, 100
    target = Target(GRID, random.random(GRID.size) < share)
    path, search = multigrid_path(target, ELLIPSOID, random), Search(ELLIPSOID, bounded)
    points = GRID.centers(path.numbers)
    nodes = np.unique(np.r_[:40, random.integers(len(points), size=60)])
    metrics = np.eye(3) + random.normal(0, 0.3, (len(nodes), 3, 3)) if kind == "metrics" else None
    rows = np.full((len(nodes), 7), -1, np.int32)
    rows[:, 0], rows[::2, 1:3] = 3, 4
    if kind == "cells":
        EarlierCells(GRID, path, search, most, base).append(nodes, rows)
    else:
        EarlierPoints(points, search, most, base).append(nodes, rows, metrics)
    for index, (node, row) in enumerate(zip(nodes, rows)):
        lags = points[:node] - points[node]
        distances = ELLIPSOID.distance(lags if metrics is None else lags @ metrics[index].T)
        room = most if index % 2 else 4
        expected = np.sort(distances[distances <= (1 if bounded else np.inf)])[:room]
        np.testing.assert_allclose(distances[row[row >= base] - base], expected, rtol=1e-6)


@pytest.mark.parametrize("locations", [GRID, GRID.centers()], ids=["grid", "points"])
def test_a_path_visits_each_location_once_and_starts_far_apart(locations):
    target = Target(locations, np.arange(GRID.size) % 7 > 0)
    path = multigrid_path(target, ELLIPSOID, np.random.default_rng(2))
    np.testing.assert_array_equal(np.sort(path.numbers), target.active)

    def mean_gap(numbers):
        lags = target.points()[::5, None] - target.points(numbers[:200])
        return ELLIPSOID.distance(lags).min(axis=1).mean()

    at_random = np.random.default_rng(2).permutation(target.active)
    assert mean_gap(path.numbers) < mean_gap(at_random)
