"""ParaView's XML for whole filters."""

from __future__ import annotations

from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element, tostring

from gossan.filters.core.declarations.catalog import all_filters, menu_name, script_name
from gossan.filters.core.declarations.parameters import ArrayName, Parameter
from gossan.filters.core.declarations.ports import TABLE_VIEWS
from gossan.filters.core.declarations.property_xml import (
    add,
    add_input,
    add_parameter,
    list_heading,
)
from gossan.filters.core.execution.filter import Filter

# What many filters share has the same place in all their panels.
_LAST = (
    "major_direction",
    "ratios",
    "variogram",
    "weight_array",
    "hole_array",
    "mask",
    "realizations",
    "seed",
)


def plugin_xml() -> str:
    """Return the definitions of all Gossan's filters."""
    root = Element("ServerManagerConfiguration")
    groups: dict[str, Element] = {}
    for filter_class in all_filters():
        group = filter_class.proxy_group()
        if group not in groups:
            groups[group] = add(root, "ProxyGroup", name=group)
        _add_proxy(groups[group], filter_class)
    return tostring(root, encoding="unicode")


def panel_order(filter_class: type[Filter]) -> dict[str, list[Parameter[Any]]]:
    """Return the parameters by group: first the loose ones, and advanced ones last in each.

    The data to work on come first, and a parameter follows the choice that brings it into view.
    """
    parameters = filter_class.parameters

    def place(parameter: Parameter[Any]) -> tuple[int, ...]:
        declared = list(parameters).index(parameter.attribute)
        if parameter.when and parameters[parameter.when[0]].group == parameter.group:
            return (*place(parameters[parameter.when[0]]), declared)
        return _precedence(parameter), declared

    groups: dict[str, list[Parameter[Any]]] = {"": []}
    for parameter in sorted(parameters.values(), key=lambda each: (each.advanced, place(each))):
        groups.setdefault(parameter.group, []).append(parameter)
    return groups


def _precedence(parameter: Parameter[Any]) -> int:
    if parameter.attribute == "array":
        return -2
    if isinstance(parameter, ArrayName) and not parameter.optional:
        return -1
    return _LAST.index(parameter.attribute) + 1 if parameter.attribute in _LAST else 0


def _add_group(
    proxy: Element, label: str, members: list[Parameter[Any]], owner: type[Filter]
) -> None:
    """Add some parameters under a heading. A list takes its own, after the group's others."""
    if label:
        members = sorted(members, key=lambda each: bool(list_heading(each)))
    for heading, run in groupby(members, key=lambda each: list_heading(each) or label):
        boxed = list(run)
        for parameter in boxed:
            add_parameter(proxy, parameter, owner)
        if heading:
            box = add(proxy, "PropertyGroup", label=heading)
            for parameter in boxed:
                add(box, "Property", name=parameter.name)


def _add_proxy(group: Element, filter_class: type[Filter]) -> None:
    proxy = add(group, "SourceProxy", name=script_name(filter_class))
    proxy.attrib.update(label=f"Gossan {filter_class.title}", si_class="vtkSIPythonSourceProxy")
    proxy.set("class", f"{filter_class.__module__}.{filter_class.__name__}")
    description = filter_class.description
    summary = " ".join(description.split("\n\n")[0].split())
    add(proxy, "Documentation", short_help=summary, long_help=summary).text = description
    for index, port in enumerate(filter_class.inputs.values()):
        add_input(proxy, port, index)
    for label, members in panel_order(filter_class).items():
        _add_group(proxy, label, members, filter_class)
    if "realizations" in filter_class.parameters:
        steps = add(proxy, "DoubleVectorProperty", name="TimestepValues", information_only=1)
        steps.set("repeatable", "1")
        add(steps, "TimeStepsInformationHelper")
    hints = add(proxy, "Hints")
    add(hints, "ShowInMenu", category=menu_name(filter_class))
    for index, output in enumerate(filter_class.outputs):
        add(proxy, "OutputPort", name=output.name, index=index)
        if output.kind in TABLE_VIEWS:
            add(hints, "View", type=output.kind, port=index)
            add(hints, "PipelineIcon", name=output.kind, port=index)
    filter_class.extend_proxy(proxy)
