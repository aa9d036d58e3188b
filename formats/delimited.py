"""Text with a separator between its values: CSV, TSV and their kin."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.formats.rows import HEAD, Cells, find_table, heading_score

FORMULA = re.compile(r"'*[=+\-@]")  # text that an apostrophe keeps a spreadsheet from running
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_LIKELY_MARKS = {";": ",", ",": "."}
_DECLARATION = re.compile(r'"?sep=(.)"? *(?=\n)', re.IGNORECASE)


def read_delimited(text: str, label: str) -> Cells:
    """Split text into columns, by whichever separator makes a table of it."""
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        start = text[:100_000]
        separator = max(_SEPARATORS, key=lambda each: _plausibility(start, each))
    feedback.note(f"{label}: values are separated by {_SEPARATORS.get(separator, separator)}.")
    rows: list[list[str]] = []
    numbers = [1]
    try:
        for last_line, row in _split(text, separator):
            if last_line > numbers[-1] and _holds_other_rows(row, separator):
                raise csv.Error
            if not len(rows) % 100_000:
                feedback.progress(0.0)
            rows.append(row)
            numbers.append(last_line + 1)
    except csv.Error:
        raise InputError(
            f"{label}, row {numbers[-1]}: a quotation mark is not closed. Close or remove it."
        ) from None
    if "'" in text:
        rows = [[_unguarded(cell) for cell in row] for row in rows]
    return find_table(rows, numbers, label, _LIKELY_MARKS.get(separator, ""))


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text)
    source = (" ".join(line.split()) for line in lines) if separator == " " else lines
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader)


def _plausibility(text: str, separator: str) -> tuple[int, float]:
    """Return how many headings a separator reveals, and the share of rows of one width."""
    try:
        rows = [row for _, row in islice(_split(text, separator), HEAD) if "".join(row).strip()]
    except csv.Error:
        return 0, 0.0
    split = [row for row in rows if len(row) > 1]
    if not split:
        return 0, 0.0
    commonest = max(Counter(map(len, split)).values())
    return max(heading_score(row)[0] for row in split), commonest / len(rows)


def _holds_other_rows(row: list[str], separator: str) -> bool:
    """Whether a value that runs over several lines has swallowed rows of the table."""
    later_lines = (line for cell in row for line in cell.split("\n")[1:])
    return any(line.count(separator) >= max(len(row) - 1, 2) for line in later_lines)
