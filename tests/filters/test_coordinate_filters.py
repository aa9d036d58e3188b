"""Unfolding, stratigraphic coordinates and depth conversion in ParaView."""

import numpy as np
import pytest

from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.synthetic.deposit import Deposit
from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from support.pipelines import fetch, produce, raw_output, record

GRID = Grid((-40, 0, 0), 4.0, (20, 10, 10))
CENTERS = GRID.centers()
ARCH = abs(np.hypot(CENTERS[:, 0], CENTERS[:, 2]) - 30) < 6
SAMPLED = np.flatnonzero(ARCH)[::-7]


def arch_as(form):
    model = produce(block_model(GRID, {"mask": ARCH}))
    if form == "centroids":
        return produce(point_cloud(CENTERS[ARCH]))
    if form == "masked":
        return model
    return simple.Threshold(
        Input=model, Scalars=["CELLS", "mask"], LowerThreshold=1, UpperThreshold=1
    )


def arch_samples():
    return produce(point_cloud(CENTERS[SAMPLED], {"grade": np.sqrt(SAMPLED)}))


def plane(level, rise=0.0):
    return simple.Plane(
        Origin=[-40, 0, level], Point1=[40, 0, level + rise], Point2=[-40, 40, level]
    )


@pytest.mark.parametrize("form", ["masked", "thresholded", "centroids"])
def test_refolded_realizations_honour_the_samples_in_their_own_blocks(form):
    body = arch_as(form)
    unfolded = simple.GossanUnfold(Samples=arch_samples(), Body=body)
    assert fetch(unfolded).numbers("grade") == pytest.approx(np.sqrt(SAMPLED))
    assert abs(fetch(unfolded, 1).points[:, 2]).max() < 9
    flat = simple.GossanSGS(
        Samples=unfolded, Target=simple.OutputPort(unfolded, 1), Array="grade", Variogram="sph(30)"
    )
    refolded = simple.GossanRefold(Input=flat, Target=body)
    first, second = (fetch(refolded, step=k).holding("grade").numbers("grade") for k in (0, 1))
    if form == "masked":
        assert np.isnan(first[~ARCH]).all()
        first, second = first[ARCH], second[ARCH]
    assert first[::-7] == pytest.approx(np.sqrt(SAMPLED), rel=1e-3)
    assert second[::-7] == pytest.approx(np.sqrt(SAMPLED), rel=1e-3)
    assert np.mean(first != second) > 0.7


def test_unfolding_on_a_supplied_plane_only_shifts():
    unfolded = simple.GossanUnfold(
        Samples=arch_samples(), Body=arch_as("masked"), Surface=plane(10), Nodes=300
    )
    shifts = fetch(unfolded).points - CENTERS[SAMPLED]
    assert np.ptp(shifts, axis=0).max() < 0.05
    assert shifts[:, 2] == pytest.approx(-10, abs=0.01)


def test_a_wireframe_is_no_body(messages):
    simple.GossanUnfold(Samples=arch_samples(), Body=simple.Sphere(Radius=30)).UpdatePipeline()
    assert "Flag Inside" in messages.take_error()


def test_the_inverse_follows_the_settings_upstream():
    surfaces = {"Top": plane(20, 16), "Base": plane(4)}
    flat = simple.GossanStratigraphicCoordinates(
        Input=arch_samples(), Style="Onlap", Thickness=7, **surfaces
    )
    restored = fetch(simple.GossanUndoStratigraphicCoordinates(Input=flat, **surfaces))
    x, _, z = CENTERS[SAMPLED].T
    assert fetch(flat).points[:, 2] == pytest.approx(7 + z - (28 + x / 5))
    assert restored.points == pytest.approx(CENTERS[SAMPLED])
    assert restored.mask("in_layer").tolist() == ((z >= 4) & (z <= 28 + x / 5)).tolist()


def test_a_turned_grid_at_utm_coordinates_is_warped_with_its_arrays():
    grid = Grid.around([[654_200.1, 7_443_400.1, 0], [654_260, 7_443_470, 9]], 10, (30, 0, 0))
    corners = grid.corners()[::2]
    picks = np.column_stack([corners[:, :2], 100 + 0.1 * (corners[:, 0] - 654_200)])
    model = produce(block_model(grid, {"number": np.arange(grid.size)}))
    undone = simple.GossanUndoStratigraphicCoordinates(
        Input=model, Base=produce(point_cloud(picks))
    )
    cells, wanted = Dataset(raw_output(undone), on_cells=True), grid.centers()
    wanted[:, 2] += 100 + 0.1 * (wanted[:, 0] - 654_200)
    assert abs(cells.points - wanted).max() < 1e-3
    assert cells.values("number").tolist() == list(range(grid.size))


def test_picks_from_intervals_lie_on_the_true_contact(scene):
    picks = simple.GossanPickContacts(
        Input=scene.drillholes, Array="rock", Unit="Massive Sulphide", Contact="Base"
    )
    from_samples = simple.GossanPickContacts(
        Input=scene.samples, Array="rock", Unit="Massive Sulphide", Contact="Base"
    )
    assert abs(Deposit().at(fetch(picks).points).height).max() < 8  # samples are 10 long
    assert fetch(picks).points == pytest.approx(fetch(from_samples).points, abs=0.05)


def test_slowness_in_metres_is_recognised_and_nulls_are_counted(messages):
    logs = point_cloud(np.eye(3), {"DT": np.array([400, -999.25, 250])})
    source = produce(logs.attach("units", {"DT": "US/M"}))
    velocity = fetch(simple.GossanSlownessToVelocity(Input=source, Array="DT")).numbers("velocity")
    assert velocity == pytest.approx([2500, np.nan, 4000], nan_ok=True)
    assert "1 values of 'DT' lie outside" in messages.warnings[0]


@pytest.mark.parametrize(("heights", "bottom"), [("Above Horizon", 0), ("Elevations", 2000)])
def test_columns_run_from_the_horizon_through_the_fill_to_the_datum(heights, bottom):
    grid = Grid((-40, 0, bottom - 20), (40, 40, 20), (2, 1, 12))
    speeds = np.where(grid.centers()[:, 2] < bottom, 500.0, 3000.0)
    means = simple.GossanColumnMeans(
        Input=produce(block_model(grid, {"velocity": speeds})),
        Horizon=plane(2000),
        Topography=plane(2150),
        Array="velocity",
        Heights=heights,
        ToDatum=1,
        Datum=2200,
    )
    assert fetch(means).numbers("velocity") == pytest.approx(3111.1, abs=0.05)


def test_worked_depths():
    grid = Grid(0, 50, (3, 1, 1))
    velocity = block_model(grid, {"velocity": np.array([3200.0, 3220, 3200])})
    times = block_model(Grid(0, 100, (1, 1, 1)), {"time": np.array([120.0])})
    depth = simple.GossanTimeToDepth(
        Input=produce(velocity),
        Times=produce(times),
        Array="velocity",
        TimeArray="time",
        Datum=2200,
        TimeError=2,
    )
    found = fetch(depth)
    assert found.numbers("depth") == pytest.approx([192, 193.2, np.nan], nan_ok=True)
    assert found.numbers("elevation")[0] == pytest.approx(2008)
    assert found.numbers("depth_error_from_time")[0] == pytest.approx(3.2)


def test_logs_give_depths_whose_prediction_interval_holds_the_truth():
    logs = simple.GossanExampleLogs(Spacing=4)
    times = simple.OutputPort(logs, 1)
    roof = simple.GossanPickContacts(Input=logs, Array="rock", Unit="Coal")
    sonic = simple.GossanSlownessToVelocity(Input=logs, Array="slowness")
    velocity = simple.GossanTurningBands(
        Samples=simple.GossanStratigraphicCoordinates(Input=sonic, Top=roof),
        Target=simple.GossanBlockModel(CellSize=[300, 300, 5], CellCounts=[10, 10, 46]),
        Array="velocity",
        Variogram="0.6 spherical(700, 700, 14) + 0.4 spherical(1600, 1600, 110)",
        Realizations=12,
    )
    surfaces = {"Horizon": roof, "Topography": simple.OutputPort(logs, 2)}
    means = simple.GossanColumnMeans(
        Input=velocity, Array="velocity", ToDatum=1, Datum=2200, **surfaces
    )
    depth = simple.GossanTimeToDepth(
        Input=means, Times=times, Array="velocity", TimeArray="two_way_time"
    )
    found = fetch(simple.GossanUncertaintyIntervals(Input=depth, Array="depth"))
    assert record(means)["chosen"] == {"mean": "Harmonic", "heights": "Above Horizon"}
    truth = fetch(logs, 1).numbers("true_depth").reshape(30, 30)[1::3, 1::3].ravel()
    errors = abs(found.numbers("depth_mean") - truth)
    assert errors.mean() < 0.03 * truth.mean()
    assert np.mean(errors < found.numbers("depth_prediction_half_width")) > 0.85
    assert np.mean(errors < found.numbers("depth_mean_confidence_half_width")) < 0.7


def test_column_means_follow_a_new_variogram_of_the_flattening():
    picks = produce(point_cloud([[-40, 0, 0], [40, 0, 9], [-40, 40, 7], [40, 40, -8], [0, 9, 15]]))
    flat = simple.GossanStratigraphicCoordinates(Input=arch_samples(), Base=picks)
    model = simple.GossanNearestNeighbor(
        Samples=flat, Target=produce(block_model(GRID)), Array="grade"
    )
    settings = {"Input": model, "Horizon": picks, "Topography": plane(25), "Array": "grade"}
    means = simple.GossanColumnMeans(**settings)
    before = fetch(means).numbers("thickness")
    flat.Variogram = "spherical(10)"
    after = fetch(means).numbers("thickness")
    assert abs(after - before).max() > 1
    assert after == pytest.approx(fetch(simple.GossanColumnMeans(**settings)).numbers("thickness"))
