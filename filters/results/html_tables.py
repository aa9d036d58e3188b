"""Tables in a report: in full, and tonnes as a statement rounds them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape

import numpy as np

from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.threads import chunks
from gossan.algorithms.units import titled
from gossan.filters.core.datasets.table import UNIT_ENDING, Table

Columns = Mapping[str, Array]
MOST_ROWS = 1_000
_MOST_COLUMNS, _MOST_CUTOFFS = 10, 10
_SIGNIFICANT = 3
_ROUNDED = "Figures are rounded to three significant digits, so totals may not add up."
_BANDS = ("", "_P10", "_P90")


def columns_and_units(table: Table) -> tuple[dict[str, Array], dict[str, str]]:
    """Return a column for each component of a table's figures, and the units of its quantities."""
    columns, units = {}, {}
    for name, column in table.columns.items():
        if name.endswith(UNIT_ENDING) and column.dtype == object and len(set(column)) == 1:
            units[name.removesuffix(UNIT_ENDING)] = column[0]
            continue
        parts = column.T if column.ndim > 1 else [column]
        columns.update({f"{name}_{k}" if column.ndim > 1 else name: c for k, c in enumerate(parts)})
    return columns, units


def in_full(columns: Columns, units: Mapping[str, str]) -> str:
    """Return every column, in as many parts as a page's width needs."""
    count = len(next(iter(columns.values())))
    numeric = [each.dtype != object for each in columns.values()]
    cells = [
        _figures(each[:MOST_ROWS].tolist()) if is_number else each[:MOST_ROWS]
        for each, is_number in zip(columns.values(), numeric)
    ]
    stated = "; ".join(f"{name.replace('_', ' ')} in {unit}" for name, unit in units.items())
    rows = f'<p class="aside">Units: {escape(stated)}.</p>' if units else ""
    for part in _parts(numeric):
        heads, kinds = [list(columns)[k] for k in part], [numeric[k] for k in part]
        rows += f'<div class="rows">{grid(heads, zip(*(cells[k] for k in part)), kinds)}</div>'
    if count > MOST_ROWS:
        rows += f'<p class="aside">The first {MOST_ROWS:,} of {count:,} rows.</p>'
    return rows


def tonnes_rounded(columns: Columns, units: Mapping[str, str]) -> str:
    """Return the main figures of a table of Grade Tonnage, at a few cut-offs if it has many."""
    cutoffs = np.unique(columns["cutoff"])
    most = _MOST_CUTOFFS if "domain" not in columns or len(cutoffs) <= _MOST_CUTOFFS else 3
    shown = cutoffs[:: math.ceil(len(cutoffs) / most)] if most > 3 else cutoffs[[0, 2, 5]]
    rows = np.isin(columns["cutoff"], shown) & (columns["tonnes"] > 0)
    cells = {"Domain": list(columns["domain"][rows])} if "domain" in columns else {}
    cells[titled("Cut-off", units.get("grade", ""))] = _figures(columns["cutoff"][rows].tolist())
    for name in (
        "tonnes",
        *(n for n in columns if n.endswith(("grade", "metal")) and "_in_" not in n),
    ):
        figures = {end: columns[name + end][rows] for end in _BANDS if name + end in columns}
        words = name.replace("_", " ") if "_" in name else name.title()
        cells.update(_with_band(words, figures, "t" if name == "tonnes" else units.get(name, "")))
    return _rounded_grid(cells)


def volumes_rounded(columns: Columns, units: Mapping[str, str]) -> str:
    """Return the main figures of a table of Volume Report."""
    figures = {"": columns["P50"], "_P10": columns["P10"], "_P90": columns["P90"]}
    volumes = _with_band("Median volume", figures, units.get("volume", "units³"))
    return _rounded_grid({"Rock": list(columns["category"]), **volumes})


def _with_band(words: str, figures: Mapping[str, Floats], unit: str) -> dict[str, list[str]]:
    """Return a figure, and beside it any P10 to P90, in a unit that suits their size."""
    power = int(np.digitize(np.nanmax(figures[""], initial=0), (1e4, 1e6)))
    if unit in ("t", "oz"):
        unit = ("", "k", "M")[power] + unit
    elif unit.endswith("³"):
        unit = ("", "thousand ", "million ")[power] + unit
    else:
        power = 0
    texts = [[_significant(n / 1000**power) for n in each] for each in figures.values()]
    cells = {titled(words, unit): texts[0]}
    if len(texts) > 1:
        cells[f"{words}, P10 to P90"] = [
            low and f"{low} to {high}" for low, high in zip(*texts[1:])
        ]
    return cells


def _significant(number: float) -> str:
    """Spell a number to three digits, without an exponent.

    >>> [_significant(each) for each in (1482.3, 0.99996, 0.04567)]
    ['1,480', '1.00', '0.0457']
    """
    if not (number and math.isfinite(number)):
        return "0" if number == 0 else ""
    number = float(f"{number:.{_SIGNIFICANT}g}")
    return f"{number:,.{max(_SIGNIFICANT - 1 - math.floor(math.log10(abs(number))), 0)}f}"


def _rounded_grid(cells: Mapping[str, Sequence[str]]) -> str:
    numeric = [name not in ("Domain", "Rock") for name in cells]
    rows = grid(list(cells), zip(*cells.values()), numeric)
    return f'<div class="rows">{rows}</div><p class="aside">{_ROUNDED}</p>'


def _parts(numeric: Sequence[bool]) -> list[list[int]]:
    """Cut a wide table to fit a page, repeating the columns up to its first number."""
    keys = numeric.index(True) + 1 if any(numeric) else 1
    others = list(range(keys, len(numeric)))
    return [[*range(keys), *others[part]] for part in chunks(max(len(others), 1), _MOST_COLUMNS)]


def _figures(numbers: Sequence[float]) -> list[str]:
    """Spell a column with the fewest decimals that keep four digits of its small values."""
    finite = [each for each in numbers if math.isfinite(each)]
    sizes = [abs(each) for each in finite if each]
    least = max(min(sizes, default=1.0), max(sizes, default=1.0) / 1_000)
    decimals = max(0, 3 - math.floor(math.log10(least)))
    while decimals and all(round(each, decimals - 1) == round(each, decimals) for each in finite):
        decimals -= 1

    def spelled(number: float) -> str:
        lost = number and not round(number, decimals)
        return f"{number:.4g}" if lost or decimals > 8 else f"{number:,.{decimals}f}"

    return ["" if math.isnan(each) else spelled(each) for each in numbers]


def grid(heads: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[bool]) -> str:
    """Return a table of texts, in which numbers stand to the right."""

    def row(tag: str, texts: Sequence[str]) -> str:
        kinds = (' class="number"' if each else "" for each in numeric)
        cells = (f"<{tag}{kind}>{escape(text)}</{tag}>" for text, kind in zip(texts, kinds))
        return f"<tr>{''.join(cells)}</tr>\n"

    body = "".join(row("td", each) for each in rows)
    return f"<table><thead>{row('th', heads)}</thead><tbody>{body}</tbody></table>"
