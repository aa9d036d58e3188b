"""Turning one column's cells into numbers or categories."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.formats.conventions import DECIMAL_MARKS, SHARES_OF_LIMIT, Conventions
from gossan.formats.numerals import Numeral, evident_mark, means_no_value, read_numeral, spell

_CODE = re.compile(r"(0|-?[1-9]\d{0,14})([.,]0*)?|-?\d\.\d+[eE]\+?\d\d")
_PADDED = re.compile(r"^0\d+$", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class RawColumn:
    """A column's cells, where they stand in the file, and the file's decimal mark if known."""

    cells: Array
    rows: Integers
    place: str
    mark: str
    conventions: Conventions

    @cached_property
    def texts(self) -> list[str]:
        """The cells, without the spaces around them."""
        if self.cells.dtype != object:
            return [spell(value) for value in self.cells.tolist()]
        return [cell.strip() for cell in self.cells.tolist()]

    @property
    def unit(self) -> str:
        """The unit that is written after the numbers, if any."""
        if self._plain is not None or not self.is_numeric(False):
            return ""
        return next((each.unit for each in self._numerals.values() if each and each.unit), "")

    def is_numeric(self, is_grade: bool) -> bool:
        """Whether numbers outweigh words. Under the heading of a grade, one number is enough."""
        if self.cells.dtype != object:
            return True
        if not is_grade and _PADDED.search("\n".join(self.texts)):
            return False
        if self._plain is not None:
            return True
        numbers = sum(self._numerals[text] is not None for text in self.texts)
        words = sum(text in self._words for text in self.texts)
        return not words or numbers > (0 if is_grade else words)

    def numbers(self) -> Floats:
        """Return the cells as numbers, with NaN for words."""
        if self._plain is not None:
            return self._plain
        numerals = {text: each for text, each in self._numerals.items() if each}
        if len(units := {each.unit for each in numerals.values()} - {""}) > 1:
            raise InputError(f"{self.place} mixes {' and '.join(sorted(units))}. Use one unit.")
        mark = DECIMAL_MARKS[self.conventions.decimal_mark]
        mark = mark or evident_mark(numerals.values()) or self.mark
        values = {text: self._value(text, each, mark) for text, each in numerals.items()}
        self._report(numerals)
        return np.array([values.get(text, np.nan) for text in self.texts], dtype=np.float64)

    def categories(self, legend: dict[int, str] | None = None) -> Categories:
        """Return the cells as categories. Plain whole numbers stay the codes."""
        if self.cells.dtype != object:
            with suppress(InputError):
                return Categories.of(self.cells, legend)
        spellings = set(self.texts) - {""}
        if all(_CODE.fullmatch(text) for text in spellings):
            codes = {text: float(text.replace(",", ".")) for text in spellings}
            with suppress(InputError):
                return Categories.of([codes.get(text, np.nan) for text in self.texts], legend)
        categories = Categories.of(np.array(self.texts, dtype=object))
        self._report_lookalikes(categories.names)
        return categories

    @cached_property
    def _plain(self) -> Floats | None:
        """The numbers, if all are spelled as Python would: the usual case, and the quick one."""
        if self.cells.dtype != object:
            return np.array(self.cells, dtype=np.float64)
        if self.mark != "," and "_" not in "".join(self.texts):
            with suppress(ValueError):
                return np.array([float(text or "nan") for text in self.texts])
        return None

    @cached_property
    def _numerals(self) -> dict[str, Numeral | None]:
        return {text: read_numeral(text) for text in dict.fromkeys(self.texts)}

    @cached_property
    def _words(self) -> set[str]:
        return {text for text, each in self._numerals.items() if not (each or means_no_value(text))}

    def _value(self, text: str, numeral: Numeral, mark: str) -> float:
        if numeral.is_ambiguous and not mark and "," in text:
            raise InputError(
                f"{self.place}, row {self.rows[self.texts.index(text)]}: '{text}' may be "
                f"{numeral.values[',']:g} or {numeral.values['.']:g}. Set Decimal Mark."
            )
        value = numeral.values.get(mark, next(iter(numeral.values.values())))
        share = SHARES_OF_LIMIT[self.conventions.below_detection] if numeral.below_limit else 1.0
        return value * share

    def _report(self, numerals: dict[str, Numeral]) -> None:
        below = {text for text, each in numerals.items() if each.below_limit}
        above = {text for text, each in numerals.items() if each.above_limit}
        absent = self._numerals.keys() - numerals.keys() - self._words - {""}
        for texts, report, outcome in (
            (below, feedback.note, f"are below detection: {self.conventions.below_detection}"),
            (above, feedback.note, "are above a limit, and were given the limit"),
            (absent, feedback.note, "were taken as missing"),
            (self._words, feedback.warn, "are not numbers, and were taken as missing"),
        ):
            if texts:
                report(f"{self.place}: {self._counted(texts)} {outcome}.")

    def _report_lookalikes(self, names: tuple[str, ...]) -> None:
        """Tell of names such as `Oxide` and `OXIDE`, which stay apart: `Qa` and `QA` may be two."""
        firsts: dict[str, str] = {}
        for name in names:
            key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
            if (first := firsts.setdefault(key, name)) != name:
                feedback.warn(
                    f"{self.place}: '{first}' and '{name}' were kept as two categories. "
                    "If they are one, spell them alike."
                )
                return

    def _counted(self, texts: Collection[str]) -> str:
        found = [index for index, text in enumerate(self.texts) if text in texts]
        return f"{len(found):,} cells such as '{self.texts[found[0]]}' (row {self.rows[found[0]]})"
