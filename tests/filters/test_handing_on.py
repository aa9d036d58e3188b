"""Each kind of attachment, and each way of leaving samples out, through every filter that cares.

The filters are found by the option groups that they hold, so a new one is tested as it arrives.
"""

import numpy as np
import pytest

from gossan.algorithms.categories import part_of
from gossan.algorithms.covariance.text import parse_variogram
from gossan.filters import simple
from gossan.filters.core.attachments.variograms import attach_variogram
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.vtk_arrays import array_names
from gossan.filters.core.declarations.catalog import all_filters, script_name
from gossan.filters.core.declarations.groups import groups_of
from gossan.filters.core.options.conditioning import ConditioningOptions
from gossan.filters.core.options.histograms import HistogramOptions, ScoreOptions
from gossan.filters.core.options.local_field import FieldOptions
from gossan.filters.core.options.rocks import RockOptions
from gossan.filters.core.options.variograms import VariogramOptions
from support.pipelines import fetch, produce, record

MODEL = "0.25 nugget + 0.75 spherical(321)"
QUICK = {"Realizations": 2, "Folds": 2, "Ranges": [3, 2, 1], "Windows": [99], "LowestRatios": [0.5]}
QUICK.update(Events=["Layers", "Cover + Shale + Massive Sulphide", "", ""], Solids="None")


def holds(kind, group):
    return any(isinstance(each, group) for each in groups_of(kind()))


def holding(group):
    return pytest.mark.parametrize("kind", [each for each in all_filters() if holds(each, group)])


def array_for(kind):
    return "rock" if holds(kind, RockOptions) or kind.title in ("SIS", "Geological Model") else "Cu"


def run(kind, samples, scene, **settings):
    known = {each.name for each in (*kind.parameters.values(), *kind.inputs.values())}
    usual = {"Samples": samples, "Input": samples, "Array": array_for(kind), **QUICK}
    usual["Target"] = simple.GossanFitBlockModel(Input=scene.samples, CellSize=[80, 80, 60])
    usual = {name: value for name, value in usual.items() if name in known}
    return getattr(simple, script_name(kind))(**{**usual, **settings})


def west_of(samples):
    x = simple.Calculator(Input=samples, ResultArrayName="east", Function="coordsX")
    return simple.Threshold(
        Input=x, Scalars=["POINTS", "east"], LowerThreshold=0, UpperThreshold=400
    )


@holding(VariogramOptions)
def test_a_variogram_serves_its_own_array_and_no_other(kind, scene):
    array = "Cu_score" if holds(kind, ScoreOptions) else array_for(kind)
    for name, is_used in ((array, True), ("Zn", False)):
        samples = produce(attach_variogram(fetch(scene.samples), name, parse_variogram(MODEL)))
        assert (record(run(kind, samples, scene))["chosen"]["variogram"] == MODEL) == is_used


@holding(HistogramOptions)
def test_scores_serve_the_rows_that_they_were_made_from(kind, scene, messages):
    scores = simple.GossanNormalScores(Input=scene.samples, Array="Cu")
    used = "The scores in 'Cu_score' were used."
    assert used in record(run(kind, scores, scene, Decluster=0))["notes"]
    assert used not in record(run(kind, west_of(scores), scene, Decluster=0))["notes"]
    assert any("were made again" in each for each in messages.warnings)


WEIGHING = [
    each for each in all_filters() if "weight_array" in each.parameters or "Kriging" in each.title
]


@pytest.mark.parametrize("kind", [each for each in WEIGHING if each.title != "Global Kriging"])
def test_weights_serve_and_say_when_their_rows_are_gone(kind, scene, messages):
    settings = {"Type": "Simple"} if "Kriging" in kind.title else {}
    settings.update(
        {"Correlations": {"Arrays": ["Cu", "Zn"]}, "Contact Analysis": {"DomainArray": "rock"}}.get(
            kind.title, {}
        )
    )
    array = array_for(kind)
    weighted = simple.GossanDecluster(Input=scene.samples, Array=array)
    for samples, count in ((weighted, 0), (west_of(weighted), 1)):
        notes = record(run(kind, samples, scene, **settings))["notes"]
        assert f"'{array}' is weighted by '{array}_weight'." in notes
        assert sum("put Decluster after" in each for each in notes) == count


@holding(FieldOptions)
def test_a_field_on_the_samples_is_followed(kind, scene):
    data = fetch(scene.samples)
    axes = {"major_axis": [1.0, 0, 0], "minor_axis": [0, 0, 1.0]}
    samples = produce(
        data.with_arrays({name: np.tile(axis, (data.size, 1)) for name, axis in axes.items()})
    )
    assert record(run(kind, samples, scene))["chosen"]["field_from"] == "Samples"


@pytest.mark.parametrize("flag", ["mask", "vtkValidPointMask", "vtkGhostType"])
@pytest.mark.parametrize(
    "kind",
    [
        each
        for each in all_filters()
        if issubclass(each, FromSamples)
        and each.title not in ("Choose Field", "Neighborhood Analysis", "Search Ellipsoid")
    ],
)
def test_samples_that_are_left_out_do_not_reach_a_model(kind, flag, scene):
    data, array = fetch(scene.samples), array_for(kind)
    west = data.points[:, 0] < 400
    arrays = {name: data.column(name) for name in (array, "hole")}
    flags = (~west if flag == "vtkGhostType" else west).astype(np.uint8)
    flagged = point_cloud(data.points, {**arrays, flag: flags})
    alone = point_cloud(
        data.points[west], {name: part_of(each, west) for name, each in arrays.items()}
    )
    settings = {"Variogram": MODEL} if holds(kind, VariogramOptions) else {}
    found, expected = (
        fetch(run(kind, produce(each), scene, UseSampleMask=1, **settings)).numbers(array)
        for each in (flagged, alone)
    )
    np.testing.assert_allclose(found, expected, 1e-4, 1e-6)


def test_a_calibration_says_when_its_rows_are_gone(scene, messages):
    calibration = simple.GossanCalibrateC(
        Samples=scene.samples, Array="rock", Ranges=[3, 2, 1], Folds=2
    )
    calibrated = simple.OutputPort(calibration, 2)
    for samples, count in ((calibrated, 0), (west_of(calibrated), 1)):
        rocks = simple.GossanClassifierC(
            Samples=samples, Target=scene.grid, Array="rock", Method="Fixed C"
        )
        assert sum("Calibrate C worked from" in each for each in record(rocks)["notes"]) == count


def stripped(proxy, as_released):
    """Return an output without its history; or as version 0.1 saved it, with nothing else."""
    data = fetch(proxy)
    fields = data.vtk.GetFieldData()
    if not as_released:
        fields.RemoveArray("gossan_history")
        return produce(data)
    for name in array_names(fields):
        if name.startswith(("gossan_simulated", "gossan_flattening")):
            fields.RemoveArray(name)
    steps = [
        {key: step[key] for key in ("filter", "parameters", "chosen", "notes")}
        for step in data.history
    ]
    return produce(data.attach("history", steps))


@pytest.mark.parametrize("as_released", [False, True])
def test_a_simulation_hands_on_its_variogram(as_released, scene):
    grades = simple.GossanTurningBands(
        Samples=scene.samples, Target=scene.grid, Array="Cu", Variogram=MODEL
    )
    check = simple.GossanVariogramReproduction(
        Input=stripped(grades, as_released), Samples=scene.samples, Array="Cu"
    )
    assert record(check)["chosen"]["variogram"] == MODEL


def test_the_model_of_dss_is_compared_in_the_grades_units(scene):
    grades = simple.GossanDSS(
        Samples=scene.samples, Target=scene.grid, Array="Zn", Decluster=0, Realizations=1
    )
    model = record(simple.GossanVariogramReproduction(Input=grades, Array="Zn"))["chosen"][
        "variogram"
    ]
    assert parse_variogram(model).sill == pytest.approx(
        np.nanvar(fetch(scene.samples).numbers("Zn")), rel=0.1
    )


@pytest.mark.parametrize("as_released", [False, True])
def test_a_flattening_passes_from_samples_to_a_model_and_is_undone(as_released, scene):
    def plane(z):
        return simple.Plane(Origin=[-999, -999, z], Point1=[2999, -999, z], Point2=[-999, 2999, z])

    surfaces = {"Top": plane(900), "Base": plane(-100)}
    flat = simple.GossanStratigraphicCoordinates(
        Input=scene.samples, Style="Onlap", Thickness=77, **surfaces
    )
    box = simple.GossanBlockModel(Origin=[0, 0, -900], CellSize=[200] * 3, CellCounts=[5, 5, 5])
    model = simple.GossanNearestNeighbor(Samples=flat, Target=box, Array="Cu")
    undone = simple.GossanUndoStratigraphicCoordinates(
        Input=stripped(model, as_released), **surfaces
    )
    assert record(undone)["chosen"] == {"style": "Onlap", "thickness": 77}
    again = simple.GossanUndoStratigraphicCoordinates(
        Input=stripped(undone, as_released), **surfaces
    )
    assert record(again)["chosen"]["style"] == "Proportional"


@holding(ConditioningOptions)
def test_simulators_say_which_array_they_drew(kind, scene):
    drawn = fetch(run(kind, scene.samples, scene, Variogram=MODEL, OutputName="drawn"))
    assert drawn.attached("simulated_drawn")["variograms"].keys() == {""}


def test_weights_pass_to_an_array_that_is_made_from_theirs(scene):
    cut = simple.GossanTopCut(Input=scene.samples, Array="Cu")
    weighted = simple.GossanDecluster(Input=cut, Array="Cu")
    data, found = fetch(weighted), fetch(simple.GossanStatistics(Input=weighted, Array="Cu_cut"))
    known = data.has_value("Cu")
    mean = np.average(data.numbers("Cu_cut")[known], weights=data.numbers("Cu_weight")[known])
    assert found["mean"][0] == pytest.approx(mean)


def test_weights_say_when_samples_count_that_were_masked_for_them(scene, messages):
    data = fetch(scene.samples)
    masked = produce(data.with_arrays({"mask": data.points[:, 0] < 400}))
    weighted = simple.GossanDecluster(Input=masked, Array="Cu")
    for use_mask, count in ((1, 0), (0, 1)):
        fetch(simple.GossanStatistics(Input=weighted, Array="Cu", UseMask=use_mask))
        assert sum("so have no weight" in each for each in messages.warnings) == count


def test_a_change_of_coordinates_is_told_of_where_it_matters(scene, messages):
    modelled = produce(attach_variogram(fetch(scene.samples), "Cu", parse_variogram(MODEL)))
    turned = simple.Transform(Input=modelled)
    for turned.Transform.Rotate, count in (([0, 0, 0], 0), ([0, 0, 60], 1)):
        fetch(simple.GossanStatistics(Input=turned, Array="Cu"))
        assert sum("has not turned" in each for each in messages.warnings) == count
    floor = simple.Plane(Origin=[-999, -999, 50], Point1=[2999, -999, 50], Point2=[-999, 2999, 50])
    flat = simple.GossanStratigraphicCoordinates(Input=modelled, Base=floor)
    for source, count in ((flat, 0), (scene.samples, 1)):
        blocks = simple.GossanFitBlockModel(Input=source, CellSize=[99] * 3)
        fetch(simple.GossanNearestNeighbor(Samples=flat, Target=blocks, Array="Cu"))
        assert sum("Flatten both" in each for each in messages.warnings) == count
    assert any("are dropped" in each for each in messages.warnings)


def test_flattenings_on_different_surfaces_do_not_meet_in_silence(scene):
    def flattened(data, surface, z):
        plane = simple.Plane(Origin=[-999, -999, z], Point1=[2999, -999, z], Point2=[-999, 2999, z])
        return simple.GossanStratigraphicCoordinates(Input=data, **{surface: plane})

    samples = flattened(scene.samples, "Base", -100)
    for surface, z in (("Base", -100), ("Top", 200)):
        target = flattened(scene.grid, surface, z)
        notes = record(simple.GossanNearestNeighbor(Samples=samples, Target=target, Array="Cu"))
        assert ("flattened differently" in str(notes["warnings"])) == (surface == "Top")


def test_a_calculator_that_moves_samples_leaves_their_variogram_behind(scene):
    model = simple.GossanVariogramModel(Input=scene.samples, Array="Cu", Variogram=MODEL)
    swap = "iHat * coordsY + jHat * coordsX + kHat * coordsZ"
    moved = simple.Calculator(Input=model, CoordinateResults=1, Function=swap)
    kriged = simple.GossanKriging(Samples=moved, Target=scene.grid, Array="Cu")
    assert "Calculator has changed those" in str(record(kriged)["warnings"])
