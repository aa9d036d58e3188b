"""How Gossan's data first appear in a 3-D view, and stay legible as they and the camera change."""

from __future__ import annotations

from typing import Any

import numpy as np

from gossan.algorithms.drawing.marks import turned
from gossan.filters.core.attachments.note_names import LEGENDS_NOTE, SECTION_NOTE, SIGHT_NOTE
from gossan.filters.core.datasets.stored_names import stored_name, true_name
from gossan.filters.core.datasets.vtk_arrays import read_note, to_numpy, to_vtk
from gossan.filters.presentation.buttons import after_apply
from gossan.filters.presentation.cameras import camera_for, sight_of
from gossan.filters.presentation.color_spans import plain_ends, span_bulk
from gossan.filters.presentation.proxies import (
    assign,
    elements,
    follows_gossan,
    in_gui,
    input_of,
    note_of,
    shown_in,
)
from gossan.filters.presentation.redrawing import is_redrawn, local_data, redraw

FACED = "gossan_faced"  # on a view: the way that its section looks; None if a state set the camera
_LETTERED = ("GossanSection", "GossanHoleTraces")
_SCALARS, _CELLS = 0, 1
_HIDDEN_CELL = 32
_MOST_ROCKS = 72


def set_up(display: Any) -> None:
    """Colour a new display of a Gossan filter's block model or holes, and make holes visible."""
    source, port = input_of(display)
    if not source or "Gossan" not in source.GetXMLName():
        return
    data = source.GetDataInformation(port)
    cells = data.GetCellDataInformation()
    shown = cells.GetAttributeInformation(_SCALARS)
    if display.GetXMLName() == "UniformGridRepresentation":
        # ParaView would draw an outline, which is right only where holes or solids lie inside.
        others = map(source.GetDataInformation, range(source.GetNumberOfOutputPorts()))
        is_alone = not any(each.DataSetTypeIsA("vtkPolyData") for each in others)
        if shown and shown.GetName() != "mask" and is_alone:
            display.SetRepresentationType("Surface")
            _color_by(display, shown.GetName())
    elif (source.GetXMLName(), port) == ("GossanVariogramModel", 2):
        assign(display, Opacity=0.25)  # the ellipsoid, about its samples
    elif cells.GetArrayInformation("hole"):
        assign(display, LineWidth=3, Ambient=0.5, Diffuse=0.5)
        legends = note_of(source, port, LEGENDS_NOTE) or {}
        rocks = [name for name, legend in legends.items() if 1 < len(legend) <= _MOST_ROCKS]
        if (rocks := [name for name in rocks if name != "hole"]) and (
            not shown or shown.GetName() == "hole"
        ):
            _color_by(display, stored_name(rocks[0]))
    elif data.GetPointDataInformation().GetArrayInformation("hole"):
        assign(display, PointSize=10 if "Search" in source.GetXMLName() else 4)


def keep_clear(view: Any, _: str = "") -> None:
    """Before a view draws: face a section, turn labels, hide empty blocks and span the colours."""
    sections = {}
    for display in shown_in(view):
        if display.GetProperty("RangeLabelFormat"):
            plain_ends(display)
        if not (display.GetProperty("ColorArrayName") and follows_gossan(display)):
            continue
        if input_of(display)[0].GetXMLName() in _LETTERED:
            assign(view, UseFXAA=0)  # which smears thin lines
        if section := note_of(*input_of(display), SECTION_NOTE):
            sections[tuple(section["sight"])] = section
        if (data := local_data(display)) is None or not data.IsA("vtkDataSet"):
            continue
        *_rest, association, name = elements(display, "ColorArrayName")
        on_cells = str(association) == str(_CELLS)
        if name:
            arrays = data.GetCellData() if on_cells else data.GetPointData()
            span_bulk(
                display, arrays.GetArray(name), section and section["spans"].get(true_name(name))
            )
        if read_note(data.GetFieldData(), SIGHT_NOTE):
            redraw(display, _turn_marks, *sight_of(view))
        elif (name and on_cells) or is_redrawn(display):
            redraw(display, _hide_empty, name if on_cells else "")
    if len(sections) == 1:  # sections that cross are a fence diagram, to be seen from anywhere
        _face(view, *sections.values())


def _color_by(display: Any, name: str) -> None:
    display.SetScalarColoring(name, _CELLS)
    display.RescaleTransferFunctionToDataRange(True, False)


def _face(view: Any, section: dict[str, Any]) -> None:
    """Turn to a section when it is first shown or is turned. Stepping keeps the user's zoom."""
    earlier = getattr(view, FACED, [])
    setattr(view, FACED, section["sight"])

    def turn() -> None:
        width, height = view.GetClientSideObject().GetSize()
        assign(view, **camera_for(section["corners"], section["sight"], width / max(height, 1)))

    def turn_again() -> None:
        turn()
        view.StillRender()

    if earlier is not None and earlier != section["sight"]:
        turn()
        if in_gui():  # which points the camera at flat data in its own way, from behind
            after_apply(view.GetSessionProxyManager(), turn_again)


def _hide_empty(data: Any, name: str) -> None:
    """Blank the blocks and faces that have no value. Core stays, in grey."""
    cells = data.GetCellData()
    array = cells.GetArray(name) if name else None
    if not array or array.GetNumberOfComponents() > 1:
        return
    if data.IsA("vtkPolyData") and data.GetNumberOfPolys() < data.GetNumberOfCells():
        return
    values = to_numpy(array)
    is_coded = true_name(name) in (read_note(data.GetFieldData(), LEGENDS_NOTE) or {})
    if (empty := values < 0 if is_coded else np.isnan(values)).any():
        ghosts = empty * np.uint8(_HIDDEN_CELL)
        earlier = cells.GetArray("vtkGhostType")
        cells.AddArray(to_vtk("vtkGhostType", ghosts | to_numpy(earlier) if earlier else ghosts))


def _turn_marks(data: Any, sight: tuple[float, ...], up: tuple[float, ...]) -> None:
    arrays, points = data.GetPointData(), data.GetPoints()
    if not (points and arrays.HasArray("offset") and arrays.HasArray("tangent")):
        return
    offsets, tangents = (to_numpy(arrays.GetArray(name)) for name in ("offset", "tangent"))
    drawn_for = read_note(data.GetFieldData(), SIGHT_NOTE)
    moves = turned(offsets, tangents, sight, up) - turned(offsets, tangents, drawn_for)
    moved = points.NewInstance()
    moved.SetData(to_vtk("Points", to_numpy(points.GetData()) + moves))
    data.SetPoints(moved)
