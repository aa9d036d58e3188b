"""Finding the table in rows of cells: its headings, and which rows are data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Integers
from gossan.algorithms.errors import InputError
from gossan.formats.headings import ROLES, is_known
from gossan.formats.numerals import is_unit, read_numeral

Row = Sequence[str]
HEAD = 60  # the headings are looked for in this many rows
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?|average:?|mean:?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Cells:
    """Columns as a file spells them, or as numbers already, and the file's number for each row."""

    columns: dict[str, Array]
    rows: Integers
    likely_mark: str = "."  # the decimal mark to assume where the numbers show none
    units: dict[str, str] = field(default_factory=dict)  # as a row under the headings spells them


def heading_score(row: Row) -> tuple[int, int]:
    """Return how much a row looks like headings: how many are known, and how many are words."""
    cells = [cell.strip() for cell in row if cell.strip()]
    words = [cell for cell in cells if not read_numeral(cell)]
    known = len({word for word in words if is_known(word)})
    is_data = not known and len(words) < len(cells)
    return (0, 0) if is_data else (known, sum(not is_unit(word) for word in words))


def find_table(rows: Sequence[Row], numbers: Sequence[int], label: str, mark: str) -> Cells:
    """Return the columns, leaving out titles, units, empty rows, comments and totals."""
    filled = [(number, row) for number, row in zip(numbers, rows) if "".join(row).strip()]
    if not filled:
        raise InputError(f"{label} is empty.")
    scores = [heading_score(row) for _, row in filled[:HEAD]]
    top = scores.index(max(scores))
    units: Row = ()
    if scores[top] == (0, 0):
        feedback.note(f"{label} has no headings, so its columns are column_1, column_2 and so on.")
        headings, body = [""] * max(len(row) for _, row in filled), filled
    else:
        headings, body = [cell.strip() for cell in filled[top][1]], filled[top + 1 :]
        skipped = {number for number, _ in filled[:top]} | _not_data(body, filled[top][1])
        units = next((row for n, row in body[:2] if n in skipped and any(map(is_unit, row))), ())
        if skipped:
            listed = ", ".join(map(str, sorted(skipped)[:10]))
            feedback.note(f"{label}: left out as titles, units, comments or totals: row {listed}.")
            body = [each for each in body if each[0] not in skipped]
    if not body:
        raise InputError(f"{label} has headings but no rows of data.")
    grid = _rectangle(body, len(headings), label)
    kept = [index for index, name in enumerate(headings) if name or "".join(grid[:, index]).strip()]
    names = distinct([headings[index] or f"column_{index + 1}" for index in kept], label)
    columns = {name: grid[:, index] for name, index in zip(names, kept)}
    stated = {name: units[index] for name, index in zip(names, kept) if index < len(units)}
    return Cells(columns, np.array([number for number, _ in body]), mark, stated)


def distinct(headings: Sequence[str], label: str) -> list[str]:
    """Return the headings on one line each, with a number added to any that repeats."""
    names: list[str] = []
    for heading in (" ".join(each.split()) for each in headings):
        if heading in names and any(role.is_usual(heading) for role in ROLES):
            raise InputError(f"{label} has two columns named '{heading}'. Rename one.")
        name, copy = heading, 1
        while name in names:
            copy += 1
            name = f"{heading} (column {copy})"
        if copy > 1:
            feedback.warn(f"{label} has two columns named '{heading}'; one is now '{name}'.")
        names.append(name)
    return names


def _not_data(body: list[tuple[int, Row]], headings: Row) -> set[int]:
    skipped = {
        number
        for number, row in body
        if row == headings or (row[0].startswith(("#", "```")) and not any(row[1:]))
    }
    for number, row in body[:2]:
        if any(read_numeral(cell.strip()) for cell in row):
            break
        if any(is_unit(cell.strip()) for cell in row):
            skipped.add(number)
    for number, row in body[-2:]:
        words = [cell.strip() for cell in row if cell.strip() and not read_numeral(cell.strip())]
        if len(words) == 1 and _TOTAL.fullmatch(words[0]):
            skipped.add(number)
    return skipped


def _rectangle(body: list[tuple[int, Row]], width: int, label: str) -> Array:
    grid, short = np.full((len(body), width), "", dtype=object), []
    for index, (number, row) in enumerate(body):
        if len(row) > width and "".join(row[width:]).strip():
            raise InputError(
                f"{label}, row {number}: there are {len(row)} values for {width} headings. "
                "Put quotes around any value that holds the separator."
            )
        if len(row) < width:
            short.append(number)
        grid[index, : len(row)] = row[:width]
    if short:
        feedback.warn(
            f"{label}: {len(short):,} rows have fewer values than there are headings (the first "
            f"is row {short[0]}). Their last columns were left blank."
        )
    return grid
