"""One HTML page, with no scripts and no outside files, from tables and the record of a run."""

from __future__ import annotations

import re
from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.ensembles.bands import CONVENTION
from gossan.algorithms.errors import InputError
from gossan.algorithms.rounding import round_steps, tick_labels
from gossan.algorithms.version import VERSION
from gossan.filters.core.attachments.note_names import FIGURES_NOTE
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.results import html_tables
from gossan.filters.results.html_tables import (
    Columns,
    columns_and_units,
    grid,
    in_full,
    tonnes_rounded,
    volumes_rounded,
)
from gossan.filters.results.svg_chart import svg_chart

Step = Mapping[str, Any]
MOST_ROWS = html_tables.MOST_ROWS
_UNRECORDED = "0.1.0"  # the one version whose outputs do not say
_OPEN_CELLS = 120  # a table with more than this is folded, if a chart or a summary stands for it
_DATA, _VARIOGRAMS, _TONNES = "Data checks", "Variograms", "Tonnes and grades"
_PARTS = {  # of the chapter, with the filters whose tables go in each
    _DATA: "Drillholes, Quick Start, Significant Intercepts, Strip Log",
    "Statistics": "Statistics, Distribution Plot, Top Cut, Decluster, Correlations, "
    "Contact Analysis, Normal Scores",
    _VARIOGRAMS: "Experimental Variogram, Variogram Model, Bigaussian Check",
    "Sections": "Section",
    "Validation": "Cross Validation, Swath Plot, Validate Domains, Reconcile, Accuracy Plot, "
    "Histogram Reproduction, Variogram Reproduction, Convergence, Compare Models, Calibrate C, "
    "Contact Statistics, Neighborhood Analysis, Search Ellipsoid",
    _TONNES: "Grade Tonnage, Volume Report, Variance Split",
}
_PART_OF = {name: part for part, names in _PARTS.items() for name in names.split(", ")}
_OF_DATA = ("Drillholes", "Points Reader", "Down Hole Points", "LAS Reader", "Composite", "Top Cut")
_OF_LAYOUT = re.compile(r"was taken as the |are separated by")  # which the record has
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#222;max-width:60em;margin:2em auto;padding:0 1em;
counter-reset:part}h1{border-bottom:3px solid #a4501e;padding-bottom:.2em;margin-bottom:.2em}
h2{margin:1.8em 0 .4em;counter-increment:part;counter-reset:item}
h2::before{content:counter(part)". "}
h3{margin:1.4em 0 .3em;counter-increment:item}h3::before{content:counter(part)"."counter(item)" "}
h2,h3{break-after:avoid}a{color:#a4501e}nav ol{columns:2}
.rows{overflow-x:auto}table{border-collapse:collapse;font-size:13px;margin:.5em 0}
th,td{padding:.2em .7em;border-bottom:1px solid #ddd;text-align:left;vertical-align:top}
th{background:#f4efe9}tr{break-inside:avoid}
.number{text-align:right;font-variant-numeric:tabular-nums}
td.number{white-space:nowrap}.record td{overflow-wrap:anywhere}.record td:first-child{width:14em}
figure{margin:0;max-width:760px;break-inside:avoid}figcaption{text-align:center;font-size:13px}
figcaption span{display:inline-block;margin:0 .7em}.aside,summary{color:#666;font-size:13px}
img{display:block;width:100%;max-height:50em;margin:1em 0;break-inside:avoid}
.models{display:grid;grid-template-columns:1fr 1fr;gap:0 1em}.models div{break-inside:avoid}
.models p{font-size:13px;margin:.8em 0 0}.models svg{font-size:18px}
.warning{border-left:4px solid #c77700;background:#fff6e5;padding:.3em .7em;margin:.4em 0}
summary{cursor:pointer}.remarks{white-space:pre-line}@page{margin:2cm 1.8cm}
@media print{body{font-size:10pt;margin:0;padding:0}table,.warning{font-size:7.5pt}
th,td{padding:.2em .4em}.rows{overflow:visible}details:not([open]){display:none}
#record{break-before:page}*{print-color-adjust:exact}}
"""


def html_page(heading: str, remarks: str, tables: Sequence[Table], history: Sequence[Step]) -> str:
    """Return a chapter: the tables under the parts that they belong to, then every filter's record.

    A table that belongs to none has a part of its own.
    """
    contents = dict.fromkeys(_PARTS, "")
    contents[_DATA], others = _data_notes(history), []
    for table in tables:
        if part := _PART_OF.get(_maker(table)):
            contents[part] += f"<h3>{escape(caption(table))}</h3>{_results(table)}"
        else:
            others.append((caption(table), _results(table)))
    if models := "".join(_variograms(history)):
        contents[_VARIOGRAMS] += f'<h3>The models used</h3><div class="models">{models}</div>'
    banded = any(name.endswith("P10") for table in tables for name in table.columns)
    asides = [CONVENTION] * banded
    if absent := [part.lower() for part, content in contents.items() if not content]:
        asides.append(f"This report has no {', '.join(absent)}.")
    parts = [*((part, content) for part, content in contents.items() if content), *others]
    sections = {f"s{k}": part for k, part in enumerate(parts)}
    if history:
        sections["record"] = "How the results were made", "".join(map(_record, history))
    links = "".join(f'<li><a href="#{k}">{escape(s[0])}</a></li>' for k, s in sections.items())
    body = "".join(
        f'<section id="{key}"><h2>{escape(title)}</h2>{content}</section>\n'
        for key, (title, content) in sections.items()
    )
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"/>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"/>'
        f"<title>{escape(heading)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(heading)}</h1>"
        f'<p class="aside">Written by Gossan {VERSION} on {date.today()}.</p>'
        f'<p class="remarks">{escape(remarks)}</p><nav><ol>{links}</ol></nav>'
        f'<p class="aside">{" ".join(asides)}</p>\n{body}</body></html>\n'
    )


def caption(table: Table) -> str:
    """Return the title of a table's chart, or else the filter that made it and its array."""
    if table.chart and table.chart.title:
        return table.chart.title
    if not table.history:
        return "Table"
    step = table.history[-1]
    if _title(step) == "Drillholes":
        return "Problems in the tables"
    title = ": ".join(filter(None, (_title(step), step["parameters"].get("Array"))))
    return title + " by domain" * (len(set(table.columns.get("domain", ()))) > 1)


def _title(step: Step) -> str:
    return str(step["filter"]).removeprefix("Gossan ")


def _maker(table: Table) -> str:
    return _title(table.history[-1]) if table.history else ""


def _data_notes(history: Sequence[Step]) -> str:
    """Return what the filters that read and prepared the samples had to say."""
    steps = [step for step in history if _title(step) in _OF_DATA]
    notes = (note for step in steps for note in step["notes"] if not _OF_LAYOUT.search(note))
    items = (f"<li>{escape(note)}</li>" for note in notes)
    files = [
        Path(path).name
        for step in steps
        for name, given in step["parameters"].items()
        if "File" in name
        for path in filter(None, [given] if isinstance(given, str) else given)
    ]
    read = f"<p>The data were read from {escape(', '.join(files))}.</p>" if files else ""
    return f"{read}<ul>{''.join(items)}</ul>" if steps else ""


def _results(table: Table) -> str:
    columns, units = columns_and_units(table)
    count, maker = len(next(iter(columns.values()))), _maker(table)
    if maker == "Drillholes" and not count:
        return "<p>The checks found no problem in the tables.</p>"
    shown = svg_chart(columns, table.chart) if table.chart else ""
    for title, page in zip(columns.get("section", ()), table.notes.get(FIGURES_NOTE, ())):
        source = f"data:image/svg+xml;base64,{b64encode(page.encode()).decode()}"
        shown += f'<img alt="{escape(title)}" src="{source}"/>'
    summary, rows = _summary(maker, columns, units), in_full(columns, units)
    if summary or (shown and count * len(columns) > _OPEN_CELLS):
        rows = f"<details><summary>All {count:,} rows, in full</summary>{rows}</details>"
    warnings = (
        table.history[-1].get("warnings", ()) if table.history and maker != "Drillholes" else ()
    )
    said = "".join(f'<p class="warning">{escape(each)}</p>' for each in warnings)
    return said + shown + summary + rows


def _summary(maker: str, columns: Columns, units: Mapping[str, str]) -> str:
    if maker == "Grade Tonnage" and "realization" not in columns:
        return tonnes_rounded(columns, units)
    if maker == "Volume Report" and {"category", "P50"} <= columns.keys():
        return volumes_rounded(columns, units)
    if maker == "Drillholes":
        kinds = Counter(zip(columns["problem"], columns["table"], columns["action"]))
        rows = ((*kind, f"{count:,}") for kind, count in kinds.items())
        return grid(("Problem", "Table", "What was done", "Count"), rows, (False,) * 3 + (True,))
    return ""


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
            words = f"<b>{escape(title)}</b><br/><code>{escape(text)}</code>"
            yield f"<div><p>{words}</p>{figure}</div>"


def _model_chart(model: Variogram) -> str:
    ranges = [each for part in model.structures for each in part.ellipsoid.ranges if each < np.inf]
    distances = np.linspace(1e-3, 1.1, 150) ** 2 * max(ranges, default=1.0)
    axes = zip(("major", "intermediate", "minor"), model.anisotropy.axes)
    curves = {name: model.gamma(distances[:, None] * axis) for name, axis in axes}
    levels = round_steps(0.0, max(each.max() for each in curves.values()), 6)
    titles, ticks = ("Variogram model", "Distance", "Variogram"), zip(levels, tick_labels(levels))
    chart = Chart("distance", tuple(curves), (), *titles, y_ticks=list(ticks))
    return svg_chart({"distance": distances, **curves}, chart)


def _record(step: Step) -> str:
    given = [(name, _setting(value)) for name, value in step["parameters"].items()]
    rows = [(name, text) for name, text in given if text]
    rows += [(f"{name} (worked out)", _setting(value)) for name, value in step["chosen"].items()]
    rows.append(("Version of Gossan", step.get("version", _UNRECORDED)))
    notes = "".join(f"<li>{escape(note)}</li>" for note in step["notes"] if note != CONVENTION)
    settings = grid(("Setting", "Value"), rows, (False, False))
    return f'<h3>{escape(_title(step))}</h3><div class="record">{settings}</div><ul>{notes}</ul>'


def _setting(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_setting(each)}" for key, each in value.items())
    if isinstance(value, (list, tuple)):
        return ", ".join(map(_setting, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value)
