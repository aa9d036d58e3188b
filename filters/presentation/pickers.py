"""Optional inputs and array pickers, where ParaView's own handling falls short."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMPropertyIterator
from vtkmodules.vtkCommonCore import vtkCommand

from gossan.filters.core.datasets.stored_names import stored_name, true_name
from gossan.filters.presentation.proxies import follows_gossan

_ASSOCIATION, _NAME = 3, 4  # among a picker's five elements
_FLAGS = {"mask", "fraction"}


def drop_bare_samples(source: Any) -> None:
    """Disconnect optional Samples that are the Target itself, a block model without values.

    ParaView's dialog cannot leave the first input empty, so this is how the GUI asks for an
    unconditional simulation.
    """
    samples, target = source.GetProperty("Samples"), source.GetProperty("Target")
    if not (source.GetProperty("Conditional") and _is_connected(samples) and _is_connected(target)):
        return
    if samples.GetProxy(0) is target.GetProxy(0):
        target.GetProxy(0).UpdatePipeline()  # a script has not yet run it
    data, same = (
        each.GetProxy(0).GetDataInformation(each.GetOutputPortForConnection(0))
        for each in (samples, target)
    )
    cells = data.GetCellDataInformation()
    names = {cells.GetArrayInformation(k).GetName() for k in range(cells.GetNumberOfArrays())}
    bare = names <= _FLAGS and not data.GetPointDataInformation().GetNumberOfArrays()
    if data is same and bare and data.DataSetTypeIsA("vtkImageData") and data.GetNumberOfCells():
        samples.RemoveAllProxies()
        source.GetProperty("Array").SetElement(_NAME, "")
        source.UpdateVTKObjects()


def empty_unconnected(source: Any) -> None:
    """Give the pickers of an optional input that is left out a list that holds only None.

    ParaView fills a list only from data, and its panel shows errors for one that was never filled.
    """
    for _, arrays in _pickers(source):
        connection = arrays.GetRequiredProperty("Input")
        if not _is_connected(connection):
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


def accept_true_names(proxy: Any) -> None:
    """Let a script or a state give ParaView's own filter or display the true name of an array."""

    def store(picker: Any, _: str = "") -> None:
        name = picker.GetElement(_NAME) if picker.GetNumberOfElements() > _NAME else ""
        if not isinstance(name, str) or stored_name(name) == name or true_name(name) != name:
            return
        arrays = picker.FindDomain("vtkSMArrayListDomain")
        listed = map(arrays.GetString, range(arrays.GetNumberOfStrings()))
        if name not in listed and follows_gossan(picker.GetParent()):
            picker.SetElement(_NAME, stored_name(name))
            picker.GetParent().UpdateVTKObjects()

    for picker, _ in _pickers(proxy):
        if picker.IsA("vtkSMStringVectorProperty"):
            picker.AddObserver(vtkCommand.ModifiedEvent, store)
            store(picker)


def _is_connected(connection: Any) -> bool:
    return bool(connection.GetNumberOfProxies() and connection.GetProxy(0))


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
