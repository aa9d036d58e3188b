"""Which locations count, and for how much: cut blocks, blanked ones, solid cells and intervals."""

import json

import numpy as np
import pytest

from gossan.algorithms.categories import Categories
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.filters import presentation, simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud, segments
from support.pipelines import fetch, produce
from support.processes import pvbatch

VEIN = 150 * 150 * 6


@pytest.fixture
def vein():
    slab = simple.Transform(Input=simple.Box(XLength=150, YLength=150, ZLength=6))
    slab.Transform.Rotate, slab.Transform.Translate = [15, 40, 25], [120, 120, 120]
    blocks = simple.GossanBlockModel(CellSize=[10] * 3, CellCounts=[24] * 3)
    return simple.GossanFlagInside(Input=blocks, Surface=slab)


def estimated(target):
    points = np.random.default_rng(0).uniform(0, 240, (60, 3))
    rocks = Categories.named(np.arange(60) % 2, ("a", "b"))
    samples = produce(point_cloud(points, {"Cu": 1 + points[:, 0] / 240, "rock": rocks}))
    with_rocks = simple.GossanNearestNeighbor(Samples=samples, Target=target, Array="rock")
    return simple.GossanInverseDistance(Samples=samples, Target=with_rocks, Array="Cu")


def weighed(model, **settings):
    settings = {"Array": "Cu", "Cutoffs": [0], "FractionArray": "fraction", **settings}
    return fetch(simple.GossanGradeTonnage(Input=model, **settings))


def test_fractions_give_the_whole_of_a_thin_vein_with_the_flags_defaults(vein, messages):
    model = estimated(vein)
    table = weighed(model, DomainArray="rock")
    assert table["volume"] == pytest.approx([VEIN], rel=0.01)
    assert any("take the values of the nearest" in each for each in messages.warnings)
    rocks = fetch(simple.GossanVolumeReport(Input=model, Array="rock", FractionArray="fraction"))
    assert rocks["mean"].sum() == pytest.approx(VEIN, rel=0.01)
    larger = simple.GossanAverageBlocks(Input=model, Array="Cu", FractionArray="fraction")
    assert weighed(larger, FractionArray="None")["volume"] == pytest.approx([VEIN], rel=0.01)
    vein.MinFraction = 0
    assert table["metal"] == pytest.approx(weighed(model)["metal"], rel=0.01)


def test_a_mask_of_the_users_own_still_holds_against_fractions(vein, messages):
    west = simple.Calculator(
        Input=estimated(vein),
        AttributeType="Cell Data",
        ResultArrayName="mask",
        Function="mask*(Cu<1.5)",
    )
    model = fetch(west)
    assert weighed(west)["volume"] == pytest.approx(
        [1000 * model.numbers("fraction")[model.mask()].sum()]
    )
    assert any("that the mask leaves out" in each for each in messages.warnings)


def test_edge_blocks_that_a_threshold_removed_are_missed_aloud(vein, messages):
    kept = simple.Threshold(
        Input=estimated(vein), Scalars=["CELLS", "mask"], LowerThreshold=1, UpperThreshold=1
    )
    assert weighed(kept)["volume"] < 0.8 * VEIN
    assert any("its volume is too low" in each for each in messages.warnings)


@pytest.fixture
def ore(scene):
    return simple.Threshold(
        Input=scene.truth, Scalars=["CELLS", "true_Cu"], LowerThreshold=0.5, UpperThreshold=100
    )


def test_points_that_resampling_blanked_are_no_zero_grades(ore, tmp_path):
    image = simple.ResampleToImage(Input=ore, SamplingDimensions=[40, 40, 40])
    found, truth = (weighed(each, Array="true_Cu", FractionArray="None") for each in (image, ore))
    assert found["tonnes"] == pytest.approx(truth["tonnes"], rel=0.1)
    assert found["grade"] == pytest.approx(truth["grade"], rel=0.05)
    rocks = fetch(simple.GossanVolumeReport(Input=image, Array="true_rock"))
    assert rocks["mean"].sum() == pytest.approx(found["volume"][0])
    simple.GossanCSVWriter(Input=image, FileName=str(tmp_path / "ore.csv")).UpdatePipeline()
    assert (
        np.nanmin(
            fetch(simple.GossanPointsReader(FileName=str(tmp_path / "ore.csv"))).numbers("true_Cu")
        )
        >= 0.5
    )


def test_samples_that_a_probe_missed_are_no_zero_grades(ore, scene):
    probed = simple.ResampleWithDataset(SourceDataArrays=ore, DestinationMesh=scene.samples)
    assert fetch(simple.GossanStatistics(Input=probed, Array="true_Cu"))["min"] >= 0.5
    nearest = simple.GossanNearestNeighbor(Samples=probed, Target=scene.grid, Array="true_Cu")
    assert fetch(nearest).numbers("true_Cu").min() >= 0.5


GHOSTS = """
import json
from gossan.filters.simple import *
import paraview.simple
from gossan.filters.core.datasets.table import Table

truth = OutputPort(GossanExampleDeposit(Holes=5, CellSize=[80, 60, 40]), 1)
cells = Threshold(Input=truth, Scalars=["CELLS", "true_Cu"], LowerThreshold=-1, UpperThreshold=99)
generator = getattr(paraview.simple, "GhostCellsGenerator", None) or paraview.simple.GhostCells
ghosted = generator(Input=cells, BuildIfRequired=0)
ghosted.UpdatePipeline()
found = {"stored": ghosted.GetDataInformation().GetNumberOfCells()}
for create, column in ((GossanGradeTonnage, "volume"), (GossanStatistics, "count")):
    table = servermanager.Fetch(create(Input=ghosted, Array="true_Cu"))
    found[column] = float(Table.of(table).columns[column][0])
print("found", json.dumps(found))
"""


def test_ghost_cells_count_once(tmp_path):
    (tmp_path / "ghosts.py").write_text(GHOSTS)
    found = json.loads(pvbatch(tmp_path / "ghosts.py", ranks=2).split("found ")[1].splitlines()[0])
    assert found.pop("stored") > 1000
    assert found == pytest.approx({"volume": 800 * 600 * 400, "count": 1000})


@pytest.mark.parametrize("method", ["Kriging", "TurningBands", "SGS", "ClassifierC"])
@pytest.mark.parametrize("convert", [simple.AppendDatasets, simple.GroupDatasets])
def test_solid_cells_get_values_on_their_cells_inside_their_mask(method, convert, scene):
    image = simple.GossanFitBlockModel(Input=scene.samples, CellSize=[60] * 3, MaskDistance=50)
    array = "rock" if method == "ClassifierC" else "Cu"
    on_image, on_solids = (
        getattr(simple, f"Gossan{method}")(Samples=scene.samples, Target=target, Array=array)
        for target in (image, convert(Input=[image]))
    )
    solids = Dataset(fetch(on_solids).vtk, on_cells=True)
    assert (solids.has_value(array) == fetch(image).mask()).all()
    if method == "Kriging":
        np.testing.assert_allclose(solids.numbers("Cu"), fetch(on_image).numbers("Cu"), 1e-5)
        volume = weighed(on_solids, FractionArray="None")["volume"]
        assert volume == pytest.approx([fetch(image).mask().sum() * 60**3], rel=0.02)


def test_a_mask_that_cannot_be_used_is_told(scene, messages):
    image = simple.GossanFitBlockModel(Input=scene.samples, CellSize=[60] * 3, MaskDistance=50)
    fetch(
        simple.GossanNearestNeighbor(
            Samples=scene.samples, Target=presentation.section(image), Array="Cu"
        )
    )
    assert "'mask' on its cells is not used" in messages.warnings[0]


def logged_holes():
    """Nine holes through a coal seam, which the middle one lacks. Grades are of whole intervals."""
    rows = []
    for hole, (x, y) in enumerate(np.array(list(np.ndindex(3, 3))) * 40.0):
        log = [(0, 45, "shale"), (45, 120, "sandstone")]
        if hole != 4:
            log = [
                (0, 35, "shale"),
                *((top, top + 5, "coal") for top in (35, 40, 45, 50)),
                (55, 120, "sandstone"),
            ]
        rows += [(hole, x, y, *interval) for interval in log]
    hole, x, y, top, bottom, rock = map(np.array, zip(*rows))
    arrays = {
        "hole": hole,
        "from": top,
        "to": bottom,
        "rock": Categories.of(rock),
        "S": 1.0 * (rock == "coal"),
    }
    return produce(segments(np.c_[x, y, -top], np.c_[x, y, -bottom], arrays))


ALONG_THE_MIDDLE = Grid((35, 35, -120), (10, 10, 0.5), (1, 1, 240))


@pytest.mark.parametrize("composited", [False, True])
@pytest.mark.parametrize("method", ["ImplicitModel", "ClassifierC"])
def test_a_rock_model_follows_the_log_along_its_whole_length(method, composited):
    holes = logged_holes()
    samples = simple.GossanComposite(Input=holes, Length=2.5) if composited else holes
    target = produce(block_model(ALONG_THE_MIDDLE))
    model = fetch(getattr(simple, f"Gossan{method}")(Samples=samples, Target=target, Array="rock"))
    logged = np.where(model.points[:, 2] > -45, "shale", "sandstone")
    assert (model.categories("rock").spelled() == logged).all()


def test_a_long_barren_interval_keeps_its_neighbours_grade_out():
    target = produce(block_model(ALONG_THE_MIDDLE))
    model = simple.GossanNearestNeighbor(
        Samples=logged_holes(), Target=target, Array="S", SearchRadii=[400, 400, 100]
    )
    assert not fetch(model).numbers("S").any()


@pytest.mark.parametrize(
    ("name", "settings"),
    [("SignedDistanceC", {"Array": "rock"}), ("CrossValidation", {"Array": "S"})],
)
def test_filters_that_keep_one_value_to_an_interval_ask_for_composites(name, settings, messages):
    fetch(getattr(simple, f"Gossan{name}")(logged_holes(), **settings))
    assert any("Composite the holes first" in each for each in messages.warnings)


def test_swapped_inputs_get_a_message(scene, messages):
    blocks = simple.GossanFitBlockModel(Input=scene.samples, CellSize=[60] * 3, MaskDistance=50)
    model = simple.GossanInverseDistance(Samples=scene.samples, Target=blocks, Array="Cu")
    fetch(simple.GossanSwathPlot(Samples=scene.samples, Model=model, Array="Cu"))
    assert not messages.warnings
    for swapped in (
        simple.GossanSwathPlot(Samples=model, Model=scene.samples, Array="Cu"),
        simple.GossanHistogramReproduction(Samples=model, Input=scene.samples, Array="Cu"),
        simple.GossanFlagInside(Input=simple.Sphere(Center=[400, 300, 200]), Surface=blocks),
    ):
        fetch(swapped)
        assert "swapped" in messages.warnings.pop(0)
        messages.warnings.clear()
    assert not fetch(
        simple.GossanClassifierC(Samples=blocks, Target=scene.samples, Array="mask")
    ).size
    assert "swapped" in messages.take_error()


@pytest.mark.parametrize("angles", [(30, 0, 0), (90, 0, 0), (45, -20, 10)])
@pytest.mark.parametrize("convert", ["Threshold", "AppendDatasets"])
def test_rotated_blocks_keep_their_volume_and_centres_as_loose_cells(angles, convert):
    grid = Grid(0, (10, 20, 5), (4, 3, 2), grid_axes(angles))
    image = produce(block_model(grid, {"Cu": np.ones(grid.size)}))
    limits = {"LowerThreshold": 0, "UpperThreshold": 2} if convert == "Threshold" else {}
    cells = getattr(simple, convert)(Input=image, **limits)
    assert weighed(cells, FractionArray="None")["volume"] == pytest.approx([24_000], rel=1e-5)
    samples = produce(point_cloud(grid.centers(), {"id": np.arange(24.0)}))
    nearest = fetch(simple.GossanNearestNeighbor(Samples=samples, Target=cells, Array="id"))
    assert nearest.holding("id").numbers("id_distance").max() < 1e-3


def test_values_on_the_corners_of_blocks_are_not_weighed_in_silence(messages):
    model = produce(block_model(Grid(0, 10, (4, 5, 5)), {"Cu": np.ones(100)}))
    weighed(simple.CellDatatoPointData(Input=model), FractionArray="None")
    assert "80% more volume" in messages.warnings[0]


@pytest.mark.parametrize("thickness", [1.5, 3, 5])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_vertical_vein_is_measured_exactly_across(thickness, axis):
    lengths = dict(zip(("XLength", "YLength"), np.roll([thickness, 40], axis)))
    slab = simple.Box(ZLength=20, Center=[*np.roll([13.3, 30], axis), 20], **lengths)
    blocks = simple.GossanBlockModel(CellSize=[10] * 3, CellCounts=[7, 6, 5])
    flagged = fetch(simple.GossanFlagInside(Input=blocks, Surface=slab, MinFraction=0))
    assert 1000 * flagged.numbers("fraction").sum() == pytest.approx(800 * thickness, rel=1e-5)
    assert (flagged.points[flagged.mask(), axis] == 15).all()
