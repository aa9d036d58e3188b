import numpy as np
import pytest

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.kriging.solver import KrigingSolver
from support import plain_kriging

MODELS = (
    "0.3 nugget + 2 spherical(90, 50, 20; 30, -20, 10)",
    "exponential(70) + 0.5 cubic(120, 60, 30; 100, 35, -50)",
    "0.05 nugget + gaussian(60, 40, 30; 10, 0, 0) + 0.4 spherical(inf, inf, 25)",
    "0.1 nugget + 3 power^1.6(50, 30, 20; 45, 10, 0) + spherical(40)",
    "power(10)",
    "2 nugget",
)
BLOCK = Grid(0, (12, 8, 5), 1, grid_axes((25, 0, 0))).discretization((3, 2, 2))
KINDS = {
    "simple": {"ordinary": False},
    "ordinary": {},
    "block": {"block": BLOCK},
    "simple block": {"ordinary": False, "block": BLOCK},
    "drift": {"drift": True},
    "window": {"metrics": True},
    "all": {"block": BLOCK, "drift": True, "metrics": True},
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("model", MODELS)
def test_solver_equals_plain_kriging(model, kind):
    random, variogram, options = np.random.default_rng(1), parse_variogram(model), KINDS[kind]
    ordinary, block = options.get("ordinary", True), options.get("block")
    points, targets = random.uniform(0, 100, (40, 3)).round(3), random.uniform(0, 100, (19, 3))
    if not ordinary and not variogram.bounded:
        with pytest.raises(InputError, match="needs a sill"):
            KrigingSolver(points, variogram, ordinary=False)
        return
    targets = np.vstack([points[:1], targets.round(3)])
    neighbors = np.array([np.r_[0, 1 + random.permutation(39)[:13]] for _ in targets])
    neighbors[:, 5:][random.random((20, 9)) < 0.4] = -1
    drift = random.normal(500, (1, 80), (60, 2)) if "drift" in options else None
    metrics = np.eye(3) + random.normal(0, 0.3, (20, 3, 3)) if "metrics" in options else None

    solver = KrigingSolver(
        points,
        variogram,
        ordinary=ordinary,
        block=block,
        drift=None if drift is None else drift[:40],
    )
    found = solver.solve(
        targets, neighbors, drift=None if drift is None else drift[40:], metrics=metrics
    )

    for index, row in enumerate(neighbors):
        used = row[row >= 0]
        weights, variance, multipliers = plain_kriging.weights(
            points[used],
            targets[index],
            variogram,
            ordinary,
            block,
            None if drift is None else (drift[used] - drift[40 + index], [0, 0]),
            None if metrics is None else metrics[index],
        )
        assert found.weights[index, row >= 0] == pytest.approx(weights, abs=1e-8)
        assert not found.weights[index, row < 0].any()
        assert found.variance[index] == pytest.approx(variance, abs=1e-8)
        if ordinary and variogram.bounded:
            assert found.lagrange[index] == pytest.approx(multipliers[0], abs=1e-8)


@pytest.mark.parametrize("ordinary", [True, False])
def test_target_without_neighbors_keeps_the_variance_of_its_support(ordinary):
    variogram = parse_variogram(MODELS[0])
    solver = KrigingSolver(np.eye(3), variogram, ordinary=ordinary, block=BLOCK)
    found = solver.solve(np.zeros((2, 3)), np.array([[-1, -1], [0, 2]]))
    own = plain_kriging.covariance(variogram, BLOCK, BLOCK, nugget=False).mean()
    assert found.informed.tolist() == [False, True]
    assert found.variance[0] == pytest.approx(own)
    assert not found.weights[0].any()


@pytest.mark.parametrize("ordinary", [True, False])
@pytest.mark.parametrize("model", ["spherical(50)", "0.3 nugget + spherical(50)"])
def test_coincident_samples_on_the_target_take_all_the_weight(model, ordinary):
    points = np.array([[0, 0, 0], [10, 0, 0], [0, 0, 0], [0, 20, 0], [0, 0, 0.0]])
    solver = KrigingSolver(points, parse_variogram(model), ordinary=ordinary)
    found = solver.solve(points[:1], np.arange(5)[None])
    assert found.apply(np.array([7.0, 1, 7, 2, 7])) == pytest.approx([7])
    assert found.variance == pytest.approx([0], abs=1e-12)


def test_repeated_sample_without_nugget_changes_nothing():
    points = np.random.default_rng(2).uniform(0, 50, (9, 3))
    values, target = points[:, 0] ** 2, np.full((1, 3), 20.0)
    solver = KrigingSolver(points, parse_variogram("exponential(60)"))
    once = solver.solve(target, np.arange(9)[None])
    twice = solver.solve(target, np.r_[np.arange(9), 3, 0][None])
    assert twice.apply(values) == pytest.approx(once.apply(values))
    assert twice.variance == pytest.approx(once.variance)


def test_drift_that_is_constant_in_the_neighborhood_leaves_ordinary_kriging():
    points = np.random.default_rng(3).uniform(0, 50, (9, 3))
    variogram, target, row = parse_variogram(MODELS[0]), np.full((1, 3), 20.0), np.arange(8)[None]
    solver = KrigingSolver(points, variogram, drift=[1.3] * 8 + [2])
    plain = KrigingSolver(points, variogram).solve(target, row)
    assert solver.solve(target, row, drift=np.array([4.0])).weights == pytest.approx(plain.weights)
