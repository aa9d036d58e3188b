"""Estimates and simulations with nothing typed, against truths that they have not seen."""

import numpy as np
import pytest

import gossan
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from support.public_data import public


def realizations(simulation, array, count=60):
    simulation.realizations = count
    return np.array([simulation.result(realization=k).numbers(array) for k in range(count)])


def held(truth, drawn):
    below = (drawn < truth).mean(axis=0)
    return np.mean((below >= 0.1) & (below <= 0.9))


def rmse(samples, points, truth, **settings):
    kriging = gossan.Kriging(samples=samples, target=point_cloud(points), array="Cu", **settings)
    return np.sqrt(np.mean((kriging.result().numbers("Cu") - truth) ** 2))


@pytest.mark.parametrize("method", ["SGS", "TurningBands", "DSS"])
def test_intervals_hold_the_validation_samples_of_jura(method):
    rows = np.loadtxt(public("deposits/jura.csv"), delimiter=",", skiprows=1, usecols=(1, 2, 3, 5))
    samples, target = (
        point_cloud(rows[:259, :3], {"Ni": rows[:259, 3]}),
        point_cloud(rows[259:, :3]),
    )
    simulation = getattr(gossan, method)(samples=samples, target=target, array="Ni")
    assert 0.73 < held(rows[259:, 3], realizations(simulation, "Ni", 100)) < 0.88


def test_dss_is_less_sure_of_a_far_panel_unless_a_variogram_is_stated():
    grid, model = Grid(0, 10, (12, 12, 1)), "0.2 nugget + 0.8 exponential(40)"
    grades = np.exp(0.5 * GaussianField(parse_variogram(model), 1).on(grid))
    given = {
        "samples": point_cloud(grid.centers(), {"Cu": grades}),
        "target": block_model(Grid((400, 0, 0), 10, (30, 30, 1))),
        "array": "Cu",
    }
    automatic, classical = (
        realizations(gossan.DSS(variogram=each, **given), "Cu").mean(axis=1) for each in ("", model)
    )
    assert automatic.std() > 1.5 * classical.std()
    assert np.median(automatic) == pytest.approx(grades.mean(), rel=0.15)


def test_a_kriged_secondary_leaves_the_intervals_as_wide_as_they_should_be():
    grid, model = Grid(0, (2, 2, 1), (70, 70, 1)), "0.2 nugget + 0.8 spherical(15)"
    first, second = (GaussianField(parse_variogram(model), 4, name).on(grid) for name in "ab")
    copper, gold = np.exp(0.6 * first), np.exp(0.6 * (0.85 * first + 0.527 * second))
    rows = np.random.default_rng(1).choice(grid.size, 250, replace=False)
    samples = point_cloud(grid.centers(rows), {"Cu": copper[rows], "Au": gold[rows]})
    given = {"samples": samples, "variogram": model}
    kriged = gossan.Kriging(target=block_model(grid), array="Cu", **given)
    drawn = realizations(gossan.SGS(target=kriged, array="Au", secondary_array="Cu", **given), "Au")
    assert held(np.delete(gold, rows), np.delete(drawn, rows, axis=1)) == pytest.approx(
        0.8, abs=0.06
    )


@pytest.fixture(scope="module")
def fold():
    """Holes through beds that follow a sine, and withheld ones between them."""
    points = Grid(0, (12.5, 1, 2), (64, 1, 50)).centers()
    unfolded = points - np.outer(40 * np.sin(points[:, 0] / 60), [0, 0, 1])
    beds = GaussianField(parse_variogram("0.05 nugget + exponential(600, 600, 20)"), 2)
    holes = np.arange(len(points)) % 64
    return points, np.exp(0.5 * beds.at(unfolded)), holes, holes % 2 == 0


@pytest.mark.parametrize(("phase", "least", "most"), [(0, 0.5, 0.85), (2, 0.98, 1.01)])
def test_a_field_is_followed_if_it_is_true_and_else_does_no_harm(fold, phase, least, most):
    points, grades, holes, known = fold
    slopes = 40 / 60 * np.cos(points[known, 0] / 60 + phase)
    ones, zeros = np.ones_like(slopes), np.zeros_like(slopes)
    field = {"major_axis": np.c_[ones, zeros, slopes], "minor_axis": np.c_[-slopes, zeros, ones]}
    arrays = {"Cu": grades[known], "hole": holes[known]}
    plain, local = (
        rmse(point_cloud(points[known], each), points[~known], grades[~known])
        for each in (arrays, {**arrays, **field})
    )
    assert least < local / plain < most


def test_dss_keeps_the_metal_of_a_grade_that_is_nearly_all_zero():
    rows = np.loadtxt(public("deposits/jura.csv"), delimiter=",", skiprows=1, usecols=(1, 2, 3, 5))
    grades = np.maximum(rows[:, 3] - np.quantile(rows[:, 3], 0.95), 0)
    samples = point_cloud(rows[:, :3], {"Ni": grades})
    given = {"samples": samples, "array": "Ni"}
    given["target"] = gossan.FitBlockModel(input=samples, cell_size=100, reach=1)
    low, high = np.quantile(np.nanmean(realizations(gossan.DSS(**given), "Ni"), 1), (0.1, 0.9))
    assert low < np.nanmean(gossan.Kriging(**given).result().numbers("Ni")) < high


@pytest.mark.parametrize("method", ["SGS", "DSS"])
def test_a_barren_domain_leaves_the_others_fit_alone(method):
    grid = Grid(0, 10, (20, 12, 1))
    grades = np.exp(GaussianField(parse_variogram("exponential(80)"), 1).on(grid))
    points, found = grid.centers(), []
    rocks = gossan.Categories.of(np.where(points[:, 0] < 120, "ore", "waste"))
    for waste in (np.nan, 0.005):
        arrays = {"Cu": np.where(points[:, 0] < 120, grades, waste), "Cu_weight": 0 * grades + 1}
        simulation = getattr(gossan, method)(
            samples=point_cloud(points, {**arrays, "rock": rocks}),
            target=block_model(grid, {"rock": rocks}),
            array="Cu",
            domain_array="rock",
        )
        found.append(simulation.result().history[-1]["chosen"]["variogram_ore"])
    assert found[0] == found[1]
