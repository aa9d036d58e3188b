"""`paraview.simple` with Gossan's filters: `from gossan.filters.simple import *`."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any

import paraview.simple

_PLUGIN = Path(__file__).with_name("plugin") / "GossanPlugin.py"


def _load_plugin() -> None:
    connection = paraview.servermanager.ActiveConnection
    if not connection.Session.GetProxyDefinitionManager().HasDefinition("filters", "GossanKriging"):
        if connection.IsRemote():
            paraview.simple.LoadPlugin(str(_PLUGIN), remote=False)
        paraview.simple.LoadPlugin(str(_PLUGIN), remote=True)
    names = vars(paraview.simple).items()
    globals().update((name, each) for name, each in names if name[0] != "_" and name != "Connect")
    for name in ("GossanSGS", "GossanTurningBands", "GossanSIS", "GossanDSS"):
        globals()[name] = _with_optional_samples(getattr(paraview.simple, name))


def _with_optional_samples(create: Any) -> Any:
    """Keep ParaView from taking the active source as Samples that a script left out."""

    @functools.wraps(create)
    def wrapper(*inputs: Any, **properties: Any) -> Any:
        return create(*inputs, **(properties if inputs else {"Samples": None, **properties}))

    return wrapper


def Connect(*arguments: Any, **options: Any) -> Any:
    """Connect to a `pvserver` as ParaView does, and load Gossan there unless it is loaded.

    The server must have Gossan at the same path as the client, or in its `PV_PLUGIN_PATH`.
    """
    connection = paraview.simple.Connect(*arguments, **options)
    if connection:
        _load_plugin()
    return connection


_load_plugin()

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
