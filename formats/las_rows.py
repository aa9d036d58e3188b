"""The data section of a LAS well log, read row by row so that no value slides into another curve.

lasio reads it as one stream of values, which hides a row that is short.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.formats.numerals import means_no_value, read_numeral

_VALUE = re.compile(r'"[^"]*"|\S+')
_RUN_ON = re.compile(r"-(?<=\d-)(?=\d+\.\d)")  # a negative value that overflows its width
_HAS_DATA = re.compile(r"(?!\s*#).*?(\d|nan|null)", re.IGNORECASE)
_SAMPLE = 200  # rows


def read_rows(
    body: str, first_row: int, curves: Sequence[str], is_wrapped: bool, label: str
) -> list[Floats]:
    """Return a column for each of the curves, and for any further values that every row has."""
    numbered = enumerate(_RUN_ON.sub(" -", body).split("\n"), first_row)
    lines = {row: line for row, line in numbered if _HAS_DATA.match(line)}
    if lines and next(iter(lines.values())).upper().split()[0] == curves[0]:
        del lines[next(iter(lines))]  # the curves' names again
    if not lines:
        raise InputError(f"{label} has no curves with data.")
    split = _splitter(list(lines.values()), len(curves))
    cells = {row: split(line) for row, line in lines.items()}
    counts = {len(each) for each in cells.values()}
    width = max(counts) if len(counts) == 1 and max(counts) > len(curves) else len(curves)
    starts_alone = len(next(iter(cells.values()))) == 1
    is_wrapped |= starts_alone and len(counts) > 1 and max(counts) < width
    if is_wrapped:
        _check_wrapping(cells, width, label)
    elif counts != {width}:
        cells.update(_short_rows_filled(lines, cells, width, label))

    values = list(chain.from_iterable(cells.values()))
    names = [*curves, *["UNKNOWN"] * (width - len(curves))]
    columns = [_numbers(values[k::width], f"{label}, curve {names[k]}") for k in range(width)]
    steps = np.diff(columns[0])
    could_slide = is_wrapped and sum(len(each) == 1 for each in cells.values()) > len(columns[0])
    if could_slide and (steps > 0).any() and (steps < 0).any():
        turn = np.flatnonzero(steps * steps[np.flatnonzero(steps)[0]] < 0)[0] + 1
        rows = np.repeat(list(cells), [len(each) for each in cells.values()])
        raise InputError(
            f"{label}: the depths turn back at row {rows[turn * width]}, so a value is "
            "missing near it. Write the null there."
        )
    return columns


def _splitter(lines: list[str], width: int) -> Callable[[str], list[str]]:
    """Return what parts values: spaces, unless a delimiter gives more rows their full width."""
    sample = lines[:: len(lines) // _SAMPLE + 1]
    by_spaces = _VALUE.findall if any('"' in line for line in lines) else str.split
    delimited = [lambda line, mark=mark: line.split(mark) for mark in "\t;,"]
    splitters: list[Callable[[str], list[str]]] = [by_spaces, *delimited]
    if all(line.count("\t") == width - 1 for line in sample):
        return splitters[1]
    return max(splitters, key=lambda split: sum(len(split(line)) == width for line in sample))


def _check_wrapping(cells: dict[int, list[str]], width: int, label: str) -> None:
    """Refuse unless each depth starts a row, and is alone there if the first one is."""
    rows, counts = list(cells), np.array([len(each) for each in cells.values()])
    starts = np.cumsum(counts) - counts
    depths = np.arange(0, counts.sum(), width)
    holding = np.searchsorted(starts, depths, "right") - 1
    misplaced = (starts[holding] != depths) | ((counts[0] == 1) & (counts[holding] != 1))
    if misplaced.any() or counts.sum() % width:
        faulty = holding[np.argmax(misplaced) - 1]
        raise InputError(
            f"{label} is damaged or cut short: the depth in row {rows[faulty]} is not followed by "
            f"{width - 1} values. Write the null for each that is missing."
        )


def _short_rows_filled(
    lines: dict[int, str], cells: dict[int, list[str]], width: int, label: str
) -> dict[int, list[str]]:
    """Return the rows that lack values, with blanks where the alignment of columns shows them."""
    odd = [row for row, each in cells.items() if len(each) != width]
    whole = [lines[row] for row, each in cells.items() if len(each) == width]
    if not whole and all(len(cells[row]) < width for row in odd):
        raise InputError(f"{label} names more curves than its rows have values. Edit ~Curve.")

    def refusal(row: int, cause: str) -> InputError:
        return InputError(
            f"{label}: row {row} has {len(cells[row])} values for {width} curves{cause}"
        )

    if long := [row for row in odd if len(cells[row]) > width]:
        raise refusal(long[0], ". Correct the row, or ~Curve.")
    if odd == [max(cells)]:
        raise refusal(odd[0], ", so the file seems cut short. Complete or delete the row.")
    sample, filled = whole[:: len(whole) // _SAMPLE + 1], {}
    # Columns line up on the right, or if they are padded, perhaps on the left.
    sides = (1, 0) if all("  " in line.strip() for line in sample) else (1,)
    layouts = {side: {tuple(_edges(line, side)) for line in sample} for side in sides}
    side, edges = next(((k, each.pop()) for k, each in layouts.items() if len(each) == 1), (1, ()))
    for row in odd:
        at = dict(zip(_edges(lines[row], side), cells[row]))
        if len(cells[row]) == 1 and not edges:
            filled[row] = cells[row] + [""] * (width - 1)
        elif len(at) == len(cells[row]) and at.keys() <= set(edges):
            filled[row] = [at.get(edge, "") for edge in edges]
        else:
            raise refusal(row, ", and nothing shows which are missing. Write the null for those.")
    feedback.warn(
        f"{label}: {len(odd):,} rows lack values (the first is row {odd[0]}). Those that they have "
        "were given to the curves whose columns they stand in."
    )
    return filled


def _edges(line: str, side: int) -> list[int]:
    return [each.span()[side] for each in _VALUE.finditer(line)]


def _numbers(cells: list[str], place: str) -> Floats:
    try:
        return np.array(cells, dtype=np.float64)
    except ValueError:
        pass
    texts = [cell.strip(' "') for cell in cells]
    numerals = {text: read_numeral(text) for text in set(texts)}
    # The standard has no thousands separator, so a comma is a decimal mark wherever it can be.
    values = {
        text: each.values.get(",")
        if "." not in each.values or "." not in text
        else each.values["."]
        for text, each in numerals.items()
        if each
    }
    if words := [text for text in texts if text not in values and not means_no_value(text)]:
        feedback.warn(
            f"{place}: {len(words):,} values are not numbers, and are missing (such as "
            f"'{words[0]}')."
        )
    return np.array([values.get(text) for text in texts], dtype=np.float64)
