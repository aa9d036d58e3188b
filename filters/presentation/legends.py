"""Colour maps that show categories by name.

A rock has one colour, whatever array it is in. ParaView keeps one map for each array name. Where
datasets code one name differently, the first keeps that map and the others' displays get their own.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

from gossan.filters.core.attachments.note_names import LEGENDS_NOTE
from gossan.filters.core.datasets.stored_names import stored_name, true_name
from gossan.filters.presentation.palette import Color, category_color
from gossan.filters.presentation.proxies import (
    assign,
    elements,
    gossan_sources,
    note_of,
    registered,
)

Legend = dict[str, str]  # from code to name
_UNCLASSIFIED = [0.85, 0.85, 0.85]
_MANY = 1000  # more names wait until they are shown, as ParaView's time grows with their square


def name_categories(source: Any) -> None:
    """Give each array of categories that a source outputs a colour map with their names.

    A map that already has these names is left alone, so the user's colours stay.
    """
    for array, legend in _legends(source):
        colors = _shared_map(source, array)
        if len(legend) > _MANY and not _legend_of(colors):
            continue
        if _legend_of(colors) != legend and not _is_taken(colors, array, source):
            _annotate(colors, legend, _usual(source.GetSessionProxyManager(), legend, colors))


def colors_in_use(session: Any, names: Collection[str]) -> dict[str, Color]:
    """Return the colours that these categories already have in a 3-D view, if they have any."""
    usual = _usual(session, dict(zip(names, names)))
    return {name: usual[name] for name in names if name in usual}


def _usual(session: Any, legend: Legend, besides: Any = None) -> dict[str, Color]:
    """Return the colours of the map that has most of these names, if it has half or more."""
    names = {name for name in legend.values() if not name.isdigit()}
    maps = (each for each in registered(session, "lookup_tables") if each is not besides)
    best = max(map(_colors_of, maps), key=lambda each: len(names & each.keys()), default={})
    return best if names and 2 * len(names & best.keys()) >= len(names) else {}


def _colors_of(colors: Any) -> dict[str, Color]:
    if colors.GetProperty("Annotations").GetNumberOfElements() > 2 * _MANY:
        return {}
    parts = iter(elements(colors, "IndexedColors"))
    return dict(zip(_legend_of(colors).values(), zip(parts, parts, parts)))


def keep_names_true(display: Any) -> None:
    """Give a display a map of its own if the shared one names its categories wrongly."""
    table, connection = display.GetProperty("LookupTable"), display.GetProperty("Input")
    if not (table.GetNumberOfProxies() and connection.GetNumberOfProxies()):
        return
    colors, source = table.GetProxy(0), connection.GetProxy(0)
    *_, association, array = elements(display, "ColorArrayName")
    legends = source and note_of(source, connection.GetOutputPortForConnection(0), LEGENDS_NOTE)
    legend = (legends or {}).get(true_name(array))
    if not (colors and legend) or legend.items() <= _legend_of(colors).items():
        return
    shared = _shared_map(source, array)
    if len(legend) > _MANY and not _legend_of(shared):
        _annotate(shared, legend, {})
    if colors is shared:
        if _legend_of(shared) != legend and _is_taken(shared, array):
            assign(display, UseSeparateColorMap=1)
            display.SetScalarColoring(array, int(association))  # and so back here
    elif elements(display, "UseSeparateColorMap")[0] and array in _map_name(colors):
        _annotate(colors, legend, _colors_of(shared))


def _annotate(colors: Any, legend: Legend, usual: dict[str, Color]) -> None:
    """Name the codes. Names in `usual` keep their colour, and the others take further ones."""
    unusual = [name for name in legend.values() if name not in usual]
    shades = {**usual, **{name: category_color(len(usual) + k) for k, name in enumerate(unusual)}}
    assign(
        colors,
        IndexedLookup=1,
        AnnotationsInitialized=1,
        Annotations=[text for entry in legend.items() for text in entry],
        IndexedColors=[part for name in legend.values() for part in shades[name]],
        IndexedOpacities=[1.0] * len(legend),
        NanColor=_UNCLASSIFIED,
    )


def _is_taken(colors: Any, array: str, by_other_than: Any = None) -> bool:
    """Whether a source has this map's names. One downstream of `by_other_than` is due to change."""
    held = (array, _legend_of(colors))
    sources = gossan_sources(colors.GetSessionProxyManager())
    return any(held in _legends(each) and not _depends_on(each, by_other_than) for each in sources)


def _depends_on(proxy: Any, source: Any) -> bool:
    producers = map(proxy.GetProducerProxy, range(proxy.GetNumberOfProducers()))
    return proxy is source or any(_depends_on(each, source) for each in producers if each)


def _legends(source: Any) -> Iterator[tuple[str, Legend]]:
    for port in range(source.GetNumberOfOutputPorts()):
        for array, legend in (note_of(source, port, LEGENDS_NOTE) or {}).items():
            yield stored_name(array), legend


def _legend_of(colors: Any) -> Legend:
    annotations = elements(colors, "Annotations")
    return dict(zip(annotations[::2], annotations[1::2]))


def _map_name(colors: Any) -> str:
    return colors.GetSessionProxyManager().GetProxyName("lookup_tables", colors) or ""


def _shared_map(source: Any, array: str) -> Any:
    from paraview.modules.vtkRemotingViews import vtkSMTransferFunctionManager

    manager = vtkSMTransferFunctionManager()
    return manager.GetColorTransferFunction(array, source.GetSessionProxyManager())
