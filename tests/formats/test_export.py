import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from python_calamine import CalamineWorkbook

from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.formats.atomic import replacing
from gossan.formats.export import with_coordinates, write_csv, write_gslib, write_xlsx
from gossan.formats.points import points_of
from gossan.formats.table import read_table

AWKWARD = ["=1+1", "a,b", "<b>&", 'say "no"', "007", "1E5", "NA", "Jaspelíto", "-5", "'@x", ""]
WRITERS = {
    "csv": write_csv,
    "xlsx": write_xlsx,
    "gslib": lambda path, columns: write_gslib(path, [columns]),
}


@pytest.mark.parametrize("kind", WRITERS)
@given(seed=st.integers(0, 10**6))
def test_points_round_trip_exactly(kind, file, seed):
    random = np.random.default_rng(seed)
    points = random.normal((650_000, 7_750_000, -999), 300, (len(AWKWARD), 3))
    values = np.where(random.random(len(points)) < 0.3, np.nan, random.lognormal(0, 9, len(points)))
    rocks = random.permutation(AWKWARD)
    path = file("", f"out.{kind}")
    WRITERS[kind](path, with_coordinates(points, {"Au": values, "rock": Categories.of(rocks)}))
    read = points_of(read_table(path))
    assert_array_equal(read.coordinates, points)
    assert_array_equal(read.columns["Au"], values)
    assert read.columns["rock"].spelled().tolist() == rocks.tolist()


def test_a_spreadsheet_finds_text_and_no_formula(tmp_path):
    columns = {"=name": AWKWARD, "value": -np.ones(len(AWKWARD))}
    write_csv(tmp_path / "a.csv", columns)
    rows = list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert rows[:3] == [["'=name", "value"], ["'=1+1", "-1"], ["a,b", "-1"]]
    assert not any(row[0].startswith(tuple("=+-@")) for row in rows)
    write_xlsx(tmp_path / "a.xlsx", columns)
    sheet = CalamineWorkbook.from_path(str(tmp_path / "a.xlsx")).get_sheet_by_index(0)
    assert sheet.to_python()[1:] == [[name, -1] for name in AWKWARD]


def test_a_gslib_grid_is_as_its_programs_write_it(tmp_path):
    sets = [{"v": np.array([1.5, np.nan])}, {"v": np.array([-999.0, -99.0])}]
    write_gslib(tmp_path / "a.out", sets, Grid((100, 200, 0), (10, 20, 5), (2, 1, 1)), count=2)
    lines = (tmp_path / "a.out").read_text().splitlines()
    assert lines[1:5] == ["1 2 1 1 105 210 2.5 10 20 5 2", "v", "1.5", "-999"]
    values = read_table(tmp_path / "a.out").column("v")
    np.testing.assert_allclose(values, [1.5, np.nan, -999, -99], rtol=1e-15)


def test_arrays_named_like_coordinates_do_not_confuse_a_reader():
    points = np.array([[1.0, 2.0, 3.0]])
    columns = with_coordinates(points, {"East": points[:, 0], "Y": np.array([9.0])})
    assert list(columns) == ["East", "Y", "Z", "Y_original"]


def test_a_write_that_fails_midway_leaves_the_earlier_file(tmp_path):
    def failing():
        yield {"v": np.ones(100_000)}
        raise OSError(28, "No space left on device")

    (tmp_path / "a.out").write_text("earlier")
    with pytest.raises(InputError, match=r"a\.out could not be written: No space left"):
        write_gslib(tmp_path / "a.out", failing())
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("name", ["absent/a.csv", "."])
def test_an_impossible_path_is_refused(name, tmp_path):
    with pytest.raises(InputError), replacing(tmp_path / name):
        pass
