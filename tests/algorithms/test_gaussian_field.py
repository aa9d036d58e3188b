import numpy as np
import pytest
from scipy import stats

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.simulation.gaussian_field import GaussianField, suggested_lines
from gossan.algorithms.simulation.line_processes import spread_directions

NESTED = "0.2 nugget + 0.5 sph(60, 30, 10; 30, -20, 10) + 0.8 exp(200, 90, 40; 120, 10, 0)"


@pytest.mark.parametrize(
    "model",
    [
        *(f"2 {shape}(90, 45, 15; 30, -20, 10)" for shape in ("sph", "exp", "gau", "cub")),
        NESTED,
        "0.5 sph(40) + 0.5 sph(inf, inf, 20)",
    ],
)
def test_one_realization_has_the_models_variogram_along_each_axis(model):
    variogram = parse_variogram(model)
    field = GaussianField(variogram, 3, "test", lines=500)
    tails = np.random.default_rng(0).uniform(0, 500_000, (6000, 3))
    values, ellipsoid = field.at(tails), variogram.structures[0].ellipsoid
    assert values.var() == pytest.approx(variogram.sill, rel=0.06)
    assert stats.kstest(values / np.sqrt(variogram.sill), "norm").statistic < 0.025
    for axis, length in zip(ellipsoid.axes, ellipsoid.ranges):
        for lag in np.outer([0.1, 0.4, 1.2], axis * length):
            gamma = np.mean((field.at(tails + lag) - values) ** 2) / 2
            assert gamma == pytest.approx(variogram.gamma(lag), rel=0.09)


def test_the_field_depends_on_the_location_alone(monkeypatch):
    variogram, corner = parse_variogram(NESTED), np.array([444_750.0, 7_750_000.0, 2300.0])
    grid = Grid(corner, (10, 15, 5), (30, 30, 12), grid_axes((25, 0, 0)))
    field = GaussianField(variogram, 1, "test", 4, origin=corner)
    whole = field.on(grid)
    some = np.random.default_rng(0).permutation(grid.size)[:777]
    monkeypatch.setenv("GOSSAN_THREADS", "1")
    np.testing.assert_allclose(field.at(grid.centers(some)), whole[some], atol=1e-9)
    mask = np.arange(grid.size) % 3 == 0
    np.testing.assert_allclose(
        field.on(Target(grid, mask)), np.where(mask, whole, np.nan), atol=1e-9
    )
    near_zero = Grid(0, grid.cell_size, grid.counts, grid.axes)
    np.testing.assert_allclose(
        GaussianField(variogram, 1, "test", 4).on(near_zero), whole, atol=1e-6
    )


@pytest.mark.parametrize("counts", [(300, 4, 3), (3, 200, 4), (4, 3, 200)])
def test_rows_of_a_grid_equal_its_points(counts):
    grid = Grid(5, (2, 3, 1), counts, grid_axes((25, 10, 0)))
    field = GaussianField(parse_variogram(NESTED + " + sph(inf, inf, 90)"), 1, lines=100)
    np.testing.assert_allclose(field.on(grid), field.at(grid.centers()), atol=1e-9)


@pytest.mark.parametrize("counts", [(300, 4, 3), (1, 200, 4), (4, 3, 200)])
def test_waves_on_the_rows_of_a_grid_equal_those_at_its_points(counts):
    grid = Grid(5, (2, 3, 1), counts, grid_axes((25, 10, 0)))
    field = GaussianField(parse_variogram("gau(40, 20, 5; 30, -20, 10)"), 1, lines=100)
    np.testing.assert_allclose(field.on(grid), field.at(grid.centers()), atol=1e-9)


def test_seeds_and_purposes_give_independent_fields():
    points = np.random.default_rng(0).uniform(-9000, 9000, (5000, 3))
    keys = [(1, "a", 0), (1, "a", 1), (1, "b", 0), (2, "a", 0)]
    fields = [GaussianField(parse_variogram(NESTED), *key, lines=200).at(points) for key in keys]
    assert np.abs(np.corrcoef(fields) - np.eye(4)).max() < 0.05


def test_suggested_lines_blend_the_steps_of_a_long_range():
    variogram, grid = parse_variogram("sph(900)"), Grid(0, 1, (200, 200, 1))

    def kurtosis_of_increments(lines):
        field = GaussianField(variogram, 1, lines=lines).on(grid).reshape(200, 200)
        return stats.kurtosis(np.diff(field).ravel())

    assert kurtosis_of_increments(1000) > 1
    assert kurtosis_of_increments(suggested_lines(variogram, grid)) < 0.4


@pytest.mark.parametrize(("rest", "most"), [("0.3 exp(8) + ", 2500), ("", 15_000)])
def test_lines_are_spared_only_where_the_rest_of_the_model_hides_their_steps(rest, most):
    variogram, grid = parse_variogram(rest + "sph(900)"), Grid(0, 1, (200, 200, 1))
    lines = suggested_lines(variogram, grid, sparing=True)
    field = GaussianField(variogram, 1, lines=lines).on(grid).reshape(200, 200)
    assert stats.kurtosis(np.diff(field).ravel()) < 0.4
    assert sum(lines) < most


def test_directions_are_spread_more_evenly_than_at_random():
    directions = spread_directions(1000, np.random.default_rng(0))
    np.testing.assert_allclose(directions.T @ directions / 1000, np.eye(3) / 3, atol=1e-3)


def test_a_model_without_a_sill_is_refused():
    with pytest.raises(InputError, match="sill"):
        GaussianField(parse_variogram("power^1.5(10)"), 1)
