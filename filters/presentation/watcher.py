"""Sets up legends and charts as Gossan's filters run and are shown, in the GUI and in scripts."""

from __future__ import annotations

import functools
import importlib
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager
from vtkmodules.vtkCommonCore import vtkCommand

from gossan.filters.presentation.charts import ChartDisplay
from gossan.filters.presentation.legends import keep_names_true, name_categories
from gossan.filters.presentation.lettering import keep_legible
from gossan.filters.presentation.pickers import (
    accept_true_names,
    drop_bare_samples,
    empty_unconnected,
    suggest_density,
    suggest_events,
)
from gossan.filters.presentation.proxies import elements, gossan_sources, registered

_WATCHED = "gossan_watched"  # a mark that VTK keeps on a proxy for its lifetime
_CHART = "gossan_chart"
_NAMED = "gossan_named"
_SCALARS, _CELLS = 0, 1
_ROWS = 6  # vtkDataObject.FIELD_ASSOCIATION_ROWS


@functools.cache
def watch_session() -> None:
    """Start watching. A server has no proxies, and so nothing to watch."""
    if vtkSMProxyManager.IsInitialized():
        vtkSMProxyManager.GetProxyManager().AddObserver(vtkCommand.RegisterEvent, _on_register)


def _on_register(manager: Any, _: str) -> None:
    if not (session := manager.GetActiveSessionProxyManager()):
        return
    if not (ours := gossan_sources(session)):
        return
    # A view that Python meets before this module is loaded lacks a view's methods for good.
    importlib.import_module("paraview.modules.vtkRemotingViews")
    for proxy in ours:
        if not hasattr(proxy, _WATCHED):
            setattr(proxy, _WATCHED, True)
            drop_bare_samples(proxy)
            empty_unconnected(proxy)
            if not session.GetInLoadXMLState():
                suggest_density(proxy)
            proxy.AddObserver(vtkCommand.UpdateDataEvent, _on_update)
    for proxy in (*registered(session, "sources"), *registered(session, "representations")):
        if not hasattr(proxy, _NAMED) and "Gossan" not in proxy.GetXMLName():
            setattr(proxy, _NAMED, True)
            accept_true_names(proxy)
    for proxy in registered(session, "representations"):
        if proxy.GetProperty("SeriesVisibility") and not hasattr(proxy, _WATCHED):
            setattr(proxy, _WATCHED, True)
            chart = ChartDisplay(proxy, restored=session.GetInLoadXMLState())
            setattr(proxy, _CHART, chart)
            proxy.AddObserver(vtkCommand.UpdateDataEvent, chart.refresh)
        elif proxy.GetProperty("UseSeparateColorMap") and not hasattr(proxy, _WATCHED):
            setattr(proxy, _WATCHED, True)
            _watch_colors(proxy, restored=session.GetInLoadXMLState())
    for proxy in registered(session, "views"):
        if not hasattr(proxy, _NAMED):
            setattr(proxy, _NAMED, True)
            for event in (vtkCommand.StartEvent, vtkCommand.UpdateEvent):  # of drawing; of data
                proxy.AddObserver(event, keep_legible)
        if proxy.GetProperty("ChartTitle") and not hasattr(proxy, _WATCHED):
            setattr(proxy, _WATCHED, True)
            proxy.GetProperty("Representations").AddObserver(vtkCommand.ModifiedEvent, _on_shown)
        elif proxy.GetXMLName() == "SpreadSheetView" and not hasattr(proxy, _WATCHED):
            setattr(proxy, _WATCHED, True)
            proxy.GetProperty("FieldAssociation").AddObserver(
                vtkCommand.ModifiedEvent, _keep_to_rows
            )


def _on_update(source: Any, _: str) -> None:
    name_categories(source)
    suggest_events(source)


def _watch_colors(display: Any, restored: bool) -> None:
    def check(caller: Any, _: str) -> None:
        own = caller if caller.IsA("vtkSMProxy") else caller.GetParent().GetTrueParentProxy()
        if not own.GetSessionProxyManager().GetInLoadXMLState():
            keep_names_true(own)

    display.AddObserver(vtkCommand.UpdateDataEvent, check)
    display.GetProperty("LookupTable").AddObserver(vtkCommand.ModifiedEvent, check)
    if not restored:
        if display.GetXMLName() == "UniformGridRepresentation":
            _show_cells(display)
        keep_names_true(display)


def _show_cells(display: Any) -> None:
    """Colour a new display of a Gossan filter's block model by the array that the filter added.

    ParaView would draw a bare outline.
    """
    connection = display.GetProperty("Input")
    source = connection.GetNumberOfProxies() and connection.GetProxy(0)
    if not source or "Gossan" not in source.GetXMLName() or "Example" in source.GetXMLName():
        return  # an example's true model would hide its holes
    data = source.GetDataInformation(connection.GetOutputPortForConnection(0))
    array = data.GetCellDataInformation().GetAttributeInformation(_SCALARS)
    if array and array.GetName() != "mask" and elements(display, "Representation") == ["Outline"]:
        display.SetRepresentationType("Surface")
        display.SetScalarColoring(array.GetName(), _CELLS)
        display.RescaleTransferFunctionToDataRange(True, False)


def _on_shown(displays: Any, _: str) -> None:
    """Set a view's axes before its first update, which is when it reads their labels."""
    for display in map(displays.GetProxy, range(displays.GetNumberOfProxies())):
        if chart := getattr(display, _CHART, None):
            chart.refresh(display)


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
