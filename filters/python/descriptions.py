"""What `help` and `repr` say of a filter."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Mapping
from typing import Any

from gossan.filters.core.declarations.parameters import Choice, Parameter
from gossan.filters.core.declarations.ports import Output, Port
from gossan.filters.core.declarations.property_xml import tooltip

Inputs = Mapping[str, Port[Any]]
Parameters = Mapping[str, Parameter[Any]]
_WIDTH = 88


def signature_of(inputs: Inputs, parameters: Parameters) -> inspect.Signature:
    """Return the keywords that a filter's constructor takes, with their defaults."""
    defaults = {
        **dict.fromkeys(inputs),
        **{name: each.default for name, each in parameters.items()},
    }
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Signature(
        [inspect.Parameter(name, keyword, default=default) for name, default in defaults.items()]
    )


def docstring_of(
    description: str, inputs: Inputs, parameters: Parameters, outputs: tuple[Output, ...]
) -> str:
    """Return a description followed by every setting and output, in NumPy's style."""
    lines = [description, "", "Parameters", "----------"]
    for name, port in inputs.items():
        lines += [f"{name} : data or filter{', optional' * port.optional}", _indented(port.help)]
    for name, each in parameters.items():
        kind = f"{{{', '.join(map(repr, each.choices))}}}, " if isinstance(each, Choice) else ""
        lines += [f"{name} : {kind}default {each.default!r}", _indented(tooltip(each))]
    names = ", ".join(repr(each.name) for each in outputs)
    return "\n".join([*lines, "", "Notes", "-----", f"The outputs are {names}."])


def call_of(name: str, sources: Mapping[str, Any], settings: Mapping[str, Any]) -> str:
    """Return the call that would make a filter, with its inputs in short."""
    inputs = (f"{port}={_in_short(source)}" for port, source in sources.items())
    values = (f"{setting}={value!r}" for setting, value in settings.items())
    return f"{name}({', '.join([*inputs, *values])})"


def _in_short(source: Any) -> str:
    if isinstance(source, list):
        return f"[{', '.join(map(_in_short, source))}]"
    if isinstance(source, tuple):
        return f"({_in_short(source[0])}, {source[1]!r})"
    return "None" if source is None else f"<{type(source).__name__}>"


def _indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, _WIDTH), "    ")
