"""Changing what one display draws, while the pipeline's data stay as they are.

This needs the data to be in ParaView's own process. From a server, or under MPI, they are drawn
unchanged.
"""

from __future__ import annotations

from typing import Any, Callable

from vtkmodules import vtkFiltersCore, vtkFiltersGeneral
from vtkmodules.vtkCommonCore import vtkCommand

from gossan.filters.presentation.proxies import input_of

_REDRAWING = "gossan_redrawing"  # on a display
_DRAWERS = ("vtkGeometryRepresentation", "vtkSpreadSheetRepresentation")
_PassThrough = getattr(vtkFiltersCore, "vtkPassThrough", None) or vtkFiltersGeneral.vtkPassThrough


def local_data(display: Any) -> Any:
    """Return all that a display's source last put out, if this process has it."""
    source, port = input_of(display)
    if not source or source.GetSession().GetNumberOfProcesses(source.GetLocation()) > 1:
        return None
    algorithm = source.GetClientSideObject()
    return algorithm and algorithm.GetOutputDataObject(port)


def redraw(display: Any, change: Callable[..., None], *settings: Any) -> None:
    """Have the display draw a shallow copy of its data, after `change(copy, *settings)`."""
    drawer = display.GetClientSideObject()
    if drawer.IsA("vtkCompositeRepresentation"):
        drawer = drawer.GetActiveRepresentation()
    if not (drawer and any(map(drawer.IsA, _DRAWERS)) and local_data(display) is not None):
        return
    if (copier := getattr(display, _REDRAWING, None)) is None:
        setattr(display, _REDRAWING, copier := _PassThrough())
        copier.AddObserver(vtkCommand.EndEvent, _change_copy)
    is_attached = drawer.GetInputAlgorithm(0, 0) is copier
    if is_attached and copier.change == (change, settings):
        return
    if not is_attached:  # as at first, and after ParaView has connected the display anew
        copier.SetInputConnection(drawer.GetInputConnection(0, 0))
        drawer.SetInputConnection(0, copier.GetOutputPort())
    copier.change = change, settings
    copier.Modified()
    drawer.MarkModified()
    display.MarkModified(display)


def is_redrawn(display: Any) -> bool:
    """Whether `redraw` has ever changed a display."""
    return hasattr(display, _REDRAWING)


def _change_copy(copier: Any, _: str) -> None:
    change, settings = copier.change
    change(copier.GetOutputDataObject(0), *settings)
