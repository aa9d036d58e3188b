from dataclasses import replace

import numpy as np
import pytest

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, axes_from_angles
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.convolution import ConvolutionSolver
from gossan.algorithms.kriging.estimate import estimate
from gossan.algorithms.kriging.estimators import InverseDistance, LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from support import plain_kriging

RANDOM = np.random.default_rng(13)
POINTS, TARGETS = RANDOM.uniform(0, 60, (50, 3)).round(3), RANDOM.uniform(0, 60, (11, 3)).round(3)
SAMPLES = Samples.of(POINTS, RANDOM.normal(size=50))
BLOCK = Grid(0, 6, 1).discretization(2)


def random_metrics(count):
    axes = axes_from_angles(RANDOM.uniform(-180, 180, (count, 3)))
    return axes / RANDOM.uniform(0.1, 1, (count, 3, 1))


def convolved(variogram, first, first_metrics, second, second_metrics):
    total, lags = 0.0, first[:, None] - second
    for each in variogram.structures:
        maps = [each.ellipsoid.matrix @ metrics for metrics in (first_metrics, second_metrics)]
        one, other = (np.linalg.inv(np.swapaxes(m, 1, 2) @ m) for m in maps)
        mean = (one[:, None] + other) / 2
        likeness = np.outer(np.linalg.det(one), np.linalg.det(other)) ** 0.25
        squares = np.einsum("ijk,ijkl,ijl->ij", lags, np.linalg.inv(mean), lags)
        shape = np.exp(-3 * (squares if each.shape == "gaussian" else np.sqrt(squares)))
        total = total + each.sill * likeness / np.sqrt(np.linalg.det(mean)) * shape
    return total


def correlation_of_two(model, lag, metrics):
    """Simple kriging from one sample gives it its correlation with the target as weight."""
    solver = ConvolutionSolver(
        np.zeros((1, 3)), parse_variogram(model), metrics[:1], ordinary=False
    )
    rows = np.zeros((len(lag), 1), int)
    return solver.solve(lag, rows, metrics=metrics[1:]).weights[:, 0]


def test_convolution_of_crossed_ellipses():
    metrics = np.array([np.diag([1.0, 2, 1]), np.diag([2.0, 1, 1])])
    found = correlation_of_two("exponential(10)", np.array([[5.0, 0, 0]]), metrics)
    assert found == pytest.approx([0.11997], abs=1e-5)


@pytest.mark.parametrize("model", ["spherical(10)", "cubic(10)"])
def test_shapes_that_convolution_replaces_stay_within_two_percent(model):
    lags = np.outer(np.linspace(0, 20, 200), (1, 0, 0))
    found = correlation_of_two(model, lags, np.tile(np.eye(3), (201, 1, 1)))
    assert found == pytest.approx(parse_variogram(model).covariance(lags), abs=0.02)


@pytest.mark.parametrize("block", [None, BLOCK])
def test_convolution_equals_the_plain_formula(block):
    model = parse_variogram("0.1 nug + exp(90, 70, 50; 20, 10, 30) + 0.5 gau(60)")
    at_samples, at_targets = random_metrics(50), random_metrics(11)
    neighbors = np.array([RANDOM.permutation(50)[:15] for _ in TARGETS])
    neighbors[::2, 9:] = -1
    solver = ConvolutionSolver(POINTS, model, at_samples, block=block)
    found = solver.solve(TARGETS, neighbors, metrics=at_targets)
    for index, row in enumerate(neighbors):
        near = POINTS[row[row >= 0]], at_samples[row[row >= 0]]
        support = TARGETS[index] + (np.zeros((1, 3)) if block is None else block)
        here = support, at_targets[[index] * len(support)]
        weights, variance, _ = plain_kriging.solve(
            convolved(model, *near, *near) + model.nugget * np.eye(len(near[0])),
            convolved(model, *near, *here).mean(axis=1),
            convolved(model, *here, *here).mean() + model.nugget * (block is None),
            np.ones((len(near[0]), 1)),
            [1.0],
        )
        assert found.weights[index, row >= 0] == pytest.approx(weights, abs=1e-8)
        assert found.variance[index] == pytest.approx(variance, abs=1e-8)


@pytest.mark.parametrize("model", ["spherical(150)", "cubic(150)"])
def test_convolution_is_positive_definite_on_a_wild_field(model):
    """Each sample's variance given those before it is a pivot of the covariance matrix."""
    metrics = random_metrics(50)
    solver = ConvolutionSolver(POINTS, parse_variogram(model), metrics, ordinary=False)
    earlier = np.where(np.tri(50, k=-1), np.arange(50), -1)
    assert solver.solve(POINTS, earlier, metrics=metrics).variance.min() > 0


def test_convolution_refuses_a_model_without_finite_ranges():
    with pytest.raises(InputError, match="moving windows"):
        ConvolutionSolver(POINTS, parse_variogram("sph(inf, inf, 9)"), random_metrics(50))


@pytest.mark.parametrize("method", ["windows", "convolution", "inverse distance"])
def test_constant_field_equals_global_anisotropy(method):
    model = parse_variogram("0.1 nugget + exponential(80, 40, 20; 60, -30, 25)")
    plain = Neighborhood(Search(model.anisotropy, max_neighbors=10))
    estimator = LocalKriging(plain, model, convolution=method == "convolution")
    estimator = InverseDistance(plain) if method == "inverse distance" else estimator
    local = replace(plain, field=AnisotropyField.constant(model.anisotropy))
    found = estimate(replace(estimator, neighborhood=local), SAMPLES, TARGETS)
    assert found.values == pytest.approx(estimate(estimator, SAMPLES, TARGETS).values)


def test_moving_window_is_global_anisotropy_at_each_target():
    angles = RANDOM.uniform(-90, 90, (11, 3))
    field = AnisotropyField(TARGETS, axes_from_angles(angles), np.tile([0.5, 0.25], (11, 1)))
    local = Neighborhood(Search(max_neighbors=10), field=field)
    found = estimate(LocalKriging(local, parse_variogram("sph(80)")), SAMPLES, TARGETS).values
    for target, turn, value in zip(TARGETS, angles, found):
        model = parse_variogram("sph(80, 40, 20; {}, {}, {})".format(*turn))
        plain = LocalKriging(Neighborhood(Search(model.anisotropy, max_neighbors=10)), model)
        assert value == pytest.approx(estimate(plain, SAMPLES, [target]).values[0])


def test_inverse_distance_weighs_ten_along_as_five_across():
    local = Neighborhood(field=AnisotropyField.constant(Ellipsoid((1, 0.5, 0.5), (90, 0, 0))))
    samples = Samples.of([[10, 0], [0, 5]], [0, 1])
    assert estimate(InverseDistance(local), samples, [[0, 0]]).values == pytest.approx([0.5])
