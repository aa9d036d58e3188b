import json
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.version import VERSION
from gossan.formats.block_models import centroid_blocks, stacked_blocks
from gossan.formats.conventions import Conventions
from gossan.formats.export import write_csv, write_gslib, write_xlsx
from gossan.formats.points import PointColumns, points_of
from gossan.formats.table import read_table


def test_units_come_from_the_user_a_row_the_heading_or_the_cells(file):
    text = "X,Y,Au,Ni_ppm,Ag,Cu_pct,S\nft,ft,(gpt),,,,\n1,2,3,4,5 ppb,6,7\n"
    points = points_of(read_table(file(text), Conventions(units=("cu pct", "PPM"))))
    grades = {"Au": "g/t", "Ni_ppm": "ppm", "Ag": "ppb", "Cu_pct": "ppm", "S": ""}
    assert points.units == {**grades, "X": "ft", "Y": "ft"}
    assert points.length_unit == "ft"


def test_units_that_disagree_or_have_no_column_are_told_of(file, heard):
    points_of(read_table(file("X,Y,Au_ppb,Cu_pct\nm,m,ppm,\n1,2,3,4 ppm\n")))
    assert "'Au_ppb' was taken to be in ppm, as the row of units says" in heard.warnings
    assert "its cells are written in ppm" in heard.warnings
    with pytest.raises(InputError, match="no column 'Zn', named in Units"):
        points_of(read_table(file("X,Y\n1,2\n"), Conventions(units=("Zn", "ppm"))))


@pytest.mark.parametrize(
    ("headings", "chosen", "expected", "unit", "warning"),
    [
        ("X_m,Y_m,Elev_ft", "Automatic", [100, 100, 30.48], "m", "'Elev_ft' was converted"),
        ("X_ft,Y_ft,Z", "Metres", [30.48] * 3, "m", "'Z' was converted from ft to m"),
        ("X (km),Y (km),Z", "Automatic", [1e5, 1e5, 100], "m", "from km to m"),
        ("X,Y,Elev_ft", "Automatic", [100] * 3, "ft", "taken to be in feet too"),
        ("X,Y,Elev_ft", "Metres", [100, 100, 30.48], "m", "converted"),
        ("X,Y,Z", "Feet", [100] * 3, "ft", ""),
        ("X,Y,Z", "Automatic", [100] * 3, "", ""),
    ],
)
def test_coordinates_share_one_unit(headings, chosen, expected, unit, warning, file, heard):
    points = points_of(
        read_table(file(f"{headings}\n100,100,100\n"), Conventions(length_unit=chosen))
    )
    assert_allclose(points.coordinates, [expected])
    assert points.length_unit == unit
    assert warning in heard.warnings if warning else not heard.warnings


def test_block_sizes_are_converted_with_their_coordinates(file):
    path = file("X_ft,Y_ft,Z_ft,DX,DY,DZ,Au\n50,50,50,100,100,100,1\n")
    metric = Conventions(length_unit="Metres")
    assert_allclose(centroid_blocks(read_table(path, metric)).grid.cell_size, 30.48)
    points = points_of(read_table(path, metric))
    assert_allclose(points.columns["volume"], 30.48**3)
    assert points.units["volume"] == "m³"


@pytest.mark.parametrize(
    ("headings", "given"),
    [
        ("Longitude,Latitude", ("", "")),
        ("Long_WGS84,Lat_WGS84", ("Long_WGS84", "Lat_WGS84")),
        ("X (deg),Y (deg)", ("", "")),
        ("X_WGS84,Y_WGS84", ("", "")),
    ],
)
def test_degrees_are_refused(headings, given, file):
    table = read_table(file(f"{headings},Z\n-70.31,-23.52,5\n-70.32,-23.51,6\n"))
    with pytest.raises(InputError, match=r"longitude and latitude.*Project them"):
        points_of(table, PointColumns(*given))


def test_small_local_coordinates_are_not_degrees(file, heard):
    points_of(read_table(file("X,Y,Z\n70.3125,23.5,5\n75,12,6\n")))
    points_of(read_table(file("X_WGS84,Y_WGS84,Z\n350000,7400000,5\n")))
    assert not heard.warnings
    points_of(read_table(file("X,Y,Z\n-70.3125,-23.5217,5\n-70.3188,-23.5102,6\n")))
    assert "look like degrees" in heard.warnings


@pytest.mark.parametrize(
    ("others", "is_warned"),
    [("Au,TopoRL", True), ("Au,Bench", True), ("Kote,Au", True), ("Zn,Zone", False)],
)
def test_a_flat_table_is_warned_of_if_a_column_could_be_z(others, is_warned, file, heard):
    points_of(read_table(file(f"X,Y,{others}\n1,2,3,4\n")))
    assert ("z is 0" in heard.warnings) == is_warned


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_a_row_of_units_comes_back(write, tmp_path):
    units = {"X": "ft", "Y": "ft", "Au": "oz/st", "spread": "(g/t)²", "n": ""}
    write(tmp_path / "a", dict.fromkeys(units, np.array([1.5, 2])), units)
    points = points_of(read_table(tmp_path / "a"))
    assert (points.units, points.length_unit) == (units, "ft")
    assert_array_equal(points.columns["Au"], [1.5, 2])


def test_a_gslib_title_has_the_units_and_the_version(tmp_path):
    sets, grid = [{"Au": np.ones(2)}] * 2, Grid(100, 50, (2, 1, 1))
    write_gslib(path := tmp_path / "a.out", sets, grid, units={"Au": "ppb"}, length_unit="ft")
    assert json.loads(path.read_text().splitlines()[0].partition("=")[2])["version"] == VERSION
    blocks = stacked_blocks(read_table(path))
    assert (blocks.units, blocks.length_unit) == ({"Au_1": "ppb", "Au_2": "ppb"}, "ft")
    metric = stacked_blocks(read_table(path, Conventions(length_unit="Metres")))
    assert_allclose(metric.grid.corners(), grid.corners() * 0.3048)


def test_a_workbook_has_the_version(tmp_path):
    write_xlsx(tmp_path / "a.xlsx", {"a": np.ones(1)})
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        assert f"<cp:version>{VERSION}<" in book.read("docProps/core.xml").decode()
