"""Turning one column's cells into numbers or categories."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.formats.conventions import DECIMAL_MARKS, SHARES_OF_LIMIT, Conventions
from gossan.formats.numerals import Numeral, evident_mark, means_no_value, read_numeral, spell
from gossan.formats.spellings import Listed, Spellings, evenly, texts_of

_CODE = re.compile(r"(0|-?[1-9]\d{0,14})([.,]0*)?|-?\d\.\d+[eE]\+?\d\d")
_SAMPLED = 300  # cells that stand for a long column


@dataclass(frozen=True, eq=False)
class _Reading:
    """A column's plain numbers, and what its few other spellings say."""

    plain: Floats
    others: Integers  # the rows without a plain number
    texts: list[str]  # their different spellings
    which: Integers  # and which of these each has
    numerals: list[Numeral | None]

    @classmethod
    def of(cls, cells: Spellings, mark: str) -> _Reading:
        plain = cells.plain(mark)
        others = np.flatnonzero(np.isnan(plain))
        texts, which = cells.take(others).distinct()
        return cls(plain, others, texts, which, [*map(read_numeral, texts)])

    @cached_property
    def is_word(self) -> list[bool]:
        return [not (n or means_no_value(text)) for text, n in zip(self.texts, self.numerals)]

    @property
    def word_count(self) -> int:
        return len(self.rows_of(self.is_word))

    @property
    def number_count(self) -> int:
        return len(self.plain) - len(self.rows_of([not each for each in self.numerals]))

    def rows_of(self, chosen: list[bool]) -> Integers:
        """Return the rows that have any of the chosen spellings."""
        return self.others[np.array(chosen, dtype=bool)[self.which]]


@dataclass(frozen=True, eq=False)
class RawColumn:
    """A column's cells, where they stand in the file, and the file's decimal mark if known."""

    cells: Array | Spellings
    rows: Integers
    place: str
    mark: str
    conventions: Conventions

    @cached_property
    def spellings(self) -> Spellings:
        """The cells as text, without the spaces around them."""
        if not isinstance(self.cells, np.ndarray):
            return self.cells
        is_text = self.cells.dtype == object
        return Listed([*map(str.strip if is_text else spell, self.cells.tolist())])

    @property
    def texts(self) -> list[str]:
        """The cells, without the spaces around them."""
        return texts_of(self.spellings)

    @cached_property
    def sample(self) -> RawColumn:
        """Cells from all along the column; all of a short one."""
        rows = evenly(len(self.rows), _SAMPLED)
        if len(rows) == len(self.rows):
            return self
        cells = self.cells if self._are_numbers else self.spellings
        return replace(self, cells=cells.take(rows), rows=self.rows[rows])

    @cached_property
    def unit(self) -> str:
        """The unit that is written after the numbers, if any."""
        if self._are_numbers or not self.is_numeric(False):
            return ""
        return next((each.unit for each in self._reading.numerals if each and each.unit), "")

    def is_numeric(self, is_grade: bool) -> bool:
        """Whether numbers outweigh words. Under the heading of a grade, one number is enough."""
        if self._are_numbers:
            return True
        if not is_grade:
            sample = self.sample._reading
            if sample.word_count > 3 * sample.number_count + 10:  # so text is not parsed in vain
                return False
            if self.spellings.has_padded_integers():
                return False
        words = self._reading.word_count
        return not words or self._reading.number_count > (0 if is_grade else words)

    def has_fractions(self) -> bool:
        """Whether a column that is named like a class holds measurements, such as `p_rock`."""
        if isinstance(self.cells, np.ndarray) and self._are_numbers:
            return bool((self.cells[np.isfinite(self.cells)] % 1).any())
        texts = [*filter(None, self._distinct[0])]
        return all(map(read_numeral, texts)) and any(
            re.search(r"[.,]\d{2,}", text) and not re.search(r"[.,]0+$", text) for text in texts
        )

    def equals(self, other: RawColumn) -> bool:
        """Whether two columns have the same cells."""
        return self.sample.texts == other.sample.texts and self.texts == other.texts

    def numbers(self) -> Floats:
        """Return the cells as numbers, with NaN for words."""
        if self._are_numbers:
            return np.array(self.cells, dtype=np.float64)
        reading = self._reading
        if len(units := {each.unit for each in reading.numerals if each} - {""}) > 1:
            raise InputError(f"{self.place} mixes {' and '.join(sorted(units))}. Use one unit.")
        known = [self._value(at) if each else np.nan for at, each in enumerate(reading.numerals)]
        self._report()
        values = reading.plain.copy()
        values[reading.others] = np.array(known)[reading.which]
        return values

    def categories(self, legend: dict[int, str] | None = None) -> Categories:
        """Return the cells as categories. Plain whole numbers stay the codes."""
        if isinstance(self.cells, np.ndarray) and self._are_numbers:
            with suppress(InputError):
                return self._coded(self.cells, legend)
        texts, which = self._distinct
        if all(_CODE.fullmatch(text) for text in texts if text):
            codes = np.array([float(text.replace(",", ".") or "nan") for text in texts])
            with suppress(InputError):
                coded = self._coded(codes, legend)
                return coded.relabelled(coded.labels[which])
        blanks = int(not texts[0])
        self._report_lookalikes(names := tuple(texts[blanks:]))
        return Categories.named(which - blanks, names)

    @property
    def _are_numbers(self) -> bool:
        return isinstance(self.cells, np.ndarray) and self.cells.dtype != object

    @cached_property
    def _distinct(self) -> tuple[list[str], Integers]:
        return self.spellings.distinct()

    @cached_property
    def _sampled_numerals(self) -> list[Numeral | None]:
        return [*map(read_numeral, set(self.sample.texts))]

    @property
    def _reading(self) -> _Reading:
        return self._marked_reading[1]

    @cached_property
    def _marked_reading(self) -> tuple[str, _Reading]:
        """The decimal mark: the user's, the column's own, or the file's. And the cells by it."""
        chosen = DECIMAL_MARKS[self.conventions.decimal_mark]
        likely = chosen or evident_mark(self._sampled_numerals) or self.mark or "."
        reading = _Reading.of(self.spellings, likely)
        mark = chosen or evident_mark([*self._sampled_numerals, *reading.numerals]) or self.mark
        if (mark or ".") != likely:
            reading = _Reading.of(self.spellings, mark or ".")
        return mark, reading

    def _value(self, index: int) -> float:
        mark, reading = self._marked_reading
        text, numeral = reading.texts[index], reading.numerals[index]
        assert numeral
        if numeral.is_ambiguous and not mark and "," in text:
            row = self.rows[reading.others[np.argmax(reading.which == index)]]
            raise InputError(
                f"{self.place}, row {row}: '{text}' may be "
                f"{numeral.values[',']:g} or {numeral.values['.']:g}. Set Decimal Mark."
            )
        value = numeral.values.get(mark, next(iter(numeral.values.values())))
        share = SHARES_OF_LIMIT[self.conventions.below_detection] if numeral.below_limit else 1.0
        return value * share

    def _coded(self, codes: Array, legend: dict[int, str] | None) -> Categories:
        categories = Categories.of(codes, legend)
        odd = set(np.unique(codes[codes < 0]).tolist()) - {-1, *self.conventions.missing_values}
        if odd and not legend:
            feedback.warn(
                f"{self.place}: negative codes such as {max(odd):.0f} were taken as missing. "
                "If they are categories, give them names or positive codes."
            )
        return categories

    def _report(self) -> None:
        mark, reading = self._marked_reading
        below = [bool(each and each.below_limit) for each in reading.numerals]
        above = [bool(each and each.above_limit) for each in reading.numerals]
        foreign = [bool(each and mark and mark not in each.values) for each in reading.numerals]
        absent = [bool(text and means_no_value(text)) for text in reading.texts]
        for chosen, report, outcome in (
            (below, feedback.note, f"are below detection: {self.conventions.below_detection}"),
            (above, feedback.note, "are above a limit, and were given the limit"),
            (absent, feedback.note, "were taken as missing"),
            (reading.is_word, feedback.warn, "are not numbers, and were taken as missing"),
            (foreign, feedback.warn, f"were read with another decimal mark than '{mark}'"),
        ):
            if len(rows := reading.rows_of(chosen)):
                (text,) = texts_of(self.spellings.take(rows[:1]))
                found = f"{len(rows):,} cells such as '{text}' (row {self.rows[rows[0]]})"
                report(f"{self.place}: {found} {outcome}.")

    def _report_lookalikes(self, names: tuple[str, ...]) -> None:
        """Tell of names such as `Oxide` and `OXIDE`, which stay apart: `Qa` and `QA` may be two."""
        spelled = "\0".join(names)
        folded = "".join(unicodedata.normalize("NFKC", spelled).casefold().split())
        if spelled in (folded, folded.upper()) and "." not in spelled:
            return
        firsts: dict[str, str] = {}
        for name, key in zip(names, folded.split("\0")):
            if (first := firsts.setdefault(key.rstrip("."), name)) != name:
                feedback.warn(
                    f"{self.place}: '{first}' and '{name}' were kept as two categories. "
                    "If they are one, spell them alike."
                )
                return
