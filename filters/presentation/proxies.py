"""Reading and setting ParaView's proxies without `paraview.simple`, which is slow to import."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMProxyIterator

from gossan.filters.core.attachments.note_names import PREFIX

_FEW = 100


def note_of(source: Any, port: int, key: str) -> Any:
    """Return a note from the field data of a source's output, or None."""
    if algorithm := source.GetClientSideObject():  # data information would scan every array
        output = algorithm.GetOutputDataObject(port)
        array = output and output.GetFieldData().GetAbstractArray(PREFIX + key)
        return json.loads(array.GetValue(0)) if array and array.GetNumberOfValues() else None
    fields = source.GetDataInformation(port).GetFieldDataInformation()
    array = fields.GetArrayInformation(PREFIX + key)
    return (
        json.loads(array.GetStringValue(0)) if array and array.GetNumberOfStringValues() else None
    )


def elements(proxy: Any, name: str) -> list[Any]:
    """Return a property's values."""
    values = proxy.GetProperty(name)
    return [values.GetElement(index) for index in range(values.GetNumberOfElements())]


def assign(proxy: Any, **settings: Any) -> None:
    """Set those of the properties that the proxy has."""
    for name, value in settings.items():
        if target := proxy.GetProperty(name):
            values = value if isinstance(value, list) else [value]
            target.SetNumberOfElements(len(values))
            if len(values) > _FEW:  # each SetElement copies all the others
                target.SetElements(values)
                continue
            for index, element in enumerate(values):
                target.SetElement(index, element)
    proxy.UpdateVTKObjects()


def registered(session: Any, group: str) -> Iterator[Any]:
    """Yield the proxies of a group."""
    proxies = vtkSMProxyIterator()
    proxies.SetSessionProxyManager(session)
    proxies.Begin(group)
    while not proxies.IsAtEnd():
        yield proxies.GetProxy()
        proxies.Next()


def gossan_sources(session: Any) -> list[Any]:
    """Return Gossan's sources and filters in the pipeline."""
    return [each for each in registered(session, "sources") if "Gossan" in each.GetXMLName()]
