"""The text format of GSLIB and SGeMS: a title, a count, that many names, then the values."""

from __future__ import annotations

import functools
import io
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from gossan.algorithms.arrays import Array, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.formats.headings import HOLE
from gossan.formats.numerals import read_numeral
from gossan.formats.rows import Cells, distinct
from gossan.formats.spellings import Listed, Spellings, fast_parser, joined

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
        units = {name: str(unit) for name, unit in extras.get("units", {}).items()}
        grid, is_placed = _grid(title.partition(EXTRAS)[0], numbers[1:], extras.get("grid"))
    except (ValueError, TypeError, AttributeError, KeyError) as error:
        raise InputError(f"{label}: the first two lines cannot be used. {error}") from None
    missing, length_unit = extras.get("missing"), str(extras.get("length_unit", ""))
    names = distinct(names, label)
    return Header(tuple(names), grid, is_placed, missing, legends, units, length_unit)


def header_lines(text: str) -> int:
    """Return how many lines a header would have, going by the count on the second one."""
    count = re.match(r".*\n[ \t]*([1-9]\d{0,5})\s", text)
    return int(count[1]) + 2 if count else 0


def read_values(text: str, header: Header, label: str, later: Iterable[str] = ()) -> Cells:
    """Return the columns under a header. A record may run over several lines.

    A long file is its first lines in `text`, and the others in `later` blocks of lines.
    """
    width = len(header.names)
    body = [*text.split("\n", width + 2), ""][width + 2]
    has_commas = "," in body[:1000] and not re.search(r"\d,\d+[ \t]", body[:1000])
    has_ids = bool(HOLE.candidates(header.names))  # which must keep their spelling
    parts: list[list[Spellings]] = [[] for _ in header.names]
    starts, line, total, misfit = [], width + 3, 0, ""
    parser = functools.cache(fast_parser)
    for index, block in enumerate(chain([body], filter(None, later))):
        block = block.replace(",", " ") if has_commas else block
        arrow = index and parser(label)
        words, counts = arrow.split_words(block) if arrow else _split_words(block)
        firsts = total + np.cumsum(counts) - counts
        numbers = np.arange(line, line + len(counts), dtype=np.int32)
        for at in np.flatnonzero((counts != width) & (counts > 0))[: not misfit]:
            misfit = (
                f"{label}, row {numbers[at]}: there are {counts[at]} values for {width} names. "
                "Correct the row, or the count on the second line."
            )
        if width > 1 and (firsts % width + counts > width).any():
            raise InputError(misfit)
        starts.append(np.repeat(numbers, counts)[-total % width :: width].copy())
        for column, cells in enumerate(parts):
            cells.append(words.take(np.arange((column - total) % width, len(words), width)))
        line, total = line + len(counts), total + len(words)
    if total % width or not total:
        raise InputError(misfit or f"{label} has headings but no rows of data.")
    columns = {name: joined(parts.pop(0)) for name in header.names}
    return Cells(
        {name: columns[name] if has_ids else _numbers(columns.pop(name)) for name in header.names},
        np.concatenate(starts),
    )


def _split_words(block: str) -> tuple[Spellings, Integers]:
    lines = [line.split() for line in io.StringIO(block)]
    return Listed(list(chain.from_iterable(lines))), np.array([*map(len, lines)], dtype=np.int64)


def _numbers(cells: Spellings) -> Array | Spellings:
    """Return a column as numbers if that is all it has, as is usual in this format."""
    values = cells.plain(".")
    others = cells.take(np.flatnonzero(np.isnan(values))).distinct()[0]
    if any(text.lower() != "nan" for text in others):
        return cells
    cells.release()
    return values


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
    as_product = [*map(float, crossed.groups())] if crossed else []
    for found in (after_count[:3], in_title[:3], as_product):
        if _are_counts(found):
            return Grid(0.0, 1.0, found), False
    return None, False


def _are_counts(numbers: list[float]) -> bool:
    return len(numbers) == 3 and all(each >= 1 and each.is_integer() for each in numbers)
