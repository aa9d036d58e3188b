"""A few calls with which a script lays out views, shows results and saves them."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from gossan.filters.core.datasets.stored_names import stored_name
from gossan.filters.presentation.cameras import camera_for
from gossan.filters.presentation.color_spans import SPAN
from gossan.filters.presentation.display import ensure_display
from gossan.filters.presentation.palette import grade_color
from gossan.filters.presentation.pickers import locate_arrays
from gossan.filters.presentation.proxies import assign, in_gui

Proxy = Any

_VIEWS = {
    "3D": "RenderView",
    "Line": "XYChartView",
    "Bar": "XYBarChartView",
    "Table": "SpreadSheetView",
}
_PANEL_SIZE = (640, 420)
_INK, _PAPER = [0.1, 0.1, 0.1], [1.0, 1.0, 1.0]
_RENAMED = {"Position": "Translation"}  # display properties, by later versions of ParaView
_GRADES = "Viridis (matplotlib)", "Viridis"  # the preset's name before and after ParaView 6


def panels(*rows: str) -> list[Proxy]:
    """Make a layout of equal views, row by row, of the kinds 3D, Line, Bar and Table.

    `panels("3D 3D", "Line Bar")` returns four views.
    """
    ensure_display()
    layout, views = simple.CreateLayout("Gossan"), []
    for row, row_cell in zip(rows, _split(layout.SplitVertical, 0, len(rows))):
        kinds = row.split()
        for kind, cell in zip(kinds, _split(layout.SplitHorizontal, row_cell, len(kinds))):
            views.append(_new_view(kind))
            layout.AssignView(cell, views[-1])
    columns = max(len(row.split()) for row in rows)
    if not in_gui():
        layout.SetSize(_PANEL_SIZE[0] * columns, _PANEL_SIZE[1] * len(rows))
    return views


def show(
    source: Proxy,
    view: Proxy,
    array: str | None = None,
    title: str = "",
    limits: Sequence[float] | None = None,
    legend: bool = True,
    **display_properties: Any,
) -> Proxy:
    """Show a source or one of its ports in a view, coloured by an array; return the display."""
    source.UpdatePipeline(view.ViewTime)
    display = simple.Show(source, view)
    if view.GetXMLName() != "RenderView":
        if title and view.GetProperty("ChartTitle"):
            view.ChartTitle = title
        return display
    display.SetRepresentationType("Surface")
    display.Ambient, display.Diffuse, display.LineWidth, display.PointSize = 0.55, 0.5, 2, 4
    _color(display, view, source, array, limits, legend)
    for name, value in display_properties.items():
        setattr(display, name if display.GetProperty(name) else _RENAMED.get(name, name), value)
    if title:
        label = simple.Show(simple.Text(registrationName=f"Title: {title}", Text=title), view)
        label.Color, label.FontSize, label.WindowLocation = _INK, 16, "Upper Center"
    return display


def show_section(source: Proxy, view: Proxy) -> None:
    """Show all of a Gossan Section, with its legends. The view turns to face it."""
    source.UpdatePipeline(view.ViewTime)
    view.OrientationAxesVisibility = 0
    ports = [simple.OutputPort(source, port) for port in range(5)]
    colors = {}  # the arrays of the blocks, the holes and the bars
    for port in (0, 2, 3):
        cells = source.SMProxy.GetDataInformation(port).GetCellDataInformation()
        if shown := cells.GetAttributeInformation(0):
            colors[port] = shown.GetName()
    for number, port in enumerate(ports):
        flat: dict[str, Any] = {"LineWidth": 1, "Ambient": 1, "Diffuse": 0}
        show(port, view, colors.get(number), legend=False, **flat)
    # From the top: the legend of the blocks, or else of the bars, and that of the holes.
    keyed = [number for number in (0 if 0 in colors else 3, 2) if number in colors]
    for number in colors:
        display = simple.GetDisplayProperties(ports[number], view)
        if not (table := display.LookupTable).InterpretValuesAsCategories:
            low, high, shares = table.RGBPoints[0], table.RGBPoints[-4], np.linspace(0, 1, 6)
            table.RGBPoints = [x for s in shares for x in (low + s * (high - low), *grade_color(s))]
        if number in keyed:
            bar = _legend(display, view)
            if len(keyed) > 1:
                bar.Position, bar.ScalarBarLength = (
                    ([0.76, 0.03], 0.58) if number else ([0.76, 0.68], 0.28)
                )


def section(
    source: Proxy, normal: Sequence[float] = (0, 1, 0), origin: Sequence[float] | None = None
) -> Proxy:
    """Return a slice through a source, by default through its middle."""
    source.UpdatePipeline()
    bounds = np.reshape(source.GetDataInformation().GetBounds(), (3, 2))
    # Just off the middle, where a plane would lie on the faces between cells.
    middle = bounds.mean(axis=1) + 1e-4 * np.ptp(bounds, axis=1)
    cut = simple.Slice(Input=source, Triangulatetheslice=0)
    cut.SliceType.Normal = list(normal)
    cut.SliceType.Origin = list(middle if origin is None else origin)
    return cut


def center_of(samples: Proxy) -> list[float]:
    """Return the median position of a source's points, where a section meets most holes."""
    points = simple.servermanager.Fetch(samples).GetPoints().GetData()
    return list(np.median(vtk_to_numpy(points), axis=0))


def look(view: Proxy, direction: Sequence[float] = (0, 1, 0), zoom: float = 1.0) -> None:
    """Point the camera along a direction, and fit what is shown beside the legend."""
    aspect = view.ViewSize[0] / view.ViewSize[1]
    camera = camera_for(_shown_corners(view), direction, aspect, zoom)
    simple.Render(view)  # the first render moves the camera
    assign(view.SMProxy, **camera)


def finish(name: str, folder: Path | None = None) -> None:
    """Save the state and a picture of the layout, by default in the script's first argument."""
    folder = Path(folder or (sys.argv[1:] or ["."])[0])
    folder.mkdir(parents=True, exist_ok=True)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.SaveScreenshot(str(folder / f"{name}.png"), simple.GetLayoutByName("Gossan"))
    for source in simple.GetSources().values():
        if source.GetXMLName().startswith("Gossan"):
            locate_arrays(source.SMProxy)
    simple.SaveState(str(folder / f"{name}.pvsm"))


def _split(split: Any, cell: int, count: int) -> list[int]:
    cells = []
    for remaining in range(count, 1, -1):
        first = split(cell, 1 / remaining)
        cells.append(first)
        cell = first + 1
    return [*cells, cell]


def _new_view(kind: str) -> Proxy:
    view = simple.CreateView(_VIEWS[kind])
    if kind == "3D":
        view.UseColorPaletteForBackground, view.Background = 0, _PAPER
        view.OrientationAxesLabelColor = _INK
    elif kind != "Table":
        view.ChartTitleFontSize = 16
        for axis in ("Left", "Bottom", "Right"):
            setattr(view, f"{axis}AxisTitleFontSize", 13)
            setattr(view, f"{axis}AxisTitleBold", 0)
    return view


def _color(
    display: Proxy,
    view: Proxy,
    source: Proxy,
    array: str | None,
    limits: Sequence[float] | None,
    legend: bool,
) -> None:
    if not array:
        display.ColorArrayName = ["POINTS", ""]
        display.AmbientColor = display.DiffuseColor = _INK
        return
    if array not in [*source.CellData.keys(), *source.PointData.keys()]:
        array = stored_name(array)
    on_cells = array in source.CellData.keys()  # noqa: SIM118
    simple.ColorBy(display, ("CELLS" if on_cells else "POINTS", array))
    colors = display.LookupTable
    if not colors.InterpretValuesAsCategories:
        presets = simple.servermanager.vtkSMTransferFunctionPresets.GetInstance()
        colors.ApplyPreset(next(filter(presets.HasPreset, _GRADES)), True)
        values = (source.CellData if on_cells else source.PointData)[array]
        colors.RescaleTransferFunction(
            *(limits or getattr(colors.SMProxy, SPAN, values.GetRange()))
        )
        if limits:
            colors.AutomaticRescaleRangeMode = "Never"
    if legend:
        _legend(display, view)


def _legend(display: Proxy, view: Proxy) -> Proxy:
    colors = display.LookupTable
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colors, view)
    bar.TitleColor = bar.LabelColor = _INK
    bar.TitleFontSize, bar.LabelFontSize, bar.ComponentTitle = 13, 12, ""
    bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", [0.76, 0.2], 0.55
    bar.RangeLabelFormat = bar.LabelFormat
    if colors.InterpretValuesAsCategories:
        bar.TextPosition = "Ticks left/bottom, annotations right/top"
        bar.Title = ""
    return bar


def _shown_corners(view: Proxy) -> list[tuple[float, ...]]:
    displays = (each for each in view.Representations if each.GetProperty("ColorArrayName"))
    boxes = (each.Input.GetDataInformation().GetBounds() for each in displays if each.Visibility)
    filled = (box for box in boxes if box[0] <= box[1])
    return [corner for box in filled for corner in product(box[0:2], box[2:4], box[4:6])]
