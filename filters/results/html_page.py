"""One HTML page, with no scripts and no outside files, from tables and the record of a run."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from html import escape
from typing import Any

import numpy as np

from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.ensembles.bands import CONVENTION
from gossan.algorithms.errors import InputError
from gossan.algorithms.threads import chunks
from gossan.algorithms.version import VERSION
from gossan.filters.core.datasets.table import UNIT_ENDING, Chart, Table
from gossan.filters.results.svg_chart import svg_chart

Step = Mapping[str, Any]
MOST_ROWS = 1_000
_MOST_COLUMNS = 10
_UNRECORDED = "0.1.0"  # the one version whose outputs do not say
_OPEN_CELLS = 120  # a charted table with more than this starts folded
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#222;max-width:72em;margin:2em auto;padding:0 1em}
h1{border-bottom:3px solid #a4501e;padding-bottom:.2em}h2{margin:1.8em 0 .4em}
h3{margin:1.4em 0 .3em}h2,h3{break-after:avoid}a{color:#a4501e}nav ol{columns:2}
.rows{overflow-x:auto}table{border-collapse:collapse;font-size:13px;margin:.5em 0}
th,td{padding:.2em .7em;border-bottom:1px solid #ddd;text-align:left;vertical-align:top}
th{background:#f4efe9}.number{text-align:right;font-variant-numeric:tabular-nums}
.rows td{white-space:nowrap}.record td{overflow-wrap:anywhere}.record td:first-child{width:14em}
figure{margin:0;max-width:760px;break-inside:avoid}figcaption{text-align:center;font-size:13px}
figcaption span{display:inline-block;margin:0 .7em}.aside,summary{color:#666;font-size:13px}
.warning{border-left:4px solid #c77700;background:#fff6e5;padding:.3em .7em;margin:.4em 0}
summary{cursor:pointer}.remarks{white-space:pre-line}
@media print{.rows table{font-size:9px}th,td{padding:.2em .4em}}
"""


def html_page(heading: str, remarks: str, tables: Sequence[Table], history: Sequence[Step]) -> str:
    """Return the page: each table with its chart, the variograms, and every filter's record."""
    sections = [(caption(table), _results(table)) for table in tables]
    if models := "".join(_variograms(history)):
        sections.append(("Variogram models", models))
    if history:
        sections.append(("How the results were made", "".join(map(_record, history))))
    links = "".join(
        f'<li><a href="#s{k}">{escape(title)}</a></li>' for k, (title, _) in enumerate(sections)
    )
    body = "".join(
        f'<section id="s{k}"><h2>{escape(title)}</h2>{content}</section>\n'
        for k, (title, content) in enumerate(sections)
    )
    banded = any(name.endswith("P10") for table in tables for name in table.columns)
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"/>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"/>'
        f"<title>{escape(heading)}</title><style>{_STYLE}</style></head>\n"
        f'<body><h1>{escape(heading)}</h1><p class="remarks">{escape(remarks)}</p>'
        f'<nav><ol>{links}</ol></nav><p class="aside">{CONVENTION if banded else ""}</p>\n'
        f'{body}<p class="aside">Written by Gossan {VERSION} on {date.today()}.</p>'
        "</body></html>\n"
    )


def caption(table: Table) -> str:
    """Return the title of a table's chart, or else the filter that made it and its array."""
    if table.chart and table.chart.title:
        return table.chart.title
    if not table.history:
        return "Table"
    step = table.history[-1]
    return ": ".join(filter(None, (_title(step), step["parameters"].get("Array"))))


def _title(step: Step) -> str:
    return str(step["filter"]).removeprefix("Gossan ")


def _results(table: Table) -> str:
    columns, units = {}, []
    for name, column in table.columns.items():
        if name.endswith(UNIT_ENDING) and column.dtype == object and len(set(column)) == 1:
            units.append(f"{name.removesuffix(UNIT_ENDING).replace('_', ' ')} in {column[0]}")
            continue
        parts = column.T if column.ndim > 1 else [column]
        columns.update({f"{name}_{k}" if column.ndim > 1 else name: c for k, c in enumerate(parts)})
    count = len(next(iter(columns.values())))
    numeric = [each.dtype != object for each in columns.values()]
    cells = [
        _figures(each[:MOST_ROWS].tolist()) if is_number else each[:MOST_ROWS]
        for each, is_number in zip(columns.values(), numeric)
    ]
    rows = f'<p class="aside">Units: {escape("; ".join(units))}.</p>' if units else ""
    for part in _parts(numeric):
        heads, kinds = [list(columns)[k] for k in part], [numeric[k] for k in part]
        rows += f'<div class="rows">{_grid(heads, zip(*(cells[k] for k in part)), kinds)}</div>'
    if count > MOST_ROWS:
        rows += f'<p class="aside">The first {MOST_ROWS:,} of {count:,} rows.</p>'
    figure = svg_chart(columns, table.chart) if table.chart else ""
    if figure and count * len(columns) > _OPEN_CELLS:
        rows = f"<details><summary>Table of {count:,} rows</summary>{rows}</details>"
    warnings = table.history[-1].get("warnings", ()) if table.history else ()
    return "".join(f'<p class="warning">{escape(each)}</p>' for each in warnings) + figure + rows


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


def _grid(heads: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[bool]) -> str:
    def row(tag: str, texts: Sequence[str]) -> str:
        kinds = (' class="number"' if each else "" for each in numeric)
        cells = (f"<{tag}{kind}>{escape(text)}</{tag}>" for text, kind in zip(texts, kinds))
        return f"<tr>{''.join(cells)}</tr>\n"

    body = "".join(row("td", each) for each in rows)
    return f"<table><thead>{row('th', heads)}</thead><tbody>{body}</tbody></table>"


def _variograms(history: Sequence[Step]) -> Iterator[str]:
    users: dict[str, list[str]] = {}
    for step in history:
        for key, text in step["chosen"].items():
            if "variogram" in key and isinstance(text, str):
                domain = key.partition("variogram_")[2]
                parts = _title(step), step["parameters"].get("Array"), domain
                users.setdefault(text, []).append(", ".join(filter(None, parts)))
    for text, names in users.items():
        with suppress(InputError):  # other text under such a key is still in the record
            figure = _model_chart(parse_variogram(text))
            title = "; ".join(dict.fromkeys(names))
            yield f"<h3>{escape(title)}</h3><p><code>{escape(text)}</code></p>{figure}"


def _model_chart(model: Variogram) -> str:
    ranges = [each for part in model.structures for each in part.ellipsoid.ranges if each < np.inf]
    distances = np.linspace(1e-3, 1.1, 150) ** 2 * max(ranges, default=1.0)
    axes = zip(("major", "intermediate", "minor"), model.anisotropy.axes)
    curves = {name: model.gamma(distances[:, None] * axis) for name, axis in axes}
    chart = Chart("distance", tuple(curves), (), "Variogram model", "Distance", "Variogram")
    return svg_chart({"distance": distances, **curves}, chart)


def _record(step: Step) -> str:
    given = [(name, _setting(value)) for name, value in step["parameters"].items()]
    rows = [(name, text) for name, text in given if text]
    rows += [(f"{name} (worked out)", _setting(value)) for name, value in step["chosen"].items()]
    rows.append(("Version of Gossan", step.get("version", _UNRECORDED)))
    notes = "".join(f"<li>{escape(note)}</li>" for note in step["notes"] if note != CONVENTION)
    grid = _grid(("Setting", "Value"), rows, (False, False))
    return f'<h3>{escape(_title(step))}</h3><div class="record">{grid}</div><ul>{notes}</ul>'


def _setting(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_setting(each)}" for key, each in value.items())
    if isinstance(value, (list, tuple)):
        return ", ".join(map(_setting, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value)
