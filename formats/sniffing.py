"""A quick look at a file, to tell which reader suits it."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.formats import gslib, workbook
from gossan.formats.block_models import centroid_blocks
from gossan.formats.delimited import read_delimited
from gossan.formats.files import decode, read_bytes
from gossan.formats.headings import COORDINATES, HOLE, X, has_coordinates
from gossan.formats.las import is_las, without_padding
from gossan.formats.table import FileTable, read_table

POINTS, BLOCKS, WELL_LOG = "points", "blocks", "well log"
_START = 65_536  # bytes
_SHARED_EXTENSIONS = (".dat", ".out", ".las")  # which unrelated formats use too


def contents_of(path: str | Path) -> set[str]:
    """Return what a file may hold. A faulty table is left to a reader to explain."""
    extension = Path(path).suffix.lower()
    with suppress(InputError), feedback.silenced():
        start = read_bytes(path, _START)
        if start.startswith(workbook.SIGNATURES):
            return _of_located_rows(path)
        text = decode(without_padding(start), "")
        if is_las(text):
            return {WELL_LOG}
        if gslib.EXTRAS in text[:100]:  # a title with many names may outrun the part that was read
            return {BLOCKS} if text.startswith("Grid") else {POINTS}
        if header := gslib.read_header(text, ""):
            if has_coordinates(header.names) and not header.is_placed:
                return _of_located_rows(path)
            return {BLOCKS} if header.grid else {POINTS, BLOCKS}
        if extension in _SHARED_EXTENSIONS:
            table = FileTable("", read_delimited(text.rpartition("\n")[0], ""))
            if has_coordinates(table.names):
                table.positions(X.candidates(table.names)[0])  # refuses anything but numbers
                return _of_located_rows(path)
    return set() if extension in _SHARED_EXTENSIONS else {POINTS, BLOCKS}


def _of_located_rows(path: str | Path) -> set[str]:
    with suppress(InputError):
        table = read_table(path, wanted=COORDINATES)
        if not HOLE.candidates(table.names):
            centroid_blocks(table)
            return {POINTS, BLOCKS}
    return {POINTS}
