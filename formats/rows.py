"""Finding the table in rows of cells: its headings, and which rows are data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Callable

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import symbol_of
from gossan.formats import vendors
from gossan.formats.headings import ROLES, is_known
from gossan.formats.numerals import is_unit, read_numeral
from gossan.formats.spellings import Listed, Spellings, joined, texts_of

Row = Sequence[str]
Numbered = list[tuple[int, Row]]
HEAD = 60  # the headings are looked for in this many rows
COMMENTS = ("#", "```")
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?|average:?|mean:?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Cells:
    """Columns as a file spells them, or as numbers already, and the file's number for each row."""

    columns: dict[str, Array | Spellings]
    rows: Integers
    likely_mark: str = "."  # the decimal mark to assume where the numbers show none
    units: dict[str, str] = field(default_factory=dict)  # as a row under the headings spells them
    anchor: float = 0.0  # where in its block a row's point lies: -0.5 and 0.5 are corners


@dataclass(frozen=True, eq=False)
class Batch:
    """Some rows by column, with their numbers and those of the short ones and the skipped."""

    columns: Sequence[Spellings]
    rows: Integers
    short: Integers
    skipped: Sequence[int]


def heading_score(row: Row) -> tuple[int, int]:
    """Return how much a row looks like headings: how many are known, and how many are words."""
    cells = [cell.strip() for cell in row if cell.strip()]
    words = [cell for cell in cells if not read_numeral(cell)]
    known = len({word for word in words if is_known(word)})
    is_data = not known and len(words) < len(cells)
    return (0, 0) if is_data else (known, sum(not is_unit(word) for word in words))


def find_table(
    rows: Iterable[tuple[int, Row]],
    label: str,
    mark: str,
    later: Callable[[Row], Iterable[Batch]] = lambda headings: (),
) -> Cells:
    """Return the columns of numbered rows, without titles, units, empty rows, comments and totals.

    If these are only a file's first rows, `later` gives the others, once the headings are known.
    """
    filled = [(number, row) for number, row in rows if "".join(row).strip()]
    if not filled:
        raise InputError(f"{label} is empty.")
    scores = [heading_score(row) for _, row in filled[:HEAD]]
    top = scores.index(max(scores))
    units: Row = ()
    anchor, start = 0.0, 0
    if scores[top] == (0, 0):
        feedback.note(f"{label} has no headings, so its columns are column_1, column_2 and so on.")
        headings = [""] * max(len(row) for _, row in filled)
    else:
        headings, start = [cell.strip() for cell in filled[top][1]], top + 1
        _check_titles(filled[:top], len(headings), label)
        under = [[cell.strip() for cell in row] for _, row in filled[start : start + 6]]
        count, anchor = vendors.definition_rows(headings, under, label)
        count, units = (count, ()) if count else _units_rows(under)
        start += count
    batches = [batch_of(filled[start:], headings, label), *later(headings)]
    columns = [joined(parts) for parts in zip(*(batch.columns for batch in batches))]
    data = np.concatenate([batch.rows for batch in batches])
    totals = _totals(columns, len(data)) if any(headings) else []
    skipped = [number for at, (number, _) in enumerate(filled[:start]) if at != top]
    skipped += [*(number for batch in batches for number in batch.skipped), *data[totals]]
    if skipped:
        listed = ", ".join(map(str, sorted(skipped)[:10]))
        feedback.note(f"{label}: left out as titles, units, comments or totals: row {listed}.")
    short = np.setdiff1d(np.concatenate([batch.short for batch in batches]), data[totals])
    del batches
    if totals:
        kept = np.delete(np.arange(len(data)), totals)
        data = data[kept]
        for index, cells in enumerate(columns):
            columns[index] = cells.take(kept)
    if not len(data):
        raise InputError(f"{label} has headings but no rows of data.")
    if len(short):
        feedback.warn(
            f"{label}: {len(short):,} rows have fewer values than there are headings (the first "
            f"is row {short[0]}). Their last columns were left blank."
        )
    used = [at for at, name in enumerate(headings) if name or any(columns[at].distinct()[0])]
    names = distinct([headings[at] or f"column_{at + 1}" for at in used], label)
    stated = {name: units[at] for name, at in zip(names, used) if at < len(units)}
    return Cells({name: columns[at] for name, at in zip(names, used)}, data, mark, stated, anchor)


def batch_of(body: Numbered, headings: Row, label: str) -> Batch:
    """Return the rows that are data, by column."""
    width, padding = len(headings), [""] * len(headings)
    kept, numbers, short, skipped = [], [], [], []
    for number, spelled in body:
        if not any(row := [cell.strip() for cell in spelled]):
            continue
        if is_aside(row, headings):
            skipped.append(number)
            continue
        if any(row[width:]):
            raise InputError(
                f"{label}, row {number}: there are {len(row)} values for {width} headings. "
                "Put quotes around any value that holds the separator."
            )
        if len(row) < width:
            short.append(number)
        kept.append(row if len(row) == width else (row + padding)[:width])
        numbers.append(number)
    columns = [Listed(list(cells)) for cells in (zip(*kept) if kept else [()] * width)]
    return Batch(columns, np.array(numbers, np.int32), np.array(short, np.int32), skipped)


def is_aside(row: Row, headings: Row) -> bool:
    """Whether a row is a comment, or the headings again."""
    if row[0].startswith(COMMENTS) and not any(row[1:]):
        return True
    return row[0] == headings[0] and [*filter(None, row)] == [*filter(None, headings)]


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


def _check_titles(titles: Numbered, width: int, label: str) -> None:
    for number, row in titles:
        if len(row) == width and sum(bool(read_numeral(c.strip())) for c in row) > width / 2:
            feedback.warn(
                f"{label}: row {number} looks like data, but is above the headings and was left "
                "out. If it is data, move the headings to the top."
            )
            return


def _units_rows(rows: Sequence[Row]) -> tuple[int, Row]:
    """Return how many of the rows under the headings are not data, and the one with the units."""
    for index, row in enumerate(rows[:2]):
        if any(map(read_numeral, row)):
            break
        if any(is_unit(cell) or symbol_of(cell) for cell in row):
            follows = not index and _units_rows(rows[1:2])[0]
            return index + 1 + follows, row
    return 0, ()


def _totals(columns: Sequence[Spellings], count: int) -> list[int]:
    last = np.arange(max(count - 2, 0), count)
    rows = zip(*(texts_of(cells.take(last)) for cells in columns))
    words = ([cell for cell in row if cell and not read_numeral(cell)] for row in rows)
    return [at for at, row in zip(last.tolist(), words) if len(row) == 1 and _TOTAL.fullmatch(*row)]
