import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.results.average_blocks import AverageBlocks
from gossan.filters.results.grade_tonnage import GradeTonnage
from gossan.filters.results.summarize import Summarize
from gossan.filters.results.variance_split import VarianceSplit
from gossan.filters.results.volume_report import VolumeReport
from support.pipelines import fetch
from support.replay import Replay, columns, replayed, row_of_cells


def test_grades_are_summarized_inside_the_mask():
    grades = replayed("Cu", [[1.0, 0, 5], [3.0, 0, 5]], mask=np.array([1, 1, 0]))
    summary = Dataset.of(Summarize(input=grades, array="Cu", cutoffs=[3]).output())
    expected = {
        "mean": [2, 0],
        "std": [1, 0],
        "cv": [0.5, np.nan],
        "p10": [1.2, 0],
        "p_above_3": [0.5, 0],
    }
    for name, values in expected.items():
        assert_allclose(summary.numbers(f"Cu_{name}"), [*values, np.nan])
    assert {"mask", "Cu", "Cu_percentile_error"} & set(summary.names) == {"mask"}


def test_approximate_percentiles_come_with_their_error():
    values = np.random.default_rng(0).normal(size=(60, 50))
    summarize = Summarize(
        input=replayed("Cu", values), array="Cu", percentile_memory=0, percentile_disk=0
    )
    summary = Dataset.of(summarize.output())
    errors = np.abs(summary.numbers("Cu_p90") - np.percentile(values, 90, axis=0))
    assert errors.max() > 0.01
    assert (errors <= summary.numbers("Cu_percentile_error") + 1e-6).all()


def test_percentiles_are_exact_from_disk_without_memory():
    values = np.random.default_rng(0).normal(size=(60, 50))
    summarize = Summarize(input=replayed("Cu", values), array="Cu", percentile_memory=0)
    summary = Dataset.of(summarize.output())
    assert summary.numbers("Cu_p90") == pytest.approx(np.percentile(values, 90, axis=0), 1e-6)
    assert "Cu_percentile_error" not in summary.names


def test_a_single_precision_grade_passes_a_cutoff_that_equals_it():
    values = np.float32([[0.7, 0.69]] * 2)
    summarize = Summarize(input=replayed("Cu", values), array="Cu", cutoffs=[0.7])
    assert Dataset.of(summarize.output()).numbers("Cu_p_above_0.7").tolist() == [1, 0]


def test_rocks_keep_their_codes_and_arrays_of_one_realization_go():
    legend = {2: "ore", 5: "waste", 9: "dyke"}
    steps = Replay(
        row_of_cells(rock=Categories.of(codes, legend), draw=np.full(3, codes[0]))
        for codes in ([2, 5, -1], [5, 5, -1])
    )
    summary = Dataset.of(Summarize(input=steps, array="rock").output())
    assert summary.values("rock_mode").tolist() == [2, 5, -1]
    assert summary.categories("rock_mode").names == ("ore", "waste", "dyke")
    assert_allclose(summary.numbers("rock_entropy"), [0.6309, 0, np.nan], atol=5e-5)
    assert_array_equal(summary.numbers("rock_p_ore"), [0.5, 0, np.nan])
    assert "draw" not in summary.names


def test_realizations_at_other_locations_are_refused():
    steps = Replay(point_cloud(np.full((2, 3), k), {"Cu": np.ones(2)}) for k in (0, 1))
    with pytest.raises(InputError, match="Realization 1 has other cells"):
        Summarize(input=steps, array="Cu").output()


def test_volume_percentiles_run_from_low_to_high():
    rocks = [["ore"] * count + ["waste"] * (10 - count) + [""] for count in range(11)]
    report = VolumeReport(input=replayed("rock", rocks, cell_size=(1, 2, 3)), array="rock")
    table = columns(report)
    assert table["category"].tolist() == ["ore", "waste"]
    assert_allclose([table[name][0] for name in ("P10", "P50", "P90")], [6, 30, 54])
    assert_allclose(columns(report, 1)["volume_waste"], np.arange(60, -1, -6))


def test_unstructured_cells_are_measured_and_points_need_a_volume(scene, messages):
    cells = simple.Tetrahedralize(Input=scene.truth)
    whole, split = (
        fetch(simple.GossanVolumeReport(Input=each, Array="true_rock"))["P50"]
        for each in (scene.truth, cells)
    )
    assert_allclose(split, whole)
    assert whole.sum() == 800 * 600 * 400
    report = simple.GossanVolumeReport(Input=scene.samples, Array="rock")
    report.UpdatePipeline()
    assert "Block Volume" in messages.take_error()
    report.BlockVolume = 2
    assert fetch(report)["P50"].sum() == 2 * fetch(scene.deposit, 2).size


def test_averaging_conserves_tonnes_and_metal_in_every_realization():
    random, grid = np.random.default_rng(3), Grid((5e5, 7.75e6, 0), (2, 3, 4), (7, 5, 3))
    mask = random.random(grid.size) < 0.7
    steps = Replay(
        block_model(grid, {"Cu": grade, "density": 2.5 + grade, "mask": mask})
        for grade in random.lognormal(size=(3, grid.size))
    )
    settings = {"array": "Cu", "density_array": "density"}
    blocks = AverageBlocks(input=steps, cells_per_block=(3, 2, 9), **settings)
    assert Dataset.of(blocks.output()).grid == Grid(grid.origin, (6, 6, 12), (3, 3, 1))
    fine, coarse = (
        columns(GradeTonnage(input=each, cutoffs=[0], **settings), 2) for each in (steps, blocks)
    )
    assert len(set(coarse["metal"])) == 3
    for name in ("volume", "tonnes", "metal"):
        assert_allclose(coarse[name], fine[name])


def test_blocks_take_the_majority_rock():
    cells = row_of_cells(rock=np.array(["b", "a", "b", "", "", "", "a"]))
    blocks = Dataset.of(AverageBlocks(input=cells, array="rock", cells_per_block=3).output())
    assert blocks.categories("rock").spelled().tolist() == ["b", "", "a"]
    assert_allclose(blocks.numbers("filled_fraction"), [1, 0, 1 / 3])


def test_blocks_weigh_cells_by_the_fraction_that_counts():
    cells = row_of_cells(Cu=np.array([1.0, 4.0]), fraction=np.array([1.0, 0.5]))
    average = AverageBlocks(input=cells, array="Cu", fraction_array="fraction")
    blocks = Dataset.of(average.output())
    assert (blocks.numbers("Cu")[0], blocks.numbers("filled_fraction")[0]) == (2, 0.75)


def test_a_few_numbered_arrays_are_realizations_only_with_a_warning(messages):
    Summarize(input=row_of_cells(Au_1=np.ones(2), Au_2=np.zeros(2)), array="Au_1").output()
    assert "Au_1 to Au_2 were taken as realizations" in messages.warnings[0]


def nested(geology_std, groups=30, size=2):
    random = np.random.default_rng(4)
    values = geology_std * random.normal(size=(groups, 1, 300))
    values = values + random.normal(size=(groups, size, 300))
    return values, Replay(
        row_of_cells(Cu=each).attach("domain_realization", group)
        for group, members in enumerate(values)
        for each in members
    )


def test_the_plain_split_is_the_law_of_total_variance():
    values, steps = nested(1.0, 4, 3)
    split = Dataset.of(VarianceSplit(input=steps, array="Cu", unbiased=False).output())
    assert_allclose(split.numbers("Cu_geology_variance"), values.mean(axis=1).var(axis=0))
    assert_allclose(split.numbers("Cu_grade_variance"), values.var(axis=1).mean(axis=0))


@pytest.mark.parametrize(("geology_std", "share"), [(0, 0), (1, 0.5), (2, 0.8)])
def test_the_split_recovers_the_true_share_from_two_realizations_a_domain(geology_std, share):
    table = columns(VarianceSplit(input=nested(geology_std)[1], array="Cu"), 1)
    assert table["geology_share"][0] == pytest.approx(share, abs=0.03)


def test_the_split_needs_nested_realizations():
    with pytest.raises(InputError, match="not nested"):
        VarianceSplit(input=replayed("Cu", np.eye(4)), array="Cu").output()
    with pytest.raises(InputError, match="4 grade realizations in 4 domain"):
        VarianceSplit(input=nested(1, 4, 1)[1], array="Cu").output()
