"""The text format of GSLIB and SGeMS: a title, a count, that many names, then the values."""

from __future__ import annotations

import io
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from gossan.algorithms.arrays import Array, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.formats.headings import HOLE
from gossan.formats.numerals import read_numeral
from gossan.formats.rows import Cells, distinct

EXTRAS = " gossan="  # in the title, before JSON of what the format has no place for
_COUNTS = re.compile(r"(\d+) *x *(\d+) *x *(\d+)", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """What a file says above its values. `is_placed` if that includes where its grid lies."""

    names: tuple[str, ...] = ()
    grid: Grid | None = None
    is_placed: bool = False
    missing: float | None = None
    legends: dict[str, dict[int, str]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    length_unit: str = ""


def read_header(text: str, label: str) -> Header | None:
    """Return the header, or None if the text is not in this format."""
    title, second, rest = [*text.split("\n", 2), "", ""][:3]
    numbers = _leading_numbers(second)
    if not numbers or not re.fullmatch(r"[1-9]\d{0,5}", second.split()[0]):
        return None
    count = int(numbers[0])
    names = [line.strip() for line in rest.split("\n", count)[:count]]
    if len(names) < count or not all(name and not _leading_numbers(name) for name in names):
        return None
    try:
        extras = json.loads(title.partition(EXTRAS)[2] or "{}")
        legends = {
            name: {int(code): str(each) for code, each in legend.items()}
            for name, legend in extras.get("names", {}).items()
        }
        grid, is_placed = _grid(title.partition(EXTRAS)[0], numbers[1:], extras.get("grid"))
    except (ValueError, TypeError, AttributeError, KeyError) as error:
        raise InputError(f"{label}: the first two lines cannot be used. {error}") from None
    return Header(tuple(distinct(names, label)), grid, is_placed, extras.get("missing"), legends)


def read_values(text: str, header: Header, label: str) -> Cells:
    """Return the columns under a header."""
    width = len(header.names)
    body = [*text.split("\n", width + 2), ""][width + 2].rstrip()
    if not body:
        raise InputError(f"{label} has headings but no rows of data.")
    values = None
    if not HOLE.candidates(header.names) and "\n\n" not in body:  # ids must keep their spelling
        with suppress(ValueError):
            values = np.loadtxt(io.StringIO(body), ndmin=2, comments=None)
    if values is not None and values.shape[1] == width:
        rows = np.arange(len(values)) + width + 3
    else:
        values, rows = _records(body, width, label)
    return Cells(dict(zip(header.names, values.T)), rows)


def _records(body: str, width: int, label: str) -> tuple[Array, Integers]:
    """Split values that need not be numbers, and whose records may run over several lines."""
    commas = "," in body[:1000] and not re.search(r"\d,\d+[ \t]", body[:1000])
    lines = [line.split() for line in (body.replace(",", " ") if commas else body).split("\n")]
    counts = np.array([len(line) for line in lines])
    ends, numbers = np.cumsum(counts), np.arange(len(lines)) + width + 3
    straddles = ((ends - counts) // width != (ends - 1) // width) & (counts > 0) & (width > 1)
    if straddles.any() or ends[-1] % width:
        odd = np.flatnonzero((counts != width) & (counts > 0))[0]
        raise InputError(
            f"{label}, row {numbers[odd]}: there are {counts[odd]} values for {width} names. "
            "Mend the row, or the count on the second line."
        )
    values = np.array([cell for line in lines for cell in line], dtype=object)
    return values.reshape(-1, width), np.repeat(numbers, counts)[::width]


def _leading_numbers(line: str) -> list[float]:
    numbers = []
    for word in line.split():
        if not (numeral := read_numeral(word)) or numeral.unit or "." not in numeral.values:
            break
        numbers.append(numeral.values["."])
    return numbers


def _grid(title: str, after_count: list[float], stored: dict | None) -> tuple[Grid | None, bool]:
    if stored:
        axes = grid_axes(stored["angles"])
        return Grid(stored["origin"], stored["cell_size"], stored["counts"], axes), True
    if len(after_count) >= 9:  # GSLIB gives the centre of the first cell
        counts, center, size = np.reshape(after_count[:9], (3, 3))
        return Grid(center - size / 2, size, counts), True
    in_title = _leading_numbers(title)
    if len(in_title) == 9 and _are_counts(in_title[:3]):
        counts, size, corner = np.reshape(in_title, (3, 3))
        return Grid(corner, size, counts), True
    crossed = _COUNTS.search(title)
    for found in (
        after_count[:3],
        in_title[:3],
        [*map(float, crossed.groups())] if crossed else [],
    ):
        if _are_counts(found):
            return Grid(0.0, 1.0, found), False
    return None, False


def _are_counts(numbers: list[float]) -> bool:
    return len(numbers) == 3 and all(each >= 1 and each.is_integer() for each in numbers)
