import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from python_calamine import CalamineWorkbook
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

from gossan.algorithms.categories import Categories
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import block_model
from support.pipelines import fetch, produce

WRITERS = {"gslib": "GSLIB", "sgems": "SGeMS", "csv": "CSV", "xlsx": "Workbook"}


def save(source, path, **settings):
    writer = getattr(simple, f"Gossan{WRITERS[path.suffix[1:]]}Writer")
    writer(Input=source, FileName=str(path), **settings).UpdatePipeline()
    return str(path)


@pytest.fixture
def source(tmp_path_factory):
    """Three realizations of `Cu`, as time steps, beside a `density` that they share."""
    folder, writer = tmp_path_factory.mktemp("steps"), vtkXMLImageDataWriter()
    paths = [str(folder / f"{step}.vti") for step in range(3)]
    for step, path in enumerate(paths):
        arrays = {"Cu": np.random.default_rng(step).random(24), "density": np.linspace(2, 3, 24)}
        writer.SetInputData(block_model(Grid(0, 10, (4, 3, 2)), arrays).vtk)
        writer.SetFileName(path)
        writer.Write()
    return simple.XMLImageDataReader(FileName=paths)


@pytest.mark.parametrize("extension", WRITERS)
@pytest.mark.parametrize("angles", [(0, 0, 0), (30, -10, 5)])
def test_a_masked_model_round_trips_at_utm_coordinates(extension, angles, tmp_path):
    grid = Grid((650_000.123, 7_750_000.456, -999), (10, 12.5, 4), (5, 4, 3), grid_axes(angles))
    mask = np.arange(60) % 7 != 3
    grades = np.where(mask, np.random.default_rng(1).lognormal(size=60), np.nan)
    rocks = Categories.of(np.where(mask, np.resize(["=1+1", "a,b", "<b>&"], 60), ""))
    source = produce(block_model(grid, {"Cu": grades, "kind": rocks, "mask": mask}))
    read = fetch(simple.GossanBlockModelReader(FileName=save(source, tmp_path / f"a.{extension}")))
    assert_allclose(read.grid.corners(), grid.corners(), atol=1e-6, rtol=0)
    assert_array_equal(read.mask(), mask)
    assert_array_equal(read.numbers("Cu"), grades)
    assert_array_equal(read.categories("kind").spelled(), rocks.spelled())


@pytest.mark.parametrize("extension", ["gslib", "sgems", "xlsx"])
def test_save_data_and_file_open_round_trip_samples(extension, scene):
    path = str(scene.folder / f"a.{extension}")
    simple.SaveData(path, scene.samples)
    read, samples = fetch(simple.OpenDataFile(path)), fetch(scene.deposit, 2)
    assert_array_equal(read.points, samples.points)
    assert_array_equal(read.categories("hole").spelled(), samples.categories("hole").spelled())


def test_a_table_keeps_a_rock_named_like_a_formula_as_text(tmp_path):
    rocks = Categories.of(["=1+1", "a,b", "a,b"])
    model = produce(block_model(Grid(0, 10, (3, 1, 1)), {"rock": rocks}))
    volumes = simple.GossanVolumeReport(Input=model, Array="rock")
    simple.GossanTableWriter(Input=volumes, FileName=str(tmp_path / "a.csv")).UpdatePipeline()
    rows = (tmp_path / "a.csv").read_text().splitlines()
    assert rows[1].startswith('"\'=1+1",1000') and rows[2].startswith('"a,b",2000')
    simple.SaveData(str(tmp_path / "a.xlsx"), volumes)
    sheet = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
    assert [row[:2] for row in sheet[1:]] == [["=1+1", 1000], ["a,b", 2000]]


def test_only_the_ticked_arrays_are_saved(scene):
    save(scene.samples, scene.folder / "a.csv", Arrays=["rock_names", "rock", "Zn"])
    assert (scene.folder / "a.csv").read_text().startswith("X,Y,Z,rock,Zn\n")


def test_save_data_keeps_paraviews_own_csv_writer_first(scene):
    writer = simple.CreateWriter(str(scene.folder / "a.csv"), scene.samples)
    assert not writer.GetXMLName().startswith("Gossan")


@pytest.mark.parametrize(
    ("extension", "last"), [("gslib", "Cu_3"), ("sgems", "Cu__real2"), ("csv", "Cu_3")]
)
def test_all_realizations_come_back_as_an_ensemble(extension, last, scene, source):
    path = save(source, scene.folder / f"a.{extension}", AllRealizations=1)
    reader = simple.GossanBlockModelReader(FileName=path)
    drawn = [fetch(source, step=step).numbers("Cu") for step in range(3)]
    assert_array_equal(fetch(reader).numbers(last), drawn[2])
    assert "density" in fetch(reader).names
    summary = fetch(simple.GossanSummarize(Input=reader, Array=last))
    assert_allclose(summary.numbers("Cu_mean"), np.mean(drawn, axis=0), rtol=1e-6)


def test_the_realization_shown_is_saved_even_after_saving_all(scene, source):
    shown = fetch(source, step=1).numbers("Cu")
    save(source, scene.folder / "all.gslib", AllRealizations=1)
    path = save(source, scene.folder / "one.gslib", Arrays=["Cu"])
    assert_array_equal(np.loadtxt(path, skiprows=3), shown)


def test_a_script_can_ask_for_each_realization_in_turn(scene, source):
    path = scene.folder / "a.gslib"
    writer = simple.GossanGSLIBWriter(Input=source, FileName=str(path), Arrays=["Cu"])
    for step in (2, 0):
        writer.UpdatePipeline(step)
        assert_array_equal(np.loadtxt(path, skiprows=3), fetch(source, step=step).numbers("Cu"))


def test_a_failure_after_the_first_realization_leaves_the_earlier_file(scene, source, messages):
    rich = simple.Threshold(Input=source, Scalars=["CELLS", "Cu"])
    rich.LowerThreshold, rich.UpperThreshold = 0.5, 99
    (scene.folder / "a.csv").write_text("earlier")
    save(rich, scene.folder / "a.csv", AllRealizations=1)
    assert "different places" in messages.take_error()
    assert [each.read_text() for each in scene.folder.iterdir()] == ["earlier"]
