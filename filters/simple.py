"""`paraview.simple` with Gossan's filters: `from gossan.filters.simple import *`."""

from __future__ import annotations

import functools
import inspect
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import paraview.simple

from gossan.filters.definitions import definitions

_PLUGIN = Path(__file__).with_name("plugin") / "GossanPlugin.py"
_connect = paraview.simple.Connect


def _load_plugin() -> None:
    connection = paraview.servermanager.ActiveConnection
    if not connection.Session.GetProxyDefinitionManager().HasDefinition("filters", "GossanKriging"):
        # As the installer's start-up file does, for a Gossan that pip installed in ParaView 5.11.
        vars(inspect).setdefault("getargspec", inspect.getfullargspec)
        if connection.IsRemote():
            paraview.simple.LoadPlugin(str(_PLUGIN), remote=False)
        paraview.simple.LoadPlugin(str(_PLUGIN), remote=True)
    # These go into ParaView's own module, so that importing that one later changes nothing.
    names = vars(paraview.simple)
    names["Connect"] = Connect
    for proxy in ElementTree.fromstring(definitions()).iter("SourceProxy"):
        if (first := proxy.find("InputProperty")) is not None and first.get("optional"):
            name = proxy.attrib["name"]
            names[name] = _ignoring_active_source(inspect.unwrap(names[name]))
    globals().update((name, each) for name, each in names.items() if name[0] != "_")


def _ignoring_active_source(create: Any) -> Any:
    """Keep ParaView from taking the active source for an optional input that a script left out."""

    @functools.wraps(create)
    def wrapper(*inputs: Any, **properties: Any) -> Any:
        if not inputs:
            paraview.simple.SetActiveSource(None)
        return create(*inputs, **properties)

    return wrapper


def Connect(*arguments: Any, **options: Any) -> Any:
    """Connect to a `pvserver` as ParaView does, and load Gossan there unless it is loaded.

    The server must have Gossan at the same path as the client, or in its `PV_PLUGIN_PATH`.
    """
    connection = _connect(*arguments, **options)
    if connection:
        _load_plugin()
    return connection


_load_plugin()

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
