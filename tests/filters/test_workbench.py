"""Compositing, intercepts, plots, variograms by domain, searches and swaths, by known figures."""

import numpy as np
import pytest

from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.variography.draft import parse_draft
from gossan.filters import presentation, simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud, segments
from gossan.filters.core.datasets.table import Table
from gossan.filters.presentation.proxies import assign, pending, propose
from gossan.filters.results.svg_chart import svg_chart
from support.pipelines import produce, raw_output, record


def output(proxy, port=0):
    proxy.UpdatePipeline()
    data = raw_output(proxy, port)
    return Table.of(data) if data.IsA("vtkTable") else Dataset.of(data)


def hole(depths, **arrays):
    tops, bottoms = np.array(depths, float).T
    starts, ends = (np.outer(each, (0, 0, -1)) for each in (tops, bottoms))
    arrays = {name: np.array(each, float) for name, each in arrays.items()}
    named = {"hole": np.full(len(tops), "A"), "from": tops, "to": bottoms}
    return produce(segments(starts, ends, {**arrays, **named}))


@pytest.mark.parametrize(
    ("remainder", "end", "lengths"),
    [
        ("Keep", 10.02, [5, 5, 0.02]),
        ("Merge", 10.02, [5, 5.02]),
        ("Merge", 13, [5, 5, 3]),
        ("Spread", 13.5, [4.5, 4.5, 4.5]),
        ("Spread", 7.1, [7.1]),
    ],
)
def test_a_remainder_is_merged_or_spread_and_keeps_its_metal(remainder, end, lengths):
    holes = hole([(0, 7), (7, end)], Cu=[1, 3])
    found = output(simple.GossanComposite(Input=holes, Length=5, Remainder=remainder))
    assert found.numbers("length") == pytest.approx(lengths)
    assert found.numbers("length") @ found.numbers("Cu") == pytest.approx(7 + 3 * (end - 7))


def test_density_weights_grades_but_not_itself():
    holes = hole([(0, 1), (1, 2), (2, 4)], Cu=[1, 4, 2], SG=[2, 4, np.nan])
    found = output(simple.GossanComposite(Input=holes, Length=4, DensityWeights="SG"))
    assert found.numbers("Cu") == pytest.approx([(2 * 1 + 4 * 4 + 6 * 2) / 12])
    assert found.numbers("SG") == pytest.approx([3])


def test_unassayed_core_and_gaps_count_at_the_stated_grade(messages):
    holes = hole([(0, 1), (1, 2), (4, 5)], Cu=[3, np.nan, 2], Zn=[1, np.nan, 2])
    composites = simple.GossanComposite(Input=holes, Length=5, UnassayedGrades=["Cu", "0.1"])
    assert output(composites).numbers("Cu") == pytest.approx([5.3 / 5])
    assert output(composites).numbers("Zn") == pytest.approx([1.5])
    composites.UnassayedGrades = ["Cu", "trace"]
    composites.UpdatePipeline()
    assert "not a number" in messages.take_error()


def test_intercepts_carry_short_waste_only_while_they_make_the_cutoff():
    depths = [(0, 2), (2, 3), (3, 4), (4, 8), (8, 9), (11, 12), (12, 13), (13, 13.5)]
    holes = hole(depths, Cu=[5, np.nan, 2, 0.2, 1.1, 1.2, 0, 9])
    found = simple.GossanSignificantIntercepts(Input=holes, Array="Cu", Cutoff=1, MaxDilution=2)
    table = output(found).columns
    assert list(zip(table["from"], table["to"])) == [(0, 4), (8, 13.5)]
    assert table["Cu"] == pytest.approx([3, 6.8 / 5.5])
    assert list(table["highest"]) == [5, 9]
    found.MinLength = 5
    assert output(found, 1).holding("from").numbers("from").tolist() == [8]


def test_a_lognormal_grade_plots_straight_with_its_cap():
    grades = 10 ** np.random.default_rng(0).normal(0.5, 0.3, 20_000)
    samples = produce(point_cloud(np.zeros((len(grades), 3)), {"Au": grades}))
    cut = simple.GossanTopCut(Input=samples, Array="Au", Method="Value", Value=20)
    plot = simple.GossanDistributionPlot(Input=cut, Array="Au")
    table = output(plot)
    x, scores, caps = (table.columns[name] for name in ("position", "All samples", "Caps"))
    assert np.polyfit(scores[np.isfinite(scores)], x[np.isfinite(scores)], 1) == pytest.approx(
        [0.3, 0.5], abs=0.01
    )
    assert 10 ** x[np.isfinite(caps)] == pytest.approx(20)
    assert ">99.9</text>" in svg_chart(table.columns, table.chart)
    plot.Kind = "Box"
    box = output(plot).columns["All samples"]
    assert 10 ** np.unique(box[np.isfinite(box)]) == pytest.approx(
        np.quantile(grades, np.linspace(0, 1, 5)), rel=0.01
    )


def test_quantiles_of_a_doubled_grade_are_double():
    grades = np.random.default_rng(0).gamma(2, size=500)
    samples = produce(point_cloud(np.zeros((500, 3)), {"a": 2 * grades, "b": grades[::-1]}))
    plot = simple.GossanDistributionPlot(
        Input=samples, Array="a", OtherArray="b", Kind="Q-Q", Scale="Linear"
    )
    x, y = (output(plot).columns[name] for name in ("position", "All samples"))
    assert y[np.isfinite(y)] == pytest.approx(2 * x[np.isfinite(y)])


def test_neighborhood_analysis_gives_the_means_of_block_kriging(scene):
    settings = {
        "Samples": scene.samples,
        "Array": "Cu",
        "Variogram": "0.1 nug + 0.4 sph(300, 300, 90)",
    }
    settings["Target"] = simple.GossanBlockModel(
        Origin=[200, 200, 100], CellSize=[50, 50, 20], CellCounts=[6, 4, 8]
    )
    table = output(simple.GossanNeighborhoodAnalysis(**settings)).columns
    kriged = output(
        simple.GossanKriging(Support="Block", Diagnostics=1, MaxNeighbors=16, **settings)
    )
    for name in ("efficiency", "slope", "negative_weights"):
        own = table[name][list(table["max_neighbors"]).index(16)]
        assert own == pytest.approx(100 * kriged.numbers(f"Cu_{name}").mean(), rel=1e-4)
    assert (np.diff(table["efficiency"]) > 0).all()
    short = output(simple.GossanNeighborhoodAnalysis(Against="Search Radius", **settings)).columns
    assert short["radius"][0] == 30
    assert short["estimated"][0] < 50 < short["estimated"][-1] == 100


def test_a_histograms_axis_shows_grades_and_no_bin_numbers(scene):
    (view,) = presentation.panels("Bar")
    statistics = simple.GossanStatistics(Input=scene.samples, Array="Cu")
    presentation.show(simple.OutputPort(statistics, 1), view)
    labels = list(view.BottomAxisLabels)[1::2]
    simple.Delete(view)
    assert len(labels) == 20
    assert all(labels)


MODEL = "0.2 nugget + 0.8 spherical(300, 200, 80; 40, -10, 0)"


@pytest.mark.parametrize(
    "settings",
    [
        {"Type": "Simple", "MaxPerHole": 3, "Support": "Block"},
        {"SearchRadii": [40, 30, 20], "MinNeighbors": 6, "LaterPasses": ["5", "2", "9"]},
        {"DomainArray": "rock", "TargetDomainArray": "true_rock", "Boundaries": "Soft"},
    ],
)
def test_the_weights_shown_at_a_block_give_krigings_estimate_there(scene, settings):
    settings = {"Samples": scene.samples, "Array": "Cu", "Variogram": MODEL, **settings}
    kriging = simple.GossanKriging(Target=scene.truth, **settings)
    shown = simple.GossanSearchEllipsoid(Target=scene.truth, Location=[410, 310, 205], **settings)
    model, chosen, taken = output(kriging), record(shown)["chosen"], output(shown, 3).columns
    (cell,) = model.grid.locate([[410, 310, 205]])
    assert chosen["estimate"] == pytest.approx(model.numbers("Cu")[cell])
    assert chosen["variance"] == pytest.approx(model.numbers("Cu_variance")[cell])
    if "Type" not in settings:
        assert taken["weight"] @ taken["Cu"] == pytest.approx(chosen["estimate"])
    search = Ellipsoid(chosen.get("search_radii", (300, 200, 80)), (40, -10, 0))
    cage, samples = (search.distance(output(shown, k).points - chosen["block"]) for k in (0, 1))
    np.testing.assert_allclose(cage, 5 if "SearchRadii" in settings else samples.max())
    assert samples.max() <= cage.max() + 1e-9


def test_a_check_of_kriging_starts_from_its_settings_in_the_panel_only(scene):
    kriging = simple.GossanKriging(Samples=scene.samples, Target=scene.grid, MaxNeighbors=9)
    shown = simple.GossanSearchEllipsoid(Samples=scene.samples, Target=kriging)
    assert (pending(shown.SMProxy, "MaxNeighbors"), shown.MaxNeighbors) == ([9], 32)


def test_swaths_of_a_domain_compare_estimates_and_a_band():
    grid = Grid(0, 10, (4, 2, 1))
    x, y, _ = grid.centers().T
    rock = Categories.of(np.where(y < 10, "ore", "waste"))
    samples = produce(point_cloud(grid.centers(), {"Cu": x + 100 * (y > 10), "rock": rock}))
    model = produce(block_model(grid, {"rock": rock}))
    shared = {"Samples": samples, "Array": "Cu", "DomainArray": "rock"}
    model = simple.GossanNearestNeighbor(Target=model, OutputName="Cu_NN", **shared)
    model = simple.GossanKriging(Target=model, Variogram="spherical(30)", **shared)
    drawn = {f"Cu_{k + 1}": x + k + 100 * (y > 10) for k in range(11)}
    realizations = produce(block_model(grid, {**drawn, "rock": rock}))
    swaths = simple.GossanSwathPlot(
        Model=model, Simulation=realizations, ModelArrays=["Cu", "Cu_NN"], Domain="ore", **shared
    )
    found = output(swaths).columns
    for name, rise in (("model_Cu", 0), ("model_Cu_NN", 0), ("samples", 0), ("simulated_P90", 9)):
        np.testing.assert_allclose(found[name], x[:4] + rise)


def apply_panel(proxy, *names):
    """Do what Apply does with the values that the panel holds."""
    for name in names:
        assign(proxy.SMProxy, **{name: pending(proxy.SMProxy, name)})
    proxy.UpdatePipeline()


def test_each_domains_edited_variogram_is_kept_and_serves_kriging_and_simulation(scene, messages):
    by_rock = {"Array": "Cu", "DomainArray": "rock"}
    fit = simple.GossanVariogramModel(Input=scene.samples, Domain="Stockwork", **by_rock)
    fitted = record(fit)["chosen"]["variogram"]
    table = pending(fit.SMProxy, "Structures")
    nugget = table.index("nugget") + 1
    assert str(parse_draft(table).model) == fitted
    chart = output(fit, 1).columns
    counted = chart["direction"] == "Down hole"
    assert chart["Down hole pairs"][counted].tolist() == chart["pairs"][counted].tolist() != []

    propose(fit.SMProxy, "Structures", [*table[:nugget], "0.125", *table[nugget + 1 :]])
    apply_panel(fit, "Structures")
    edited = record(fit)["chosen"]["variogram"]
    assert edited.startswith("0.125 nugget")
    propose(fit.SMProxy, "Domain", ["Shale"])
    apply_panel(fit, "DomainVariograms", "Structures", "Domain")
    assert list(fit.DomainVariograms) == ["Stockwork", edited]
    chosen = record(fit)["chosen"]
    assert chosen["variogram"] != edited

    rocks = simple.GossanNearestNeighbor(Samples=scene.samples, Target=scene.grid, Array="rock")
    used = record(simple.GossanKriging(Samples=fit, Target=rocks, **by_rock))["chosen"]
    assert (used["variogram_Stockwork"], used["variogram_Shale"]) == (edited, chosen["variogram"])
    simulated = record(simple.GossanSGS(Samples=fit, Target=rocks, **by_rock))
    twin, used = map(
        parse_variogram,
        (chosen["normal_score_twin_Stockwork"], simulated["chosen"]["variogram_Stockwork"]),
    )
    ranges = [pytest.approx(each.ellipsoid.ranges, rel=0.01) for each in used.structures]
    assert all(each.ellipsoid.ranges in ranges for each in twin.structures)
    assert len(used.structures) == len(twin.structures) + 1  # the long scale is still drawn
    assert not any("is not one of" in each for each in messages.warnings)


def test_a_histogram_has_its_shares_and_its_cap():
    values = np.repeat([1.0, 2, 10], [50, 30, 20])
    samples = produce(point_cloud(np.outer(np.arange(100), (1, 0, 0)), {"Cu": values}))
    capped = simple.GossanTopCut(Input=samples, Array="Cu", Method="Value", Value=4)
    plot = simple.GossanDistributionPlot(Input=capped, Array="Cu", Kind="Histogram", Scale="Linear")
    found = output(plot).columns
    assert set(found["All samples"][found["All samples"] > 0].round(9)) == {50, 30, 20}
    assert set(found["position"][np.isfinite(found["Caps"])]) == {4}


def test_a_nugget_typed_as_a_share_is_questioned(scene, messages):
    table = ["nugget", "30", *[""] * 6]
    output(simple.GossanVariogramModel(Input=scene.samples, Array="Cu", Structures=table))
    assert "leaves little or none of the variance" in messages.warnings[0]
