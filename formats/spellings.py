"""A column's cells as a file spells them, and the few things that are asked of all of them.

A short column is a list. A long one is held by Arrow, in `arrow_text`, and answers alike.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats, Integers

PLAIN = r"[+-]?([0-9]+[{0}]?[0-9]*|[{0}][0-9]+)([eE][+-]?[0-9]+)?"  # given the decimal mark


class Spellings(Protocol):
    """Cells without the spaces around them."""

    def __len__(self) -> int: ...

    def take(self, rows: Array) -> Spellings:
        """Return some of the cells."""

    def distinct(self) -> tuple[list[str], Integers]:
        """Return the different texts in order, and which of them each cell has."""

    def plain(self, mark: str) -> Floats:
        """Return the numbers that have only a sign, this mark and an exponent; else NaN."""

    def has_padded_integers(self) -> bool:
        """Whether any cell is like `007`."""

    def release(self) -> None:
        """Free the cells' memory, leaving none."""


@dataclass(frozen=True, eq=False)
class Listed:
    """`Spellings` in a list."""

    texts: list[str]

    def __len__(self) -> int:
        return len(self.texts)

    def take(self, rows: Array) -> Listed:
        """Return some of the cells."""
        return Listed([self.texts[row] for row in rows.tolist()])

    def distinct(self) -> tuple[list[str], Integers]:
        """Return the different texts in order, and which of them each cell has."""
        places = {text: place for place, text in enumerate(sorted(set(self.texts)))}
        return list(places), np.fromiter(map(places.get, self.texts), np.int32, len(self))

    def plain(self, mark: str) -> Floats:
        """Return the numbers that have only a sign, this mark and an exponent; else NaN."""
        is_plain = re.compile(PLAIN.format(mark)).fullmatch
        numbers = [float(t.replace(mark, ".")) if is_plain(t) else np.nan for t in self.texts]
        return np.array(numbers, dtype=np.float64)

    def has_padded_integers(self) -> bool:
        """Whether any cell is like `007`."""
        return bool(re.search(r"\0[0][0-9]+\0", "\0".join(["", *self.texts, ""])))

    def release(self) -> None:
        """Free the cells' memory, leaving none."""
        self.texts.clear()


def texts_of(cells: Spellings) -> list[str]:
    """Return each cell's text."""
    if isinstance(cells, Listed):
        return list(cells.texts)
    texts, which = cells.distinct()
    return np.array(texts, dtype=object)[which].tolist()


def joined(parts: Sequence[Spellings]) -> Spellings:
    """Return the parts of a column end to end, held by Arrow if any of them is."""
    if all(isinstance(part, Listed) for part in parts):
        return Listed([text for part in parts for text in texts_of(part)])
    from gossan.formats.arrow_text import Packed, packed

    return Packed([chunk for part in parts for chunk in packed(part).chunks if len(chunk)])


def evenly(count: int, most: int) -> Integers:
    """Return up to `most` rows that are spread over a table, and all of a short one."""
    return np.arange(0, count, count // most + 1)


def fast_parser(label: str) -> Any:
    """Return the module `arrow_text`, or None, with a warning, where Arrow does not load."""
    try:
        from gossan.formats import arrow_text
    except ImportError as error:
        feedback.warn(
            f"{label} is read slowly, since pyarrow did not load ({error}). Install Gossan again."
        )
        return None
    return arrow_text
