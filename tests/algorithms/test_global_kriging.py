import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.dual import GlobalKriging
from support import plain_kriging

RANDOM = np.random.default_rng(5)
POINTS, TARGETS = RANDOM.uniform(0, 100, (300, 3)).round(3), RANDOM.uniform(0, 100, (5, 3)).round(3)
VALUES = RANDOM.normal(size=(300, 2))
BOUNDED = "0.2 nugget + 2 spherical(80, 50, 20; 30, -20, 10) + exponential(30)"


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (BOUNDED, {}),
        (BOUNDED, {"mean": 0.4}),
        (BOUNDED, {"trend": True}),
        ("0.1 nugget + power^1.5(20, 10; 40)", {}),
        ("power(1)", {"trend": True}),
    ],
)
def test_equals_plain_kriging_from_all_samples(model, options):
    variogram, mean = parse_variogram(model), options.get("mean", 0)
    targets = np.vstack([TARGETS, POINTS[:1]])
    found = GlobalKriging(POINTS, VALUES, variogram, **options).onto(targets, variance=True)
    for target, values, variance in zip(targets, found.values, found.variance):
        drift = (POINTS, target) if "trend" in options else None
        weights, expected, _ = plain_kriging.weights(
            POINTS, target, variogram, not mean, None, drift
        )
        assert values == pytest.approx(mean + weights @ (VALUES - mean), abs=1e-8)
        assert variance == pytest.approx(expected, abs=1e-8)


def test_linear_variogram_is_the_linear_radial_basis_at_utm_coordinates():
    utm = np.array([450_000, 7_750_000, 900])
    found = GlobalKriging(POINTS + utm, VALUES[:, 0], parse_variogram("power(1)")).at(TARGETS + utm)
    assert found == pytest.approx(RBFInterpolator(POINTS, VALUES[:, 0], kernel="linear")(TARGETS))


@pytest.mark.parametrize("span", [(1, 1, 1), (1, 1, 0), (1, 0, 0)])
def test_trend_is_reproduced_on_planar_and_collinear_samples(span):
    turn, slope = np.linalg.qr(POINTS[:3])[0], np.array([1, -2, 0.5])
    points, targets = POINTS[:40] * span @ turn, 3 * TARGETS * span @ turn
    plane = GlobalKriging(points, points @ slope, parse_variogram("spherical(30)"), trend=True)
    assert plane.at(targets) == pytest.approx(targets @ slope, abs=1e-3)


def test_masked_cells_stay_empty():
    target = Target(Grid(0, 25, (4, 4, 4)), np.arange(64) % 3 == 0)
    found = GlobalKriging(POINTS, VALUES[:, 0], parse_variogram(BOUNDED)).onto(target)
    assert (np.isfinite(found.values) == target.mask).all()


def test_too_many_samples_are_refused():
    points = RANDOM.uniform(0, 100, (100_000, 3))
    with pytest.raises(InputError, match="100,000 samples in one system; the limit is 15,000"):
        GlobalKriging(points, points[:, 0], parse_variogram(BOUNDED))
