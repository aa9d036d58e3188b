"""Write docs/reference.md from the filters' declarations.

python3 run_tests.py --run pvpython tools/describe_filters.py
"""

from __future__ import annotations

import importlib
import itertools
import re
from pathlib import Path
from typing import Any

from gossan.filters.core.declarations.catalog import all_filters, menu_name, script_name
from gossan.filters.core.declarations.parameters import Choice, Numeric, Parameter
from gossan.filters.core.declarations.ports import TABLE_VIEWS
from gossan.filters.core.declarations.property_xml import tooltip
from gossan.filters.core.declarations.proxy_xml import panel_order
from gossan.filters.core.execution.filter import Filter

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "docs" / "reference.md"
_INTRODUCTION = """# Filter reference

Generated from the filters' declarations by `tools/describe_filters.py`. Names are those of scripts
and state files; panels show them with spaces. A property in *italics* is under the panel's gear
button. Without ParaView, use the Python class, and write names as `max_neighbors`.
"""
_LIMITS = """## Size limits

A job over one of these is refused before it allocates, with its size and the limit.

| Where | At most | Remedy |
|---|---|---|"""


def reference() -> str:
    """Return the text of the reference page."""
    menus = {menu: list(members) for menu, members in itertools.groupby(all_filters(), menu_name)}
    lines = [_INTRODUCTION, "| Menu | Filters |", "|---|---|"]
    for menu, members in menus.items():
        links = (f"[{each.title}](#{script_name(each).lower()})" for each in members)
        lines.append(f"| {menu} | {', '.join(links)} |")
    for menu, members in menus.items():
        lines += ["", f"## {menu}", *(line for each in members for line in _section(each))]
    return "\n".join([*lines, "", _LIMITS, *_limits()]) + "\n"


def _limits() -> list[str]:
    """Return a table row for each limit, under the module that declares it."""
    rows = []
    for package in ("algorithms", "formats", "filters"):
        for file in sorted((ROOT / package).rglob("*.py")):
            module = ".".join(file.relative_to(ROOT).with_suffix("").parts)
            for name in re.findall(r"(?m)^(\w+) = (?:limits\.)?Limit\(", file.read_text("utf-8")):
                limit = getattr(importlib.import_module(f"gossan.{module}"), name)
                rows.append(f"| `{module}` | {limit.most:,} {limit.what} | {limit.remedy} |")
    return rows


def _section(described: type[Filter]) -> list[str]:
    lines = ["", f"### {script_name(described)}", "", described.description, ""]
    lines.append(f"In Python: `gossan.{described.__name__}`.")
    if described.outputs:
        ports = (
            f"{k}, {out.name}{' (table)' * (out.kind in TABLE_VIEWS)}"
            for k, out in enumerate(described.outputs)
        )
        lines.append(f"Outputs: {'; '.join(ports)}.")
    lines += ["", "| Property | Default | Meaning |", "|---|---|---|"]
    for port in described.inputs.values():
        lines.append(f"| {port.name} | {'optional ' * port.optional}input | {port.help} |")
    for parameter in itertools.chain.from_iterable(panel_order(described).values()):
        name = f"*{parameter.name}*" if parameter.advanced else parameter.name
        cells = (name, _default(parameter), _meaning(parameter, described))
        lines.append("| {} |".format(" | ".join(cell.replace("|", "\\|") for cell in cells)))
    return lines


def _default(parameter: Parameter[Any]) -> str:
    values = parameter.default if isinstance(parameter.default, tuple) else (parameter.default,)
    return ", ".join(f"{each:g}" if isinstance(each, float) else str(each) for each in values)


def _meaning(parameter: Parameter[Any], owner: type[Filter]) -> str:
    sentences = [tooltip(parameter)]
    if isinstance(parameter, Choice):
        sentences.append(f"One of: {', '.join(parameter.choices)}.")
    if isinstance(parameter, Numeric) and parameter.limits:
        sentences.append(f"{parameter.limits.capitalize()}.")
    if parameter.when:
        switch, *values = parameter.when
        sentences.append(
            f"When {owner.parameters[switch].name} is {' or '.join(map(str, values))}."
        )
    return " ".join(sentences)


if __name__ == "__main__":
    REFERENCE.write_text(reference(), encoding="utf-8")
