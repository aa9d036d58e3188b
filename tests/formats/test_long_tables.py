"""A long file, which Arrow splits in blocks, must read exactly as a short one does."""

import sys
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.formats import delimited, files, table
from gossan.formats.arrow_text import Packed
from gossan.formats.points import points_of
from gossan.formats.table import read_table

NUMBERS = ["1", "-2.5", "+.5", "7.", "1e3", "1.234", "0.1E+01", " 3 ", "0.30000000000000004"]
ODD = ["", " ", "NS", "<0.01", "-", "007", "nan", "1e999", "2020-01-02", "1_0", "e", "-99", "é\xa0"]
QUOTED = ['"4"', '"1,5"', ' "a"', ' "a,b"', '"a""b"', '"a"b', '5" core', '"a\nb"', '"', "'=1", "#"]
LINES = ["", " ", ",,,", "# remark", "x,y,Cu,rock", "Total,,3,", "x,1,2,3"]


class Transcript(feedback.Listener):
    def __init__(self):
        self.heard = []

    def warn(self, message):
        self.heard.append(("warning", message))

    def note(self, message):
        self.heard.append(("note", message))


def outcome(path, first_block, block):
    with (
        mock.patch.multiple(files, FIRST_BLOCK=first_block, BLOCK=block),
        mock.patch.object(table, "HEAD", 0),
        mock.patch.object(delimited, "_FIRST_LINES", 4),
        feedback.listening(transcript := Transcript()),
    ):
        try:
            read = read_table(path)
            columns = [
                each.tobytes() if isinstance(each, np.ndarray) else each.spelled().tolist()
                for each in read.columns().values()
            ]
        except InputError as error:
            return str(error)
        return read.rows.tolist(), [*map(read.texts, read.names)], columns, transcript.heard


@settings(max_examples=250)
@given(
    lines=st.lists(
        st.lists(st.sampled_from(NUMBERS * 3 + ODD + QUOTED), min_size=4, max_size=4).map(",".join)
        | st.lists(st.sampled_from(NUMBERS + ODD[:3]), min_size=1, max_size=5).map(",".join)
        | st.sampled_from(LINES),
        max_size=8,
    ),
    separator=st.sampled_from(",,;\t "),
    line_end=st.sampled_from(["\n", "\r\n"]),
    ending=st.booleans(),
    block=st.sampled_from([1, 30, 1000]),
)
def test_any_rows_read_alike_in_blocks(file, lines, separator, line_end, ending, block):
    head = f"sep={separator}\n" + "x,y,Cu,rock\n1,2,3,a\n4,5,6,b\n".replace(",", separator)
    body = "\n".join(lines).replace(",", separator) + "\n" * ending
    body = body.replace(".", ",") if separator == ";" else body
    head, body = (each.replace("\n", line_end).encode() for each in (head, body))
    path = file(head + body)
    assert outcome(path, len(head) - 1, block) == outcome(path, 10_000, block)


@settings(max_examples=80)
@given(
    words=st.lists(st.sampled_from([*NUMBERS, "NS", "nan"]), min_size=12, max_size=12),
    per_line=st.lists(st.sampled_from([0, 1, 2, 3, 3, 3]), min_size=12, max_size=12),
    block=st.sampled_from([1, 20, 1000]),
)
def test_gslib_records_read_alike_in_blocks(file, words, per_line, block):
    lines = (" \t".join(each) for each in np.split(words, np.cumsum(per_line)))
    head = "title\n3\nx\ny\nCu\n1 2 3\n"
    path = file(head + "\n".join(lines))
    assert outcome(path, len(head) - 1, block) == outcome(path, 10_000, block)


@pytest.fixture(scope="module")
def long_file(file):
    random = np.random.default_rng(4)
    values = random.lognormal(0, 9, (20_000, 3))
    rows = (
        f'{x!r};{y!r};{"<0.5" if row % 7 == 0 else repr(cu)};"Łupek {row % 3}";S{row}\r\n'
        for row, (x, y, cu) in enumerate(values.tolist())
    )
    text = "Assays\r\nX;Y;Cu;rock;sample\r\n" + "".join(rows).replace(".", ",")
    values[::7, 2] = 0.25
    return file(text.encode("cp1250"), "long.csv"), values


def assert_is_the_long_table(read, values):
    points = points_of(read, release=True)
    assert_array_equal(points.coordinates[:, :2], values[:, :2])
    assert_array_equal(points.columns["Cu"], values[:, 2])
    assert points.columns["rock"].spelled().tolist() == [f"Łupek {n % 3}" for n in range(20_000)]
    assert points.columns["sample"].spelled().tolist() == [f"S{n}" for n in range(20_000)]


def test_a_long_file_is_exact_to_the_last_bit(long_file):
    read = read_table(long_file[0])
    assert isinstance(read.cells.columns["Cu"], Packed)
    assert read.rows[-1] == 20_002
    assert_is_the_long_table(read, long_file[1])


def test_a_long_gslib_file_is_exact_to_the_last_bit(file):
    values = np.random.default_rng(5).lognormal(0, 5, 60_000)
    text = "title\n2\na\nb\n" + "".join(
        f"{a!r}  {b!r}\n" for a, b in values.reshape(-1, 2).tolist()
    )
    assert_array_equal(
        np.column_stack([*read_table(file(text)).columns().values()]).ravel(), values
    )


def test_a_quoted_value_may_run_on_past_the_lines_that_are_searched_for_headings(file):
    rows = [f"{row},2,plain" for row in range(60_000)]
    rows[998] = '998,2,"first\nsecond"'
    read = read_table(file("\n".join(["x,y,remark", *rows])))
    assert_array_equal(read.column("x"), np.arange(60_000))
    assert read.texts("remark")[997:1000] == ["plain", "first\nsecond", "plain"]


def test_a_long_table_without_headings_is_as_wide_as_its_widest_early_row(file):
    rows = [f"{row},2.25,3.5" for row in range(60_000)]
    rows[5_000] += ",7"
    assert np.nansum(read_table(file("\n".join(rows))).column("column_4")) == 7


def test_without_arrow_a_long_file_is_read_all_the_same(long_file, heard, monkeypatch):
    monkeypatch.delattr("gossan.formats.arrow_text")
    monkeypatch.setitem(sys.modules, "gossan.formats.arrow_text", None)
    assert_is_the_long_table(read_table(long_file[0]), long_file[1])
    assert heard.warnings.count("is read slowly, since pyarrow did not load") == 1


def test_numbers_with_all_their_digits_come_back_exactly(tmp_path):
    values = np.random.default_rng(0).lognormal(0, 4, (3, 60_000))
    values[1, ::7] = np.nan
    cells = [["" if np.isnan(each) else repr(each) for each in row] for row in values.tolist()]
    cells[2][50_000], values[2, 50_000] = "<0.01", 0.005
    rows = ["Cu,Au,Ag", *map(",".join, zip(*cells))]
    rows.insert(30_000, "# a second batch")
    (tmp_path / "long.csv").write_text("\n".join(rows))
    table = read_table(tmp_path / "long.csv")
    assert table.texts("Au") == cells[1]
    np.testing.assert_array_equal([*table.columns().values()], values)
