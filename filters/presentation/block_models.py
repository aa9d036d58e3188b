"""Block models that open in colour, where ParaView would draw a bare outline."""

from __future__ import annotations

from typing import Any

from gossan.filters.presentation.proxies import elements

_SCALARS, _CELLS = 0, 1


def show_cells(display: Any) -> None:
    """Colour a new display of a Gossan filter's block model by the array that the filter added."""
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
