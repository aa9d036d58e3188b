"""ParaView's XML for an input or a parameter, and the setters that the XML names."""

from __future__ import annotations

from typing import Any, Callable
from xml.etree.ElementTree import Element, SubElement

from gossan.filters.core.declarations.parameters import (
    GRADES,
    NO_ARRAY,
    ROCKS,
    ArrayName,
    ArrayNames,
    Choice,
    FilePath,
    FilePaths,
    Flag,
    NumberList,
    Numeric,
    Offered,
    Parameter,
    TextList,
)
from gossan.filters.core.declarations.ports import ExtraInput, Port, Tables

_TAGS = {float: "Double", int: "Int", bool: "Int", str: "String"}
_DELIMITER = "|"
_WIDEST_SLIDER = 1000  # a range wider than this is better typed than dragged
_LISTED = {
    # Not what `mark_quantities` marked. The first key is the one that ParaView always rejects.
    ROCKS: {
        "key_locations": "vtkAbstractArray vtkDataArray",
        "key_names": "GUI_HIDE UNITS_LABEL",
        "key_strategies": "reject_key reject_key",
    },
    # VTK's types of number, but for the short, in which categories are coded.
    GRADES: {"data_type": "2 3 5 6 7 8 9 10 11 12 15 16 17"},
}


def add(parent: Element, tag: str, **attributes: Any) -> Element:
    """Add a child element."""
    return SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})


def tooltip(parameter: Parameter[Any]) -> str:
    """Return a parameter's help, with its unit."""
    unit = {"length": "the unit of the coordinates"}.get(parameter.unit, parameter.unit)
    return f"{parameter.help} In {unit}." if unit else parameter.help


def list_heading(parameter: Parameter[Any]) -> str:
    """Return the heading for a typed list, or else "". ParaView labels no list, nor its columns."""
    if isinstance(parameter, TextList) and parameter.columns:
        return f"{parameter.label} ({' | '.join(parameter.columns)})"
    return parameter.label if isinstance(parameter, (TextList, NumberList)) else ""


def add_input(proxy: Element, port: Port[Any], index: int) -> None:
    """Add the property that connects an input."""
    element = add(proxy, "InputProperty", name=port.name, label=port.label, port_index=index)
    element.set("command", "SetInputConnection")
    if isinstance(port, Tables):
        element.attrib.update(
            command="AddInputConnection", clean_command="RemoveAllInputs", multiple_input="1"
        )
    groups = add(element, "ProxyGroupDomain", name="groups")
    add(groups, "Group", name="sources")
    add(groups, "Group", name="filters")
    add(add(element, "DataTypeDomain", name="input_type"), "DataType", value="vtkDataObject")
    if not isinstance(port, Tables):  # keeps the notes in field data out of the array pickers
        add(
            element,
            "InputArrayDomain",
            name="arrays",
            attribute_type="any-except-field",
            optional=1,
        )
    if isinstance(port, ExtraInput):
        add(add(element, "Hints"), "Optional")
    if port.optional:
        element.set("optional", "1")
        if index == 0:  # or ParaView could never disconnect it
            element.set("clean_command", "RemoveAllInputs")
    add(element, "Documentation").text = port.help


def add_parameter(proxy: Element, parameter: Parameter[Any], owner: Any) -> None:
    """Add the property for a parameter of the filter class `owner`."""
    if isinstance(parameter, Offered):
        names = add(proxy, "StringVectorProperty", name=f"{parameter.name}Info", repeatable=1)
        names.attrib.update(command=f"Get{parameter.name}Info", information_only="1")
    element = add(proxy, f"{_TAGS[parameter.element]}VectorProperty", name=parameter.name)
    element.attrib.update(label=parameter.label, command=f"Set{parameter.name}")
    element.set("panel_visibility", "advanced" if parameter.advanced else "default")
    hints = Element("Hints")
    _set_default(element, parameter)
    _add_domain(element, hints, parameter, owner)
    if parameter.when:
        _add_condition(hints, owner.parameters[parameter.when[0]].name, parameter.when[1:])
    if len(hints):
        element.append(hints)
    add(element, "Documentation").text = tooltip(parameter)


def add_widget(proxy: Element, group: str, widget: str, around: str, **functions: str) -> None:
    """Make a group of the panel a widget in the view, which starts in the middle of an input.

    The first of the `functions`, which name the properties, is the widget's position.
    """
    box = proxy.find(f"PropertyGroup[@label='{group}']")
    position = proxy.find(f"DoubleVectorProperty[@name='{next(iter(functions.values()))}']")
    assert box is not None and position is not None, "the filter declares them"
    box.clear()
    box.attrib.update(label=group, panel_widget=widget)
    for function, name in {**functions, "Input": around}.items():
        add(box, "Property", function=function, name=name)
    bounds = add(position, "BoundsDomain", name="range", default_mode="mid")
    add(add(bounds, "RequiredProperties"), "Property", name=around, function="Input")


def setters(parameter: Parameter[Any]) -> dict[str, Callable[..., Any]]:
    """Return the methods, by name, that ParaView calls to store a parameter or list its choices."""
    attribute = parameter.attribute

    def assign(holder: Any, *values: Any) -> None:
        if parameter.repeats:
            earlier = holder.settings.get(attribute, parameter.default)
            setattr(holder, attribute, (*earlier, *(values or ("",))))
        elif isinstance(parameter.default, tuple):
            setattr(holder, attribute, values)
        else:  # an array comes as five values, of which the last is its name
            setattr(holder, attribute, values[-1] if values else "")

    def clear(holder: Any) -> None:
        setattr(holder, attribute, ())

    def offered(holder: Any) -> list[str]:
        return list(dict.fromkeys(["", *holder.offered.get(attribute, ()), parameter.read(holder)]))

    methods: dict[str, Callable[..., Any]] = {f"Set{parameter.name}": assign}
    if isinstance(parameter, Offered):
        methods[f"Get{parameter.name}Info"] = offered
    return {**methods, f"Clear{parameter.name}": clear} if parameter.repeats else methods


def _set_default(element: Element, parameter: Parameter[Any]) -> None:
    values = parameter.default if isinstance(parameter.default, tuple) else (parameter.default,)
    if isinstance(parameter, ArrayName):
        values = ("0", "0", "0", "0", NO_ARRAY) if parameter.optional else ("",) * 5
        element.set("element_types", "0 0 0 0 2")
    element.set("number_of_elements", str(len(values)))
    if parameter.repeats:
        width = len(parameter.columns) if isinstance(parameter, TextList) else 0
        element.attrib.update(repeat_command="1", clean_command=f"Clear{parameter.name}")
        element.set("number_of_elements_per_command", str(width or 1))
    if parameter.element is str and values:
        element.set("default_values", _DELIMITER.join(values))
        element.set("default_values_delimiter", _DELIMITER)
    elif values:
        element.set("default_values", " ".join(str(value + 0) for value in values))


def _add_domain(element: Element, hints: Element, parameter: Parameter[Any], owner: Any) -> None:
    if isinstance(parameter, Flag):
        add(element, "BooleanDomain", name="bool")
    elif isinstance(parameter, Choice):
        domain = add(element, "StringListDomain", name="list")
        for choice in parameter.choices:
            add(domain, "String", value=choice)
    elif isinstance(parameter, Offered):
        required = add(add(element, "StringListDomain", name="list"), "RequiredProperties")
        add(required, "Property", name=f"{parameter.name}Info", function="StringInfo")
        add(hints, "NoDefault")
    elif isinstance(parameter, (ArrayName, ArrayNames)):
        domain = add(element, "ArrayListDomain", name="array_list", input_domain_name="arrays")
        source = owner.inputs[parameter.of].name
        add(add(domain, "RequiredProperties"), "Property", name=source, function="Input")
        if isinstance(parameter, ArrayNames) or parameter.optional:
            add(hints, "NoDefault")
        if isinstance(parameter, ArrayName):
            domain.attrib.update(_LISTED.get(parameter.lists, {}))
        if isinstance(parameter, ArrayName) and parameter.optional:
            domain.set("none_string", NO_ARRAY)
        elif isinstance(parameter, ArrayName):
            domain.set("attribute_type", "Scalars")
    elif isinstance(parameter, (FilePath, FilePaths)):
        add(element, "FileListDomain", name="files")
        if parameter.extensions:
            add(hints, "FileChooser", extensions=parameter.extensions, file_description="Supported")
        if parameter.writes:
            add(hints, "AcceptAnyFile")
    elif isinstance(parameter, TextList) and parameter.columns:
        labels = add(hints, "ShowComponentLabels")
        for index, column in enumerate(parameter.columns):
            add(labels, "ComponentLabel", component=index, label=column)
    elif isinstance(parameter, Numeric) and not isinstance(parameter.default, tuple):
        least, most = parameter.least, parameter.most
        if least is not None and most is not None and most - least <= _WIDEST_SLIDER:
            add(
                element, f"{_TAGS[parameter.element]}RangeDomain", name="range", min=least, max=most
            )
            add(hints, "NoDefault")


def _add_condition(hints: Element, name: str, values: tuple[Any, ...]) -> None:
    composite = add(hints, "PropertyWidgetDecorator", type="CompositeDecorator")
    either = add(composite, "Expression", type="or")
    for value in values:
        shown = add(either, "PropertyWidgetDecorator", type="GenericDecorator", mode="visibility")
        shown.attrib.update(
            property=name, value=value if isinstance(value, str) else str(int(value))
        )
