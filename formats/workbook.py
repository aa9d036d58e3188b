"""Spreadsheet workbooks: reading .xlsx, .xls and .ods, and writing .xlsx."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.version import VERSION
from gossan.formats.atomic import replacing
from gossan.formats.headings import Role
from gossan.formats.numerals import spell
from gossan.formats.rows import HEAD, Cells, find_table, heading_score

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_MEDIA = "application/vnd.openxmlformats-"
_PACKAGE = f"{_SCHEMAS}/package/2006"
_LINKS = f'<Relationships xmlns="{_PACKAGE}/relationships">{{}}</Relationships>'
_LINK = '<Relationship Id="rId{}" Type="{}" Target="{}"/>'
_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        f'<Default Extension="rels" ContentType="{_MEDIA}package.relationships+xml"/>'
        '<Override PartName="/xl/workbook.xml" '
        f'ContentType="{_MEDIA}officedocument.spreadsheetml.sheet.main+xml"/>'
        '<Override PartName="/xl/worksheets/sheet1.xml" '
        f'ContentType="{_MEDIA}officedocument.spreadsheetml.worksheet+xml"/>'
        '<Override PartName="/docProps/core.xml" '
        f'ContentType="{_MEDIA}package.core-properties+xml"/></Types>'
    ),
    "_rels/.rels": _LINKS.format(
        _LINK.format(1, f"{_RELATIONS}/officeDocument", "xl/workbook.xml")
        + _LINK.format(2, f"{_PACKAGE}/relationships/metadata/core-properties", "docProps/core.xml")
    ),
    "docProps/core.xml": (
        f'<cp:coreProperties xmlns:cp="{_PACKAGE}/metadata/core-properties" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:creator>Gossan {VERSION}</dc:creator>'
        f"<cp:version>{VERSION}</cp:version></cp:coreProperties>"
    ),
    "xl/_rels/workbook.xml.rels": _LINKS.format(
        _LINK.format(1, f"{_RELATIONS}/worksheet", "worksheets/sheet1.xml")
    ),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{_RELATIONS}">'
        '<sheets><sheet name="Gossan" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
}


def read_sheets(content: bytes, label: str, name: str, wanted: Sequence[Role]) -> dict[str, Cells]:
    """Return, by their labels, the sheet of this name, or else those with the wanted columns."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each for each in book.sheet_names if not name or each.lower() == name.lower()]
        sheets = {
            each: book.get_sheet_by_name(each).to_python(skip_empty_area=False) for each in names
        }
    except CalamineError as error:
        raise InputError(f"{label} cannot be read as a workbook ({error}). Save it anew.") from None
    if not sheets:
        raise InputError(f"{label} has no sheet '{name}'. It has: {', '.join(book.sheet_names)}.")
    scores = {each: _score(rows[:HEAD], wanted) for each, rows in sheets.items()}
    best = [each for each in sheets if scores[each] == max(scores.values())]
    if len(sheets) > 1:
        feedback.note(f"{label}: the sheets that fit are {', '.join(best)}. Sheet overrules that.")
    found = {}
    for each in best:
        place = f"{label}, sheet {each}" if len(sheets) > 1 else label
        rows = [[_text(value) for value in row] for row in sheets[each]]
        found[place] = find_table(enumerate(rows, 1), place, "")
    return found


def write_workbook(path: str | Path, rows: Iterable[Sequence[str | float]]) -> None:
    """Write one sheet, in which text is text whatever it looks like."""
    with replacing(path, None) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in _PARTS.items():
            book.writestr(name, content)
        with io.TextIOWrapper(book.open("xl/worksheets/sheet1.xml", "w"), "utf-8") as sheet:
            sheet.write(f'<worksheet xmlns="{_SCHEMAS}/spreadsheetml/2006/main"><sheetData>')
            sheet.writelines(f"<row>{''.join(map(_cell, row))}</row>" for row in rows)
            sheet.write("</sheetData></worksheet>")


def _score(rows: list[list[Any]], wanted: Sequence[Role]) -> tuple[int, bool]:
    texts = [[_text(value) for value in row] for row in rows]
    headings = max(texts, key=heading_score, default=[])
    has_numbers = any(isinstance(value, (int, float)) for row in rows for value in row)
    return sum(bool(role.candidates(headings)) for role in wanted), has_numbers


def _text(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    # A stored 1.234 is no thousand, whatever the decimal mark of any numbers stored as text.
    text = spell(value)
    return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        text = escape(re.sub(r"[\x00-\x08\x0b-\x1f]", " ", value))
        return f'<c t="inlineStr"><is><t>{text}</t></is></c>'
    return f"<c><v>{spell(value)}</v></c>" if spell(value) else "<c/>"
