"""Numbers as people type them: `1.234,5`, `<0.01`, `12 m`, `NS`."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

_UNIT = r"%|°|m|cm|mm|km|ft|deg|pct|ppm|ppb|g/t|gpt|oz/t|opt|kg|t|t/m3|g/cm3|g/cc|kg/m3"
_NUMERAL = re.compile(
    rf"([<>≤≥]?)=? *([+-]?)([\d.,](?:[\d.,' ]*[\d.,])?)(?:[eEdD]([+-]?\d+))? *({_UNIT})?"
)
_DIGITS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+)(?:[{mark}](\d*))?")
    for mark, other in (".,", ",.")
}
_NO_VALUE = re.compile(
    r"|[-*?.]+|#.+|[+-]?(nan|inf|infinity)|n[./]?[asr]\.?|i[./]?s\.?|nss|lnr|snr|null|none|missing"
    r"|absent|lost|no (data|sample)|not (sampled|assayed)",
    re.IGNORECASE,
)
_UNIT_LABEL = re.compile(rf"[(\[].*[)\]]|{_UNIT}|met(er|re)s?|degrees?|feet|units?", re.IGNORECASE)


@dataclass(frozen=True)
class Numeral:
    """A cell's value by each decimal mark that it can be read with."""

    values: dict[str, float]
    below_limit: bool
    above_limit: bool
    unit: str

    @property
    def is_ambiguous(self) -> bool:
        """Whether the value depends on the decimal mark, as that of `1,234` does."""
        return len(set(self.values.values())) > 1


def read_numeral(cell: str) -> Numeral | None:
    """Return what a cell says as a number, or None if it is not one.

    >>> read_numeral("1.234,5").values, read_numeral("1,234").values
    ({',': 1234.5}, {'.': 1234.0, ',': 1.234})
    """
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2013", "-")
    if cell.endswith(("-", ")")):  # as accountants write negative numbers
        cell = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", cell)
    if not (match := _NUMERAL.fullmatch(cell)):
        return None
    limit, sign, digits, exponent, unit = match.groups("")
    values = {}
    for mark, pattern in _DIGITS.items():
        if (parts := pattern.fullmatch(digits)) and any(parts.groups()):
            whole = re.sub(r"\D", "", parts[1])
            values[mark] = float(f"{sign}0{whole}.{parts[2] or 0}e{exponent or 0}")
    return Numeral(values, limit in ("<", "≤"), limit in (">", "≥"), unit) if values else None


def evident_mark(numerals: Iterable[Numeral | None]) -> str:
    """Return the one decimal mark that some numerals need, or "" if they show none or both."""
    marks = {next(iter(each.values)) for each in numerals if each and len(each.values) == 1}
    return marks.pop() if len(marks) == 1 else ""


def means_no_value(cell: str) -> bool:
    """Whether a cell is blank, or one of the words that stand among numbers for none."""
    return bool(_NO_VALUE.fullmatch(cell))


def is_unit(cell: str) -> bool:
    """Whether a cell is a unit, as in a row of them under the headings."""
    return bool(_UNIT_LABEL.fullmatch(cell))


def spell(number: float) -> str:
    """Return the shortest text that reads back as this number, or a blank for NaN."""
    return repr(number).removesuffix(".0") if math.isfinite(number) else ""
