from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gossan.filters import simple
from gossan.filters.examples import data as examples
from support.foreign_files import write_datamine, write_omf
from support.pipelines import fetch, record
from support.public_data import public

DEPOSITS = {
    "wolfpass/Wolfpass_{}.csv": (["WP_lith", "WP_assay"], "CU_pct", 15_182.607, 55),
    "babbitt/{}_BABBITT.csv": (["assay"], "CU", 76_059.760, 399),
}
POINTS = np.array([[0.0, 0, 0], [10, 0, 0], [0, 10, 0], [10, 10, 5]])


def metal(data, name, length):
    return np.nansum(data.numbers(name) * length)


@pytest.mark.parametrize("pattern", DEPOSITS)
def test_public_deposits_load_with_defaults_and_keep_their_metal(pattern):
    tables, copper, total, count = DEPOSITS[pattern]
    collar, survey, *intervals = (
        str(public(pattern.format(each))) for each in ["collar", "survey", *tables]
    )
    holes = simple.GossanDrillholes(CollarFile=collar, SurveyFile=survey, IntervalFiles=intervals)
    lines = fetch(holes).holding(copper)
    assert lines.categories("hole").count == count
    assert set(fetch(holes, 1)["problem"]) == {"Shared collar"}
    lengths = lines.numbers("to") - lines.numbers("from")
    numeric = [name for name in lines.names[:-3] if not lines.is_categorical(name)]
    for settings in ({}, {"Length": 7}, {"Method": "Bench", "BenchHeight": 15}):
        data = fetch(simple.GossanComposite(Input=holes, **settings))
        assert metal(data, copper, data.numbers("length")) == pytest.approx(total, abs=6e-4)
        for name in numeric:
            own = data.numbers(f"{name}_length" if f"{name}_length" in data.names else "length")
            assert metal(data, name, own) == pytest.approx(metal(lines, name, lengths), rel=1e-10)


def test_composites_of_the_sample_length_are_the_samples(scene):
    proxy = simple.GossanComposite(Input=scene.drillholes)
    data, samples = fetch(proxy), fetch(scene.deposit, 2)
    assert record(proxy)["chosen"] == {"grade_array": "Cu", "length": 10}
    assert_allclose(data.points, samples.points, atol=1e-9)
    assert_allclose(data.numbers("Cu"), samples.numbers("Cu"))
    assert (data.categories("rock").spelled() == samples.categories("rock").spelled()).all()


def test_composite_takes_thresholded_holes_and_refuses_points(scene, messages):
    holes = examples.drillholes(scene)
    rich = simple.Threshold(
        Input=holes, Scalars=["CELLS", "Cu"], LowerThreshold=0.4, UpperThreshold=9
    )
    data = fetch(simple.GossanComposite(Input=rich, Length=50, MinLength=19))
    assert_allclose([*data.numbers("Cu"), *data.numbers("length")], [0.5, 20])
    fetch(simple.GossanComposite(Input=scene.samples))
    assert "must be lines" in messages.take_error()


@pytest.mark.parametrize("name", ["GossanPointsReader", "GossanBlockModelReader"])
def test_a_missing_file_is_one_message_and_the_next_apply_works(name, tmp_path, messages):
    reader = getattr(simple, name)(FileName=str(tmp_path / "gone.csv"))
    assert not fetch(reader).size
    assert "gone.csv" in messages.take_error()
    (tmp_path / "here.csv").write_text("x,y,v\n0,0,1\n1,0,2\n")
    reader.FileName = str(tmp_path / "here.csv")
    assert fetch(reader).numbers("v").tolist() == [1, 2]


def test_a_block_model_announces_its_extent_to_filters_downstream(scene):
    reader = examples.block_model_reader(scene).GetClientSideObject()
    reader.UpdateInformation()
    extent = reader.GetOutputInformation(0).Get(reader.GetExecutive().WHOLE_EXTENT())
    assert extent == (0, 5, 0, 4, 0, 3)


@pytest.mark.parametrize(
    ("name", "text", "reader"),
    [
        ("a.csv", "x,y,z\n1,2,3\n", "CSVReader"),
        ("a.dat", "t\n3\nx\ny\nv\n1 2 3\n4.3 7 1\n9 2.2 5\n3 3.7 1\n", "GossanPointsReader"),
        ("a.out", "t\n1 2 1 1\nv\n1\n2\n", "GossanBlockModelReader"),
        ("a.SGEMS", "2 1 1\n1\nv\n1\n2\n", "GossanBlockModelReader"),
        ("a.las", "~V\nVERS. 2.0:\n~C\nDEPT.m:\nDT.:\n~A\n1 2\n3 4\n", "GossanLASReader"),
    ],
)
def test_file_open_picks_the_reader_by_content(name, text, reader, tmp_path):
    (tmp_path / name).write_text(text)
    proxy = simple.OpenDataFile(str(tmp_path / name))
    proxy.UpdatePipeline()
    assert proxy.GetXMLName() == reader
    assert proxy.GetDataInformation().GetMemorySize()


def test_file_open_also_offers_gossan_for_csv_but_not_for_tecplot(tmp_path):
    def offered(name, text):
        (tmp_path / name).write_text(text)
        manager = simple.servermanager
        factory = manager.vtkSMProxyManager.GetProxyManager().GetReaderFactory()
        found = factory.GetReaders(str(tmp_path / name), manager.ActiveConnection.Session)
        return {found.GetString(index) for index in range(1, found.GetLength(), 3)}

    assert offered("a.csv", "x,y\n1,2\n") >= {
        "CSVReader",
        "GossanPointsReader",
        "GossanBlockModelReader",
    }
    tecplot = 'TITLE = "t"\nVARIABLES = "X", "Y"\nZONE I=2, F=POINT\n0 0\n1 1\n'
    assert not any(name.startswith("Gossan") for name in offered("b.dat", tecplot))


def assert_kriges_to_the_mean_of_the_others(source):
    """The second sample has no value, and under a pure nugget the others weigh the same."""
    grid = simple.GossanBlockModel(Origin=[2, 2, 0], CellSize=[1, 1, 1], CellCounts=[1, 1, 1])
    kriging = simple.GossanKriging(
        Samples=source, Target=grid, Array="CU", Variogram="sph(0.1)", SearchRadii=[99, 99, 99]
    )
    assert_allclose(fetch(kriging).numbers("CU"), [3], rtol=1e-6)


@pytest.mark.parametrize("absent", ["NS", "-99"])
def test_paraviews_csv_reader_feeds_gossan(absent, tmp_path):
    rows = [f"{x},{y},{z},{value}" for (x, y, z), value in zip(POINTS, [1.5, absent, 2.5, 5])]
    (tmp_path / "a.csv").write_text("\n".join(["Easting,Northing,RL,CU", *rows]))
    table = simple.CSVReader(FileName=str(tmp_path / "a.csv"))
    assert_kriges_to_the_mean_of_the_others(table)
    if absent == "NS":
        points = simple.TableToPoints(table, XColumn="Easting", YColumn="Northing", ZColumn="RL")
        assert_kriges_to_the_mean_of_the_others(points)


def test_blanks_that_paraviews_csv_reader_made_zeros_are_warned_of(tmp_path, messages):
    (tmp_path / "a.csv").write_text("X,Y,Cu\n0,0,\n9,9,1.5\n")
    fetch(simple.GossanFitBlockModel(Input=simple.CSVReader(FileName=str(tmp_path / "a.csv"))))
    assert any("may be blanks" in each for each in messages.warnings)


def test_paraviews_omf_reader_feeds_gossan(tmp_path):
    elements = {"assays": (POINTS[[0, 2, 3]], {"CU": [1, 3, 5]}), "pegs": (POINTS[[1]], {"n": [7]})}
    write_omf(tmp_path / "a.omf", elements)
    assert_kriges_to_the_mean_of_the_others(simple.OpenDataFile(str(tmp_path / "a.omf")))


def test_paraviews_datamine_reader_feeds_gossan(tmp_path):
    plugins = sorted(Path("/usr/lib").glob("*/paraview*/plugins/Datamine/Datamine.so"))
    try:
        simple.LoadDistributedPlugin("Datamine")
    except RuntimeError:  # Debian's pvpython does not list the plugins that come with it
        simple.LoadPlugin(str(plugins[0]) if plugins else pytest.skip("no Datamine plugin"))
    columns = dict(zip(["XPT", "YPT", "ZPT"], POINTS.T), CU=[1, -1e30, 3, 5])
    write_datamine(tmp_path / "a.dm", columns)
    reader = simple.OpenDataFile(str(tmp_path / "a.dm"))
    reader.Properties = ["CU      "]  # the reader lists fields padded, and loads none unasked
    assert_kriges_to_the_mean_of_the_others(reader)
