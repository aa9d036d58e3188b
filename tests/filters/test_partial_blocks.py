"""Blocks that several surfaces cut, or that were averaged, thresholded or joined."""

import numpy as np
import pytest

from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from support.pipelines import fetch, produce

AREA = 30 * 60  # of the model, which is 70 high


def model(origin=0, angles=(0, 0, 0), **arrays):
    grid = Grid(origin, 10, (3, 6, 7), grid_axes(angles))
    filled = {name: np.broadcast_to(value, grid.size) * 1.0 for name, value in arrays.items()}
    return produce(block_model(grid, {"Cu": np.ones(grid.size), **filled}))


def level(z):
    return simple.Plane(Origin=[-99, -99, z], Point1=[199, -99, z], Point2=[-99, 199, z])


def below(blocks, z, **settings):
    return simple.GossanFlagBelow(Input=blocks, Surface=level(z), **{"MinFraction": 0, **settings})


def wall(west, east):
    return simple.Box(
        XLength=east - west, YLength=300, ZLength=300, Center=[(west + east) / 2, 0, 0]
    )


def volume(blocks, **settings):
    report = simple.GossanGradeTonnage(Input=blocks, Array="Cu", Cutoffs=[0], **settings)
    return fetch(report)["volume"][0]


def weighed(blocks):
    return volume(blocks, FractionArray="fraction")


@pytest.mark.parametrize(("floor", "roof"), [(33, 34.5), (38, 41), (12, 57)])
def test_a_seam_has_the_volume_between_its_floor_and_its_roof(floor, roof, messages):
    for seam in (
        below(below(model(), roof), floor, Invert=1),
        below(below(model(), floor, Invert=1), roof),
        below(below(below(model(), roof + 1), roof), floor, Invert=1),
    ):
        assert weighed(seam) == pytest.approx(AREA * (roof - floor))
    assert not messages.warnings


def test_a_seam_that_pinches_out_keeps_nothing():
    assert not fetch(below(below(model(), 33), 37, Invert=1)).mask().any()


def test_solids_that_cut_the_same_cells_say_how_wrong_the_volume_may_be(messages):
    first = simple.GossanFlagInside(Input=model(), Surface=wall(-5, 14), MinFraction=0)
    fetch(simple.GossanFlagInside(Input=first, Surface=wall(-5, 16), MinFraction=0))
    assert "may be wrong by up to 32%" in messages.warnings[0]  # from 0 to 4 m, beside 12.4


def test_whole_cells_that_overstate_a_vein_get_a_warning(messages):
    fetch(simple.GossanFlagInside(Input=model(), Surface=wall(12, 19)))
    assert "143% of the flagged volume" in messages.warnings[0]


@pytest.mark.parametrize("angles", [(0, 0, 0), (35, 0, 0)])
def test_blocks_are_measured_after_a_threshold_too(angles):
    blocks = model(angles=angles, row=np.arange(126) % 3)
    kept = simple.Threshold(Input=blocks, Scalars=["CELLS", "row"], LowerThreshold=1)
    kept.UpperThreshold = 2
    assert weighed(below(kept, 43)) == pytest.approx(AREA * 43 * 2 / 3)


def test_cells_of_other_shapes_are_flagged_whole_with_a_warning(messages):
    fetch(below(simple.Tetrahedralize(Input=model()), 43))
    assert "flagged whole" in messages.warnings[0]


def test_a_flag_after_averaging_counts_only_what_was_filled():
    larger = simple.GossanAverageBlocks(Input=model(), Array="Cu", CellsPerBlock=[2, 2, 1])
    assert weighed(below(larger, 43)) == pytest.approx(AREA * 43)


def test_a_model_without_a_mask_is_whole_beside_one_with_a_mask():
    both = simple.GroupDatasets(Input=[below(model(), 20), model((30, 0, 0))])
    assert volume(both) == weighed(both) == pytest.approx(AREA * (20 + 70))


def test_a_mask_that_is_lost_on_the_way_is_missed_aloud(messages):
    masked = below(model(), 20, MinFraction=0.5)
    cut = simple.Threshold(Input=masked, Scalars=["CELLS", "mask"], LowerThreshold=1)
    cut.UpperThreshold = 1
    assert volume(simple.PassArrays(Input=cut, CellDataArrays=["Cu"])) == pytest.approx(AREA * 20)
    assert not messages.warnings
    volume(simple.AppendDatasets(Input=[masked, model((30, 0, 0))]))
    assert "has lost its 'mask'" in messages.warnings[0]


@pytest.mark.parametrize(("name", "value"), [("fraction", 0.4), ("FILLVOL", 0.4), ("VOLUME", 400)])
def test_an_imported_models_partial_blocks_are_not_passed_over(name, value, messages):
    volume(model(**{name: value}))
    assert f"'{name}'" in messages.warnings[0]


def test_a_fraction_may_be_in_per_cent():
    assert volume(model(Ore_pct=40), FractionArray="Ore_pct") == pytest.approx(AREA * 70 * 0.4)


@pytest.mark.parametrize(
    ("name", "coordinates", "cubic_metres"),
    [("Volume (ft3)", "m", 0.3048**3), ("vol_m3", "ft", 1), ("Volume_yd3", "", 0.9144**3)],
)
def test_a_volume_array_is_read_in_its_own_unit(name, coordinates, cubic_metres):
    blocks = point_cloud(np.eye(3), {"Cu": np.ones(3), name: np.full(3, 100.0)})
    source = produce(blocks.with_units({}, coordinates))
    report = simple.GossanGradeTonnage(Input=source, Array="Cu", Cutoffs=[0], VolumeArray=name)
    assert fetch(report)["tonnes"] == pytest.approx([300 * cubic_metres * 2.7])


@pytest.mark.parametrize("route", ["threshold", "csv"])
def test_a_seam_that_loses_its_edge_blocks_on_the_way_is_warned_of(route, tmp_path, messages):
    seam = below(below(model(), 43, MinFraction=0.5), 33, Invert=1, MinFraction=0.5)
    assert weighed(seam) == pytest.approx(AREA * 10)
    messages.warnings.clear()
    if route == "csv":
        simple.GossanCSVWriter(Input=seam, FileName=str(tmp_path / "seam.csv")).UpdatePipeline()
    else:
        kept = simple.Threshold(
            Input=seam, Scalars=["CELLS", "mask"], LowerThreshold=1, UpperThreshold=1
        )
        assert weighed(kept) == pytest.approx(AREA * 7)
    (warning,) = messages.warnings
    assert "30%" in warning


def test_a_fraction_counts_once_in_averaged_blocks(messages):
    larger = simple.GossanAverageBlocks(
        Input=below(model(), 33),
        Array="Cu",
        CellsPerBlock=[1, 2, 1],
        FractionArray="fraction",
        OtherArrays=["fraction"],
    )
    assert "fraction" not in fetch(larger).names
    assert volume(larger) == pytest.approx(AREA * 33)
    assert "is not averaged" in messages.warnings[0]


def test_blocks_that_were_appended_twice_are_warned_of(messages):
    blocks = model(rank=np.arange(126))
    low, high, both = (
        simple.Threshold(
            Input=blocks, Scalars=["CELLS", "rank"], LowerThreshold=least, UpperThreshold=most
        )
        for least, most in ((0, 49), (50, 125), (40, 125))
    )
    assert volume(simple.AppendDatasets(Input=[low, high])) == pytest.approx(AREA * 70)
    assert not messages.warnings
    volume(simple.AppendDatasets(Input=[low, both]))
    assert "10 of 136 blocks lie on others" in messages.warnings[0]


def test_a_rotated_model_is_clipped_rightly_or_refused(messages):
    def clipped(source):
        clip = simple.Clip(Input=source)
        clip.ClipType.Origin, clip.ClipType.Normal = [0, 0, 0], [0, 1, 0]
        return simple.GossanGradeTonnage(Input=clip, Array="Cu", Cutoffs=[0])

    blocks, below_the_axis = model(angles=(30, 0, 0)), 70 * 30**2 / 2 * np.tan(np.radians(30))
    solids = simple.AppendDatasets(Input=[blocks])
    assert fetch(clipped(solids))["volume"] == pytest.approx([below_the_axis], rel=1e-4)
    direct = clipped(blocks)
    direct.UpdatePipeline()
    if messages.errors:
        assert "Clip has ignored the rotation" in messages.errors.pop()
    else:
        assert fetch(direct)["volume"] == pytest.approx([below_the_axis], rel=1e-4)


def test_a_layer_that_was_given_no_thickness_is_warned_of(messages):
    bench = produce(point_cloud(np.array([[0, 0, 0], [90, 70, 0.0]]), {"Cu": np.ones(2)}))
    for thickness, count in ((6, 0), (0, 1)):
        grid = simple.GossanFitBlockModel(Input=bench, CellSize=[10, 10, thickness])
        volume(simple.GossanNearestNeighbor(Samples=bench, Target=grid, Array="Cu"))
        assert sum("is arbitrary" in each for each in messages.warnings) == count
