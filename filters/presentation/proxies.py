"""Reading and setting ParaView's proxies without `paraview.simple`, which is slow to import."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from paraview.modules.vtkRemotingCore import vtkProcessModule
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


def follows_gossan(proxy: Any) -> bool:
    """Whether a Gossan filter is upstream."""
    producers = filter(None, map(proxy.GetProducerProxy, range(proxy.GetNumberOfProducers())))
    return any("Gossan" in each.GetXMLName() or follows_gossan(each) for each in producers)


def input_of(display: Any) -> tuple[Any, int]:
    """Return the source that a display shows, or None, and its port."""
    connection = display.GetProperty("Input")
    if not (connection and connection.GetNumberOfProxies()):
        return None, 0
    return connection.GetProxy(0), connection.GetOutputPortForConnection(0)


def shown_in(view: Any) -> list[Any]:
    """Return the visible displays of a view."""
    held = view.GetProperty("Representations")
    displays = filter(None, map(held.GetProxy, range(held.GetNumberOfProxies() if held else 0)))
    return [d for d in displays if d.GetProperty("Visibility") and elements(d, "Visibility")[0]]


def views_of(display: Any) -> list[Any]:
    """Return the views that hold a display."""
    consumers = map(display.GetConsumerProxy, range(display.GetNumberOfConsumers()))
    return list(dict.fromkeys(each for each in consumers if each and each.IsA("vtkSMViewProxy")))


def pending(proxy: Any, name: str) -> list[Any]:
    """Return the values that a property has in its panel, which may not yet be applied."""
    values = proxy.GetProperty(name)
    return list(map(values.GetUncheckedElement, range(values.GetNumberOfUncheckedElements())))


def propose(proxy: Any, name: str, values: list[Any]) -> None:
    """Put values in the panel, to be applied unless the user objects.

    A script still gets what it asked for, and a trace records the choice.
    """
    target = proxy.GetProperty(name)
    target.SetNumberOfUncheckedElements(len(values))
    for index, value in enumerate(values):
        target.SetUncheckedElement(index, value)


def in_gui() -> bool:
    """Whether this is ParaView's GUI, and not a script's program."""
    program = Path(vtkProcessModule.GetProcessModule().GetProgramPath())
    return program.name.lower().startswith("paraview")
