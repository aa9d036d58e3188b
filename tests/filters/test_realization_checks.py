import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.ensembles.convergence import settled_after
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.results.accuracy_plot import AccuracyPlot
from gossan.filters.results.convergence import Convergence
from gossan.filters.results.histogram_reproduction import HistogramReproduction
from gossan.filters.results.variogram_reproduction import VariogramReproduction
from gossan.filters.simulation.turning_bands import TurningBands
from support.replay import Replay, columns, replayed, row_of_cells


@pytest.mark.parametrize("digits", [0, 9])
def test_honest_realizations_plot_on_the_diagonal_even_with_ties(digits):
    truth, *values = np.random.default_rng(0).normal(size=(10, 5000)).round(digits)
    plot = AccuracyPlot(input=replayed("Cu", values), withheld=row_of_cells(Cu=truth), array="Cu")
    table = columns(plot)
    assert table["probability"][-1] == 0.8
    assert_allclose(table["inside"], table["probability"], atol=0.02)
    assert columns(plot, 1)["goodness"] > 0.98


def test_overconfident_realizations_at_shuffled_points_fall_under_it():
    random = np.random.default_rng(1)
    points, order = random.random((3000, 3)) * 1e3 + 7e6, random.permutation(3000)
    steps = Replay(
        point_cloud(points, {"Cu": points[:, 0] + random.normal(size=3000)}) for _ in range(80)
    )
    truth = points[:, 0] + 2 * random.normal(size=3000)
    withheld = point_cloud(points[order], {"true": truth[order]})
    scores = columns(AccuracyPlot(input=steps, withheld=withheld, array="Cu", true_array="true"), 1)
    assert scores["inside_80"] == pytest.approx(2 * norm.cdf(norm.ppf(0.9) / 2) - 1, abs=0.03)
    assert_allclose([scores["rmse"][0], scores["rms_std"][0]], [2, 1], rtol=0.05)


def test_truth_that_was_not_withheld_or_lies_elsewhere_is_reported(messages):
    steps = replayed("Cu", [[1.0, 2.0]] * 3)
    AccuracyPlot(input=steps, withheld=row_of_cells(Cu=np.array([1.0, 2])), array="Cu").output()
    assert "flatters" in messages.warnings[0]
    far = point_cloud(np.full((1, 3), 50.0), {"Cu": np.ones(1)})
    with pytest.raises(InputError, match="No withheld value"):
        AccuracyPlot(input=steps, withheld=far, array="Cu").output()


def test_convergence_follows_the_means_of_the_realizations():
    values = np.random.default_rng(2).normal(size=(12, 5))
    table, means = columns(Convergence(input=replayed("Cu", values), array="Cu")), values.mean(1)
    assert_allclose(table["variance"][1:], [means[:n].var(ddof=1) for n in range(2, 13)])
    assert_allclose(table["P90"], [np.percentile(means[:n], 90) for n in range(1, 13)])
    rocks = replayed("rock", [["a", "b"], ["a", "a"]])
    table = columns(Convergence(input=rocks, array="rock", category="b"))
    assert_allclose(table["mean"], [0.5, 0.25])


def test_a_drifting_figure_never_settles():
    assert settled_after(np.arange(50.0)) is None
    assert 6 < settled_after(np.tile([-1.0, 1.0], 25)) < 15


def test_a_shifted_distribution_shows_in_curve_and_bias():
    samples = 10 + norm.ppf((np.arange(2000) + 0.5) / 2000)
    check = HistogramReproduction(
        input=replayed("Cu", [samples + 1] * 2),
        samples=row_of_cells(Cu=samples),
        array="Cu",
        decluster=False,
    )
    table = columns(check)
    assert_allclose(table["samples"], norm.cdf(table["value"], 10), atol=1e-3)
    assert_allclose(table["P50"], norm.cdf(table["value"], 11), atol=1e-3)
    assert_allclose(columns(check, 1)["bias"], [0.1, 0], atol=1e-9)


def test_proportions_use_the_weights_and_show_a_lost_rock():
    samples = row_of_cells(rock=np.array(["a", "b", "c"]), rock_weight=np.array([2.0, 1, 1]))
    steps = replayed("rock", [["b", "c", "c", "c"]])
    table = columns(HistogramReproduction(input=steps, samples=samples, array="rock"))
    assert table["category"].tolist() == ["b", "c", "a"]
    assert_allclose([table["samples"], table["P50"]], [[0.25, 0.25, 0.5], [0.25, 0.75, 0]])


def test_one_domain_is_compared_with_its_own_samples():
    rock = np.array(["a", "b", "b"])
    check = HistogramReproduction(
        input=replayed("Cu", [[9.0, 2, 4]], rock=rock),
        samples=row_of_cells(Cu=np.array([7.0, 2, 2]), rock=rock),
        array="Cu",
        domain_array="rock",
        domain="b",
    )
    table = columns(check, 1)
    assert_allclose([table["samples"][0], table["mean"][0]], [2, 3])


def misfit(table, axis):
    return np.nanmax(np.abs(table[f"{axis}_P50"] - table[f"{axis}_model"]))


def test_variogram_reproduction_passes_the_true_model_and_fails_a_swapped_axis():
    true, swapped = (f"sph(14, 5, 3; {azimuth}, 0, 0)" for azimuth in (75, 165))
    grid = Grid(0.0, 1.0, (50, 50, 1), grid_axes((30, 0, 0)))
    fields = [GaussianField(parse_variogram(true), 1, k, lines=300).on(grid) for k in range(12)]
    settings = {
        "input": Replay(block_model(grid, {"Cu": np.exp(each)}) for each in fields),
        "samples": row_of_cells(Cu=np.exp(norm.ppf((np.arange(999) + 0.5) / 999))),
        "array": "Cu",
        "compare": "Normal Scores",
        "decluster": False,
    }
    right, wrong = (
        columns(VariogramReproduction(variogram=text, **settings)) for text in (true, swapped)
    )
    assert set(right["axis"]) == {"major", "intermediate"}
    assert right["distance"][0] == pytest.approx(2**0.5)
    for axis in ("major", "intermediate"):
        assert misfit(right, axis) < 0.12 < 0.3 < misfit(wrong, axis)


def test_categories_are_compared_by_the_share_of_pairs_that_differ():
    stripes = row_of_cells(rock=np.array(list("aabb" * 50)))
    check = VariogramReproduction(input=stripes, array="rock", variogram="sph(5)", lag_count=4)
    table = columns(check)
    assert_allclose(table["intermediate_P50"], [1, 0, 1, 0])


@pytest.mark.parametrize(("scores", "sill"), [(True, 1), (False, 9)])
def test_variogram_reproduction_takes_the_sill_that_was_simulated(scores, sill):
    random = np.random.default_rng(3)
    samples = point_cloud(random.random((60, 3)) * (40, 40, 0), {"Cu": random.normal(0, 3, 60)})
    grades = TurningBands(
        samples=samples,
        target=block_model(Grid(0.0, 1.0, (40, 40, 1))),
        array="Cu",
        output_name="drawn",
        variogram="9 spherical(4)",
        normal_scores=scores,
        realizations=3,
    )
    check = VariogramReproduction(input=grades, samples=samples, array="drawn", sample_array="Cu")
    table = columns(check)
    assert np.nanmax(table["major_model"]) == pytest.approx(sill)
    assert misfit(table, "major") < 0.25 * sill
