"""Names in place of codes, and tables in their own order, in the GUI's spreadsheets and tips."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkCommand

from gossan.filters.core.attachments.note_names import LEGENDS_NOTE, PREFIX
from gossan.filters.core.datasets.stored_names import true_name
from gossan.filters.core.datasets.vtk_arrays import (
    array_names,
    find_array,
    put_array,
    read_note,
    to_numpy,
    to_vtk,
)
from gossan.filters.presentation.proxies import follows_gossan, shown_in
from gossan.filters.presentation.redrawing import redraw

_TIDIED = "gossan_tidied"  # on a session, and on its filter that extracts what the pointer is over
_MOST_SPELLED = 3_000_000  # cells of a spreadsheet, which take about a second
_IN_EXPONENTS = 1e6  # from here a spreadsheet writes 1.4823e+08


def keep_readable(spreadsheet: Any, _: str = "") -> None:
    """Have a spreadsheet show what comes from Gossan as a report would."""
    for display in filter(follows_gossan, shown_in(spreadsheet)):
        redraw(display, _as_printed)


def tidy_tips(session: Any) -> None:
    """Have the tip under the pointer give names, and leave out Gossan's notes."""
    from paraview.modules.vtkRemotingMisc import vtkSMTooltipSelectionPipeline

    if not hasattr(session, _TIDIED):
        setattr(session, _TIDIED, True)
        outline = vtkSMTooltipSelectionPipeline.GetInstance().GetOrCreateSelectionRepresentation()
        outline.GetProperty("Input").AddObserver(vtkCommand.ModifiedEvent, _on_hover)


def _on_hover(connection: Any, _: str) -> None:
    source = connection.GetNumberOfProxies() and connection.GetProxy(0)
    if (extractor := source and source.GetClientSideObject()) and not hasattr(extractor, _TIDIED):
        setattr(extractor, _TIDIED, True)
        extractor.AddObserver(vtkCommand.EndEvent, _tidy_tip)
        extractor.Modified()


def _tidy_tip(extractor: Any, _: str) -> None:
    if not (data := extractor.GetOutputDataObject(0)).IsA("vtkDataSet"):
        return
    _spell(data)
    notes = data.GetFieldData()
    for name in array_names(notes):
        if name.startswith(PREFIX) or name.endswith(("_names", "_codes")):
            notes.RemoveArray(name)
    for side in (data.GetCellData(), data.GetPointData()):  # a tip has text only from field data
        for array in map(side.GetAbstractArray, array_names(side)):
            if not array.IsNumeric() and array.GetNumberOfValues() == 1:
                notes.AddArray(array)
                side.RemoveArray(array.GetName())


def _as_printed(data: Any) -> None:
    if data.IsA("vtkTable"):
        _in_order(data.GetRowData())
    elif data.IsA("vtkDataSet"):
        _spell(data)


def _spell(data: Any) -> None:
    legends = read_note(data.GetFieldData(), LEGENDS_NOTE) or {}
    for side in (data.GetCellData(), data.GetPointData()):
        coded = {name: array for name in legends if (array := find_array(side, name))}
        if side.GetNumberOfTuples() * len(coded) > _MOST_SPELLED:
            continue
        for name, array in coded.items():
            codes, rows = np.unique(to_numpy(array), return_inverse=True)
            names = [legends[name].get(str(code), "") for code in codes.tolist()]
            if array.IsNumeric() and codes.dtype.kind == "i":
                put_array(side, name, np.array(names, object)[rows])


def _in_order(rows: Any) -> None:
    """Put a number before each heading, as the spreadsheet sorts them, and avoid exponents."""
    columns = {name: rows.GetAbstractArray(name) for name in array_names(rows)}
    for place, (name, array) in enumerate(columns.items(), start=1):
        values = to_numpy(array)
        if values.dtype.kind == "f" and values.ndim == 1 and np.isfinite(values).all():
            is_large = np.abs(values).max(initial=0) >= _IN_EXPONENTS
            if name in ("x", "y", "z"):
                values = np.array([f"{each:.2f}" for each in values], object)
            elif is_large and np.abs(values).max() < 2**62:
                values = values.round().astype(np.int64)
        rows.RemoveArray(name)
        rows.AddArray(to_vtk(f"{place:0{len(str(len(columns)))}} {true_name(name)}", values))
