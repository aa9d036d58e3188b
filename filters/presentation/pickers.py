"""Keeping array pickers tidy where ParaView does not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMPropertyIterator

_ASSOCIATION, _NAME = 3, 4  # among a picker's five elements


def empty_unconnected(source: Any) -> None:
    """Give the pickers of an optional input that is left out a list that holds only None.

    ParaView fills a list only from data, and its panel shows errors for one that was never filled.
    """
    for _, arrays in _pickers(source):
        connection = arrays.GetRequiredProperty("Input")
        if not (connection.GetNumberOfProxies() and connection.GetProxy(0)):
            nothing = source.GetSessionProxyManager().NewProxy("sources", "PVTrivialProducer")
            nothing.UnRegister(None)  # NewProxy's own reference; Python holds another
            nothing.UpdateVTKObjects()
            connection.SetUncheckedInputConnection(0, nothing, 0)
            arrays.Update(None)
            connection.ClearUncheckedElements()


def locate_arrays(source: Any) -> None:
    """Tell each picker that a script set by name whether its array is on points or on cells.

    The panel marks an array "(?)" if that is wrong. The filters go by the name alone.
    """
    for picker, arrays in _pickers(source):
        arrays.Update(None)
        for index in range(arrays.GetNumberOfStrings()):
            if arrays.GetString(index) == picker.GetElement(_NAME):
                picker.SetElement(_ASSOCIATION, str(arrays.GetFieldAssociation(index)))


def _pickers(source: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each property that picks one array, with its list of arrays."""
    properties = vtkSMPropertyIterator()
    properties.SetProxy(source)
    properties.Begin()
    while not properties.IsAtEnd():
        each = properties.GetProperty()
        if (arrays := each.FindDomain("vtkSMArrayListDomain")) and not each.GetRepeatable():
            yield each, arrays
        properties.Next()
