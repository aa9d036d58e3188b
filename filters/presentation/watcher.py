"""Sets up panels, displays and charts as Gossan's filters run and are shown."""

from __future__ import annotations

import functools
import importlib
from typing import Any, Callable

from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_INT, vtkCommand

from gossan.filters.presentation.buttons import connect_buttons, hold_back_views
from gossan.filters.presentation.charts import ChartDisplay
from gossan.filters.presentation.legends import keep_names_true, name_categories
from gossan.filters.presentation.lettering import keep_legible
from gossan.filters.presentation.pickers import (
    accept_true_names,
    drop_bare_samples,
    empty_unconnected,
)
from gossan.filters.presentation.proxies import (
    elements,
    gossan_sources,
    in_gui,
    registered,
    shown_in,
)
from gossan.filters.presentation.suggestions import follow_domain, suggest_settings, suggest_tables

_WATCHED = "gossan_watched"  # a mark that VTK keeps on a proxy for its lifetime
_CHART = "gossan_chart"
_NEW = "gossan_new"  # on a filter that has yet to run
_ROWS = 6  # vtkDataObject.FIELD_ASSOCIATION_ROWS
_BEFORE_DRAWING = (vtkCommand.StartEvent, vtkCommand.UpdateEvent, vtkCommand.UpdateDataEvent)


@functools.cache
def watch_session() -> None:
    """Start watching. A server has no proxies, and so nothing to watch."""
    if vtkSMProxyManager.IsInitialized():
        vtkSMProxyManager.GetProxyManager().AddObserver(vtkCommand.RegisterEvent, _on_register)


def _later(module: str) -> Any:
    """Return a module that imports numpy, for which ParaView's start should not wait."""
    return importlib.import_module(f"{__package__}.{module}")


def _on_register(manager: Any, _: str) -> None:
    if not ((session := manager.GetActiveSessionProxyManager()) and gossan_sources(session)):
        return
    # A view that Python meets before this module is loaded lacks a view's methods for good.
    importlib.import_module("paraview.modules.vtkRemotingViews")
    watchers = {"sources": _watch_source, "representations": _watch_display, "views": _watch_view}
    for group, watch in watchers.items():
        for proxy in list(registered(session, group)):
            if not hasattr(proxy, _WATCHED):
                setattr(proxy, _WATCHED, True)
                watch(proxy, session.GetInLoadXMLState())


def _watch_source(source: Any, restored: bool) -> None:
    if "Gossan" not in source.GetXMLName():
        accept_true_names(source)
        return
    drop_bare_samples(source)
    empty_unconnected(source)
    follow_domain(source)
    connect_buttons(source)
    if not restored:
        setattr(source, _NEW, True)
        suggest_settings(source)
    if source.GetXMLName() == "GossanQuickStart":
        _later("quick_start").build_when_applied(source, restored)
    source.AddObserver(vtkCommand.UpdateDataEvent, _on_update)


def _on_update(source: Any, _: str) -> None:
    name_categories(source)
    suggest_tables(source)
    source.UpdatePropertyInformation()  # for the names that it offers
    if getattr(source, _NEW, False) and in_gui():
        setattr(source, _NEW, False)
        hold_back_views(source)


def _watch_display(display: Any, restored: bool) -> None:
    accept_true_names(display)
    if display.GetProperty("SeriesVisibility"):
        setattr(display, _CHART, ChartDisplay(display, restored))
        _observe(display, "Visibility", _refresh_chart)
    elif display.GetProperty("UseSeparateColorMap"):
        _observe(display, "LookupTable", keep_names_true)
        if not restored:
            _later("displays").set_up(display)
            keep_names_true(display)
        if in_gui():
            _later("reading").tidy_tips(display.GetSessionProxyManager())


def _observe(display: Any, name: str, check: Callable[[Any], None]) -> None:
    """Check a display whenever its data or one of its properties change."""

    def on_change(caller: Any, _: str) -> None:
        own = caller if caller.IsA("vtkSMProxy") else caller.GetParent().GetTrueParentProxy()
        if not own.GetSessionProxyManager().GetInLoadXMLState():
            check(own)

    display.AddObserver(vtkCommand.UpdateDataEvent, on_change)
    display.GetProperty(name).AddObserver(vtkCommand.ModifiedEvent, on_change)


def _watch_view(view: Any, restored: bool) -> None:
    checks: list[Callable[[Any], None]] = [keep_legible]
    if view.GetProperty("ChartTitle"):
        view.AddObserver(vtkCommand.StartEvent, _keep_ranges)
        view.GetProperty("Representations").AddObserver(vtkCommand.ModifiedEvent, _on_shown)
    elif view.GetXMLName() == "SpreadSheetView":
        view.GetProperty("FieldAssociation").AddObserver(vtkCommand.ModifiedEvent, _keep_to_rows)
        checks += [_later("reading").keep_readable] if in_gui() else []
    elif view.IsA("vtkSMRenderViewProxy"):
        checks.append((displays := _later("displays")).keep_clear)
        if restored:
            setattr(view, displays.FACED, None)
        if restored and in_gui():
            _later("cameras").keep_width(view)

    @calldata_type(VTK_INT)
    def before_drawing(view: Any, _: str, is_turning: int | None = None) -> None:
        for check in () if is_turning else checks:
            check(view)

    for event in _BEFORE_DRAWING:
        view.AddObserver(event, before_drawing)


def _refresh_chart(display: Any) -> None:
    if chart := getattr(display, _CHART, None):
        chart.refresh(display)


def _keep_ranges(view: Any, _: str) -> None:
    for display in shown_in(view):
        if chart := getattr(display, _CHART, None):
            chart.restore_ranges(view)


def _on_shown(displays: Any, _: str) -> None:
    """Set a view's axes before its first update, which is when it reads their labels."""
    for display in map(displays.GetProxy, range(displays.GetNumberOfProxies())):
        _refresh_chart(display)


def _keep_to_rows(association: Any, _: str) -> None:
    """Show even an empty table's rows, where ParaView would turn to its field data."""
    displays = association.GetParent().GetProperty("Representations")
    for display in map(displays.GetProxy, range(displays.GetNumberOfProxies())):
        table = display.GetProperty("Input")
        source, port = table.GetProxy(0), table.GetOutputPortForConnection(0)
        data = source.GetDataInformation(port)
        is_empty = data.DataSetTypeIsA("vtkTable") and not data.GetNumberOfRows()
        if is_empty and "Gossan" in source.GetXMLName() and elements(display, "Visibility")[0]:
            association.SetElement(0, _ROWS)
