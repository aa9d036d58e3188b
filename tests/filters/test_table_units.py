import numpy as np
import pytest

from gossan.filters import simple
from support.pipelines import fetch

TABLE = "X_ft,Y_ft,mRL,Au,rock\n" + "".join(
    f"{x},{y},{z * 0.3048},{x + y},ore\n" for x in (5, 15) for y in (5, 15) for z in (5, 15)
)
READERS = ["GossanPointsReader", "GossanBlockModelReader"]


@pytest.fixture
def source(tmp_path):
    (tmp_path / "in.csv").write_text(TABLE)
    return {"FileName": str(tmp_path / "in.csv"), "Units": ["Au", "oz/t"]}


@pytest.mark.parametrize("reader", READERS)
def test_a_reader_states_units_and_converts_lengths(reader, source, messages):
    data = fetch(getattr(simple, reader)(**source))
    assert (data.unit("Au"), data.length_unit) == ("oz/st", "ft")
    np.testing.assert_allclose(np.unique(data.points.round(9)), [5, 15])
    assert any("'mRL' was converted from m to ft" in each for each in messages.warnings)
    metric = fetch(getattr(simple, reader)(**source, LengthUnit="Metres"))
    assert metric.length_unit == "m"
    np.testing.assert_allclose(metric.points, data.points * 0.3048)


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    ("writer", "settings"),
    [("GSLIB", {}), ("SGeMS", {}), ("CSV", {"UnitsRow": 1}), ("Workbook", {"UnitsRow": 1})],
)
def test_units_survive_a_file(reader, writer, settings, source, tmp_path):
    read, path = getattr(simple, reader), str(tmp_path / "out")
    first = read(**source)
    getattr(simple, f"Gossan{writer}Writer")(
        Input=first, FileName=path, **settings
    ).UpdatePipeline()
    again = fetch(read(FileName=path))
    assert (again.unit("Au"), again.length_unit) == ("oz/st", "ft")
    np.testing.assert_allclose(again.points, fetch(first).points)


def test_units_that_a_csv_file_loses_are_warned_of(source, tmp_path, messages):
    model = simple.GossanBlockModelReader(**source)
    simple.GossanCSVWriter(Input=model, FileName=str(tmp_path / "out.csv")).UpdatePipeline()
    assert (tmp_path / "out.csv").read_text().startswith("X,Y,Z,DX,DY,DZ,Au,rock\n5,5,")
    assert any("X (ft)" in each and "Au (oz/st)" in each for each in messages.warnings)


def test_paraviews_own_table_brings_its_units(source):
    table = simple.CSVReader(FileName=[source["FileName"]])
    data = fetch(simple.GossanDecluster(Input=table, Array="Au"))
    assert (data.unit("mRL"), data.length_unit) == ("m", "ft")


def test_the_names_of_very_many_samples_are_text_and_holes_stay_named(tmp_path):
    rows = (f"{row},0,0,S{row},H{row // 1000}\n" for row in range(100_001))
    (tmp_path / "in.csv").write_text("X,Y,Z,sample,hole\n" + "".join(rows))
    data = fetch(simple.GossanPointsReader(FileName=str(tmp_path / "in.csv")))
    assert data.stored("sample").GetValue(100_000) == "S100000"
    assert list(data.legends) == ["hole"]
    colors = simple.GetColorTransferFunction("hole")
    assert set(colors.Annotations[1::2]) == {f"H{hole}" for hole in range(101)}
