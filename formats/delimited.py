"""Text with a separator between its values: CSV, TSV and their kin."""

from __future__ import annotations

import csv
import functools
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Integers
from gossan.algorithms.errors import InputError
from gossan.formats.rows import (
    COMMENTS,
    HEAD,
    Batch,
    Cells,
    Numbered,
    Row,
    batch_of,
    find_table,
    heading_score,
    is_aside,
)
from gossan.formats.spellings import fast_parser, texts_of

FORMULA = re.compile(r"'*[=+\-@]")  # text that an apostrophe keeps a spreadsheet from running
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_LIKELY_MARKS = {";": ",", ",": "."}
_FIRST_LINES = 1000  # of a long table, among which its headings are
_DECLARATION = re.compile(r'"?sep=(.)"? *(?=\n)', re.IGNORECASE)


def read_delimited(text: str, label: str, later: Iterable[str] = ()) -> Cells:
    """Split text into columns, by whichever separator makes a table of it.

    A long file is its first lines in `text`, and the others in `later` blocks of lines.
    """
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        start = text[:100_000]
        separator = max(_SEPARATORS, key=lambda each: _plausibility(start, each))
    feedback.note(f"{label}: values are separated by {_SEPARATORS.get(separator, separator)}.")
    blocks = filter(None, later)
    if (second := next(blocks, "")) and _plausibility(text[:100_000], separator)[0]:
        *first, rest = text.split("\n", _FIRST_LINES)  # Arrow is needed, so it takes the rest too
        text, second = "\n".join([*first, ""]), rest + second
    splitter = _Splitter(chain([second], blocks), separator, label)
    rows = splitter.rows(text)
    return find_table(rows, label, _LIKELY_MARKS.get(separator, ""), splitter.batches)


@dataclass
class _Splitter:
    """Splits blocks of lines: by Arrow where each line is one row, and else by `csv`."""

    blocks: Iterator[str]
    separator: str
    label: str
    line: int = 1  # the number of the next one

    def batches(self, headings: Row) -> Iterator[Batch]:
        """Yield the rows of the remaining blocks."""
        parser = functools.cache(fast_parser)
        for block in filter(None, self.blocks):
            arrow = parser(self.label)
            if split := arrow and arrow.split_values(block, self.separator, len(headings)):
                yield self._sifted(split[0], split[1], headings, arrow)
                continue
            batch = batch_of(self.rows(block), headings, self.label)
            yield replace(batch, columns=[*map(arrow.packed, batch.columns)]) if arrow else batch

    def rows(self, block: str) -> Numbered:
        """Return a block's rows, and the next block's too if a quoted value runs on into it."""
        rows: Numbered = []
        before, read = self.line - 1, 0

        def lines() -> Iterator[str]:
            nonlocal read
            text: str | None = block
            while text is not None:
                for line in io.StringIO(text):
                    read += 1
                    yield line
                text = next(self.blocks, None) if before + read >= self.line else None

        try:
            for count, row in _split(lines(), self.separator):
                if before + count > self.line and _holds_other_rows(row, self.separator):
                    raise csv.Error
                rows.append((self.line, [*map(_unguarded, row)] if "'" in "".join(row) else row))
                self.line = before + count + 1
        except csv.Error:
            raise InputError(
                f"{self.label}, row {self.line}: a quotation mark is not closed. "
                "Close or remove it."
            ) from None
        return rows

    def _sifted(self, columns: list[Any], counts: Integers, headings: Row, arrow: Any) -> Batch:
        """Return a block's columns without the lines that `batch_of` would leave out."""
        numbers = np.arange(self.line, self.line + len(counts), dtype=np.int32)
        self.line += len(counts)
        is_data = np.any([*map(arrow.filled, columns)], axis=0)
        is_odd = arrow.starting_with(columns[0], COMMENTS)
        named = next((at for at, name in enumerate(headings) if name), None)
        if named is not None:
            is_odd |= arrow.starting_with(columns[named], [headings[named]])
        odd = np.flatnonzero(is_odd & is_data)
        rows = zip(*(texts_of(cells.take(odd)) for cells in columns))
        aside = odd[np.array([is_aside(row, headings) for row in rows], dtype=bool)]
        is_data[aside] = False
        if not is_data.all():
            columns = [cells.take(np.flatnonzero(is_data)) for cells in columns]
        short = numbers[is_data & (counts < len(headings))]
        return Batch(columns, numbers[is_data], short, numbers[aside].tolist())


def _unguarded(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _split(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    source = (" ".join(line.split()) for line in lines) if separator == " " else lines
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader)


def _plausibility(text: str, separator: str) -> tuple[int, float]:
    """Return how many headings a separator reveals, and the share of rows of one width."""
    try:
        first = islice(_split(io.StringIO(text), separator), HEAD)
        rows = [row for _, row in first if "".join(row).strip()]
    except csv.Error:
        return 0, 0.0
    split = [row for row in rows if len(row) > 1]
    if not split:
        return 0, 0.0
    commonest = max(Counter(map(len, split)).values())
    return max(heading_score(row)[0] for row in split), commonest / len(rows)


def _holds_other_rows(row: Row, separator: str) -> bool:
    """Whether a value that runs over several lines has swallowed rows of the table."""
    later_lines = (line for cell in row for line in cell.split("\n")[1:])
    return any(line.count(separator) >= max(len(row) - 1, 2) for line in later_lines)
