import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.categories import Categories
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.sample_arrays import hole_labels
from support.pipelines import fetch, produce, record
from support.public_data import public


@pytest.fixture
def hole():
    """Eight samples down one hole: a gap in the assays, and a sample with no rock."""
    arrays = {
        "Cu": np.array([1.0, 1.0, 2.0, 20.0, 0.2, np.nan, 0.4, 3.4]),
        "rock": Categories.of(["ore"] * 4 + ["waste"] * 3 + [""]),
    }
    return produce(point_cloud(np.outer(np.arange(8), (0, 0, -2)), arrays))


def test_least_mean_is_gslibs_and_its_weights_travel_downstream():
    rows = np.loadtxt(public("gslib/cluster.dat"), skiprows=7)
    declustered = simple.GossanDecluster(
        Input=produce(point_cloud(rows[:, :3] * (1, 1, 0), {"v": rows[:, 2]})),
        Array="v",
        Method="Least Mean",
        ScanRange=[1, 25],
        ScanSizes=25,
        Origins=5,
    )
    scan = fetch(declustered, 1)
    assert_allclose(
        scan["mean"], np.loadtxt(public("gslib/declus.sum"), skiprows=4)[:, 1], atol=6e-4
    )
    assert scan["cell_size"][np.isfinite(scan["chosen"])] == [5]
    statistics = simple.GossanStatistics(Input=declustered, Array="v")
    assert fetch(statistics)["mean"] == pytest.approx([2.524], abs=5e-4)
    scores = fetch(simple.GossanNormalScores(Input=declustered, Array="v"))
    assert abs(np.average(scores.numbers("v_score"), weights=scores.numbers("v_weight"))) < 0.01
    assert scores.numbers("v_score").mean() > 0.2


def test_statistics_count_samples_of_no_domain_only_among_all(hole):
    statistics = simple.GossanStatistics(Input=hole, Array="Cu", DomainArray="rock")
    summary = fetch(statistics)
    assert summary["domain"].tolist() == ["All samples", "ore", "waste"]
    assert_array_equal(summary["count"], [7, 4, 2])
    assert_allclose(summary["mean"], [4, 6, 0.3])
    assert fetch(statistics, 1)["ore"].sum() == pytest.approx(100)
    assert fetch(statistics, 2)["waste"][[0, -1]].tolist() == [50, 100]


def test_top_cut_by_domain(hole):
    cut = simple.GossanTopCut(
        Input=hole, Array="Cu", Method="Value", Value=3, DomainArray="rock", DomainCuts=["ore", "8"]
    )
    assert_array_equal(fetch(cut).numbers("Cu_cut"), [1, 1, 2, 8, 0.2, np.nan, 0.4, 3])
    assert_allclose(fetch(cut, 2)["metal_lost"], [100 * 12.4 / 28, 50, 0], atol=1e-9)


def test_merged_categories_become_indicators(hole):
    merged = simple.GossanMergeCategories(Input=hole, Array="rock", Groups=["rich", "o*"])
    coded = fetch(simple.GossanIndicators(Input=merged, Array="rock_merged"))
    assert_array_equal(coded.numbers("rock_merged_is_rich"), [1, 1, 1, 1, 0, 0, 0, np.nan])
    above = fetch(simple.GossanIndicators(Input=hole, Array="Cu", Thresholds=[1]))
    assert_array_equal(above.numbers("Cu_above_1"), [0, 0, 1, 1, 0, np.nan, 0, 1])


def test_scores_on_another_dataset_go_back_by_the_samples_table(hole):
    scores = simple.GossanNormalScores(Input=hole, Array="Cu", UpperTail="Extend", Highest=30)
    model = produce(point_cloud(np.eye(3), {"y": np.array([-9.0, 0.0, 9.0])}))
    back = simple.GossanBackTransform(Input=model, Samples=scores, Array="y", OriginalArray="Cu")
    assert_allclose(fetch(back).numbers("Cu"), [0.2, 1, 30], atol=1e-5)


def test_contact_analysis_puts_the_richest_domain_on_the_left(hole):
    contact = simple.GossanContactAnalysis(
        Input=hole, Array="Cu", DomainArray="rock", BinWidth=2, Bins=2
    )
    assert_array_equal(fetch(contact)["ore"], [2, 20, np.nan, np.nan])
    assert_array_equal(fetch(contact)["waste"], [np.nan, np.nan, 0.2, np.nan])


def test_correlations_find_the_grades_themselves(scene):
    correlations = simple.GossanCorrelations(Input=scene.samples)
    samples = fetch(scene.deposit, 2)
    assert record(correlations)["chosen"]["arrays"] == ["Cu", "Zn", "density"]
    expected = np.corrcoef(samples.numbers("Cu"), samples.numbers("Zn"))[0, 1]
    assert fetch(correlations)["pearson"][0] == pytest.approx(expected)


def test_correlations_pass_over_the_lengths_and_fractions_of_composites(scene):
    composites = simple.GossanComposite(Input=scene.drillholes, Length=20)
    correlations = simple.GossanCorrelations(Input=composites)
    assert record(correlations)["chosen"]["arrays"] == ["Cu", "Zn", "density"]


def test_the_hole_that_a_reader_was_given_outranks_a_usual_heading():
    arrays = {"WELL": np.array([5, 5, 5]), "hole": np.array([7, 7, 9])}
    assert hole_labels(point_cloud(np.eye(3), arrays)).tolist() == [0, 0, 1]
