"""Write docs/reference.md from the filters' declarations, and add new names to the record.

    python3 run_tests.py --run pvpython tools/describe_filters.py

The record, tests/interface.json, holds what released scripts and states rely on. This only ever
adds to it, so a renamed property or a changed default goes on failing the tests.
"""

from __future__ import annotations

import importlib
import inspect
import itertools
import json
import re
from pathlib import Path
from typing import Any

from gossan.filters.core.catalog import all_filters, menu_name, script_name
from gossan.filters.core.filter import Filter
from gossan.filters.core.parameters import Choice, Numeric, Parameter
from gossan.filters.core.ports import TABLE_VIEWS
from gossan.filters.core.property_xml import tooltip
from gossan.filters.core.proxy_xml import panel_order

ROOT = Path(__file__).resolve().parents[1]
REFERENCE, RECORD = ROOT / "docs" / "reference.md", ROOT / "tests" / "interface.json"
_INTRODUCTION = """# Filter reference

Generated from the filters' declarations by `tools/describe_filters.py`. Names are those of scripts
and state files; panels show them with spaces. A property in *italics* is under the panel's gear
button. Without ParaView, use the Python class, and write names as `max_neighbors`.
"""
_LIMITS = """## Size limits

A job over one of these is refused before it allocates, with its size and the limit.

| Where | At most | Remedy |
|---|---|---|"""


def interface() -> dict[str, dict[str, Any]]:
    """Return, for each filter, the facts that scripts and state files rely on."""
    described = {}
    for each in all_filters():
        facts: dict[str, Any] = {"class": f"{each.__module__}.{each.__name__}"}
        facts["group"] = each.proxy_group()
        facts.update({f"input {port.name}": k for k, port in enumerate(each.inputs.values())})
        facts.update(
            {f"output {k}": f"{out.name}: {out.kind}" for k, out in enumerate(each.outputs)}
        )
        for parameter in each.parameters.values():
            facts[parameter.name] = f"{type(parameter).__name__} {parameter.default!r}"
            if isinstance(parameter, Choice):
                facts.update({f"{parameter.name} = {name}": True for name in parameter.choices})
        described[script_name(each)] = facts
    return described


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
    lines = ["", f"### {script_name(described)}", "", inspect.getdoc(described) or "", ""]
    lines.append(f"Class: `{described.__module__}.{described.__name__}`.")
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


def main() -> None:
    """Write the page, and extend the record."""
    REFERENCE.write_text(reference(), encoding="utf-8")
    record = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
    for name, facts in interface().items():
        record[name] = {**facts, **record.get(name, {})}
    RECORD.write_text(json.dumps(record, indent=1, sort_keys=True) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
