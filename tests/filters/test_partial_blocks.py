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
