import csv
import io
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from gossan.algorithms.errors import InputError
from gossan.formats.conventions import Conventions
from gossan.formats.points import PointColumns, points_of
from gossan.formats.table import read_table
from gossan.formats.workbook import write_workbook
from support.public_data import public

NAN = np.nan
HEADINGS = "Hole,X,Y,Z,Cu,rock\n"
BODY = "007,500000.125,7750000.5,-99,1.234,Jaspelíto\n1E5,500001,7750001.25,-999,0.5,NA\n"
CLEAN = HEADINGS + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
VARIANTS = {
    "clean": CLEAN,
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("7750000", "7.750.000").replace("500001", "500.001"),
    "thousands commas": CLEAN.replace("7750000.5", '"7,750,000.5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "declared separator": "sep=;\n" + EUROPEAN,
    "title": "Assays, 2024\n\n" + CLEAN,
    "units": HEADINGS + ",m,m,m,%,\n" + BODY,
    "empty rows": HEADINGS + "\n,,,,,\n" + BODY + " \n\n",
    "totals": CLEAN + "Total,,,,1.734,\n",
    "accounting": CLEAN.replace("-999", "(999)").replace("-99", "99-"),
    "GSLIB": "Title\n6\n" + HEADINGS.replace(",", "\n") + BODY.replace(",", " "),
}


def assert_is_the_clean_table(path):
    points = points_of(read_table(path))
    assert points.coordinates.tolist() == [[500000.125, 7750000.5, -99], [500001, 7750001.25, -999]]
    assert points.columns["Cu"].tolist() == [1.234, 0.5]
    assert points.columns["hole"].spelled().tolist() == ["007", "1E5"]
    assert points.columns["rock"].spelled().tolist() == ["Jaspelíto", "NA"]


@pytest.mark.parametrize("name", VARIANTS)
def test_variant_reads_as_the_clean_file(name, file, heard):
    assert_is_the_clean_table(file(VARIANTS[name]))
    assert not heard.warnings


def write_ods(path, rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    cells = ("".join(f"{cell(value)}</table:table-cell>" for value in row) for row in rows)
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f'<table:table table:name="Assays">{body}</table:table>')


@pytest.mark.parametrize(("name", "write"), [("a.xlsx", write_workbook), ("a.ods", write_ods)])
def test_workbook_reads_as_the_clean_file(name, write, tmp_path):
    rows = [line.split(",") for line in BODY.splitlines()]
    rows = [[row[0], *map(float, row[1:5]), row[5]] for row in rows]
    write(tmp_path / name, [["Assays"], [], HEADINGS.strip().split(","), *rows])
    assert_is_the_clean_table(tmp_path / name)


@pytest.mark.parametrize(
    "headings",
    ["BHID,XCOLLAR,YCOLLAR,ZCOLLAR", "Hole ID,east,NORTH,RL", "holeid,Easting (m),mid_y,Elevation"],
)
def test_columns_are_found_and_the_guesses_reported(headings, file, heard):
    points = points_of(read_table(file(f"Y_ppm,{headings}\n9,A,1,2,3\n")))
    assert points.coordinates.tolist() == [[1, 2, 3]]
    assert points.columns["hole"].names == ("A",)
    assert all(f"'{each}' was taken as" in heard.notes for each in headings.split(","))


def test_an_ambiguous_column_is_refused_until_it_is_named(file):
    table = read_table(file("X,East,Y\n1,2,3\n"))
    with pytest.raises(InputError, match=r"may be 'X' or 'East'. Name one in X Column.*X, East, Y"):
        points_of(table)
    assert points_of(table, PointColumns(x="east")).coordinates.tolist() == [[2, 3, 0]]


CODED = "X,Cu\n" + "".join(
    f"1,{cell}\n" for cell in ["2", "NS", "-99", "-999.25", "1E31", "", "<0.01", "-0.02", ">10"]
)


def test_codes_leave_a_column_numeric_and_are_counted(file, heard):
    assert_array_equal(read_table(file(CODED)).column("Cu"), [2, *[NAN] * 5, 0.005, NAN, 10])
    assert "3 values of -999.25, -99, 1e+31" in heard.notes
    assert "1 cells such as '<0.01' (row 8)" in heard.notes
    assert "1 negative values (-0.02)" in heard.warnings


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"negative_grades": "Below Detection"}, [2, 0.005, 0.01]),
        ({"negative_grades": "Keep", "below_detection": "Zero"}, [2, 0, -0.02]),
        ({"missing_values": (2, -99, -999.25), "below_detection": "The Limit"}, [NAN, 0.01, NAN]),
    ],
)
def test_the_rules_can_be_changed(settings, expected, file):
    values = read_table(file(CODED), Conventions(**settings)).column("Cu")
    assert_array_equal(values[[0, 6, 7]], expected)


def test_signed_values_are_not_codes(file):
    table = read_table(file("top_elev,distance,Cu_score\n-999,-99,-1.2816\n5,-97.5,0.3\n"))
    assert [each[0] for each in table.columns().values()] == [-999, -99, -1.2816]


def test_numbered_rocks_keep_their_codes(file):
    table = read_table(file("facies,flag,p_rock\n30,1,0.25\n10,2,1\n-99,1,0\n"))
    assert table.column("facies").coded().tolist() == [30, 10, -1]
    assert table.column("p_rock").tolist() == [0.25, 1, 0]
    listed = read_table(file("X,flag\n1,7\n"), Conventions(category_columns=("FLAG",)))
    assert listed.column("flag").codes == (7,)


def test_doubtful_cells_are_warned_of(file, heard):
    points = points_of(read_table(file("X,Y,Au,rock\n1,1,tr,Oxide\n2,2,3,OXIDE\n,3,4,Oxide\n")))
    assert_array_equal(points.columns["Au"], [NAN, 3])
    for words in ("'tr' (row 2)", "'OXIDE' and 'Oxide'", "lack a coordinate"):
        assert words in heard.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("X,Y\n", "no rows of data"),
        ("X,Y\n1,2\n1,5,2\n3,4\n", "row 3: there are 3 values for 2 headings"),
        ('X,Y,rock\n1,2,"a\n3,4,b\n5,6,c\n', "row 2: a quotation mark"),
        ("X\tY\n1,234\t5\n", "row 2: '1,234' may be 1.234 or 1234. Set Decimal Mark"),
        ("X,Y,Au\n1,2,3 ppm\n1,2,3 ppb\n", "mixes ppb and ppm"),
        ("X,Y\nnorth,1\n", "must hold numbers"),
        ("a,b\n1,2\n", "no column that looks like the x"),
        ("t\n2\nX\nY\n1 2\n3\n4 5\n", "row 6: there are 1 values for 2 names"),
        (b"PK\x03\x04junk", "cannot be read as a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "zero byte"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(content, message, file):
    with pytest.raises(InputError, match=message):
        points_of(read_table(file(content)))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"no file .*gone\.csv"):
        read_table(tmp_path / "gone.csv")


def test_walker_lake_has_mixed_spacing_and_huge_codes():
    points = points_of(read_table(public("walker_lake/walker.dat")))
    assert points.coordinates[0].tolist() == [11, 8, 0]
    assert np.isnan(points.columns["U variable, concentration in ppm"]).sum() == 195


NUMBERS = st.floats(0, 1e8).map(lambda number: round(number, 4))
NAMES = st.text('abNA é,;"|=<&', min_size=1, max_size=6).map(lambda text: f"r{text}".strip())


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(NUMBERS, NUMBERS, st.none() | NUMBERS, NAMES), min_size=1, max_size=6),
    dialect=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], [["Exported today"], []]]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_any_dialect_gives_the_values_back(file, rows, dialect, encoding, line_end, title, quoting):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=dialect[0], lineterminator=line_end, quoting=quoting)
    writer.writerows([*title, ["x", "y", "value", "rock"]])
    for *numbers, rock in rows:
        cells = ("" if each is None else f"{each:.4f}" for each in numbers)
        writer.writerow([*(cell.replace(".", dialect[1]) for cell in cells), rock])
    points = points_of(read_table(file(text.getvalue().encode(encoding))))
    numbers = np.array([row[:3] for row in rows], dtype=float)
    assert_array_equal(points.coordinates[:, :2], numbers[:, :2])
    assert_array_equal(points.columns["value"], numbers[:, 2])
    assert points.columns["rock"].spelled().tolist() == [row[3] for row in rows]


@settings(max_examples=400)
@given(
    name=st.sampled_from(sorted(VARIANTS)),
    start=st.integers(0, 130),
    length=st.integers(0, 40),
    junk=st.binary(max_size=3) | st.text('\n,;" 0.-e', max_size=4).map(str.encode),
)
def test_a_damaged_file_gives_points_or_a_clear_message(file, name, start, length, junk):
    whole = file(VARIANTS[name]).read_bytes()
    with suppress(InputError):
        points = points_of(read_table(file(whole[:start] + junk + whole[start + length :])))
        assert np.isfinite(points.coordinates).all()
