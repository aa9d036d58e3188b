"""The likelihood fit and the regional field, against exact Gaussian algebra."""

from dataclasses import replace

import numpy as np
import pytest

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.likelihood import VariogramBelief
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.regional import RegionalField
from gossan.algorithms.variography.draft import Draft
from gossan.algorithms.variography.tidying import tidied

TRUTH = parse_variogram("0.3 nugget + 0.7 exponential(240, 80, 20; 60, 0, 0)")


def drilled(random, holes, length):
    collars = np.repeat(random.uniform(0, 600, (holes, 2)), length, axis=0)
    return np.c_[collars, np.tile(np.arange(length) * 3.0, holes)]


def drawn(random, model, points):
    root = np.linalg.cholesky(model.covariance(points[:, None] - points))
    return Samples(points, 3 + root @ random.standard_normal(len(points)))


@pytest.fixture(scope="module")
def samples():
    random = np.random.default_rng(3)
    return drawn(random, TRUTH, drilled(random, 120, 14))


@pytest.fixture(scope="module")
def belief(samples):
    return VariogramBelief.prior(samples.points).given(samples)


def test_the_fit_finds_the_variogram_in_each_direction_whatever_the_mean(belief):
    major, middle, minor = TRUTH.anisotropy.axes
    lags = np.array([40 * major, 100 * major, 25 * middle, 80 * middle, 3 * minor, 12 * minor])
    np.testing.assert_allclose(belief.variogram.gamma(lags), TRUTH.gamma(lags), rtol=0.15)
    assert abs(belief.variogram.anisotropy.axes[0] @ major) > np.cos(np.radians(15))


def test_the_fit_depends_neither_on_the_origin_nor_on_the_order(samples, belief):
    moved = samples.replace(points=samples.points + np.array([5e5, 7e6, 900]))
    moved = moved.take(np.random.default_rng(0).permutation(samples.count))
    again = VariogramBelief.prior(moved.points).given(moved)
    np.testing.assert_allclose(again.mean, belief.mean, atol=0.011)


def test_a_stated_anisotropy_is_kept(samples):
    stated = Ellipsoid((9, 3, 1), (140, -20, 10))
    for each in VariogramBelief.prior(samples.points, stated).given(samples).variogram.structures:
        lengths = each.ellipsoid.distance(stated.axes * np.array(stated.ranges)[:, None])
        np.testing.assert_allclose(lengths / lengths[0], 1, rtol=0.02)


@pytest.mark.parametrize(
    "points", [np.zeros((1, 3)), np.eye(3), np.outer(np.arange(30.0), [0, 0, 1])]
)
def test_few_samples_and_a_single_hole_give_a_model(points):
    few = Samples(points, np.sin(np.arange(len(points))))
    belief = VariogramBelief.prior(points).given(few)
    (trend,) = RegionalField([few], [belief], belief).draw(0, 1)
    assert np.isfinite(trend.at(points + 50)).all()


def test_draws_have_the_exact_mean_and_variance_in_two_domains():
    random = np.random.default_rng(1)
    points = drilled(random, 30, 5)
    prior = VariogramBelief.prior(points)
    sure = replace(prior, precision=1e8 * prior.precision)
    every, second = drawn(random, sure.variogram, points), points[:, 0] > 300
    field = RegionalField([every.take(~second), every.take(second)], [sure, sure], sure)
    places = np.array([[100, 300, 5], [500, 300, 5], [1500, 300, 5.0]])

    def regional(lags, same):
        return sure.regional().covariance(lags) * np.where(same, 1, 0.5) + same

    lags, same = points[:, None] - points, second[:, None] == second
    matrix = regional(lags, same) + same * sure.local.covariance(lags)
    right = regional(points[:, None] - places, ~second[:, None])
    weights = np.linalg.solve(matrix, right)
    deviations = np.sqrt(regional(np.zeros(3), True) - (weights * right).sum(axis=0))
    np.testing.assert_allclose(field.expected()[0].at(places), every.values @ weights, atol=1e-4)
    draws = np.array([field.draw(number, 5)[0].at(places) for number in range(400)])
    assert (np.abs(draws.mean(axis=0) - every.values @ weights) < 0.2 * deviations).all()
    np.testing.assert_allclose(draws.std(axis=0), deviations, rtol=0.12)


def test_on_a_grid_the_trend_is_near_its_exact_values_and_the_same_in_a_piece(samples, belief):
    (trend,) = RegionalField([samples], [belief], belief).draw(0, 1)
    grid = Grid((-50, 20, -5), (6, 7, 1), (90, 60, 12), grid_axes((25, 0, 0)))
    piece = Grid(grid.to_world(np.array([31, 0, 5])), grid.cell_size, (59, 60, 7), grid.axes)
    whole, part = np.zeros(grid.size), np.zeros(piece.size)
    trend.add_to(whole, Target(grid))
    trend.add_to(part, Target(piece))
    errors = np.abs(whole - trend.at(grid.centers()))
    assert 0 < errors.mean() < 0.02 * np.sqrt(belief.regional().sill)
    assert errors.max() < 0.1 * np.sqrt(belief.regional().sill)
    np.testing.assert_allclose(
        part.reshape(piece.shape), whole.reshape(grid.shape)[5:, :, 31:], atol=1e-6
    )


@pytest.mark.parametrize("angles", ["17, 0, 0", "107, 0, 90", "20, -90, 0", "30, -20, 10"])
@pytest.mark.parametrize("ranges", ["200, 150, 20", "150, 200, 20", "20, 150, 200", "200, 50, 50"])
def test_tidying_a_fit_keeps_its_shape(ranges, angles):
    model = parse_variogram(f"exponential({ranges}; {angles})")
    lags = np.random.default_rng(0).normal(0, 20, (50, 3))
    np.testing.assert_allclose(tidied(model, Draft()).gamma(lags), model.gamma(lags), atol=0.02)
