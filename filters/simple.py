"""`paraview.simple` with Gossan's filters: `from gossan.filters.simple import *`."""

from __future__ import annotations

import inspect
from pathlib import Path
from typing import TYPE_CHECKING, Any

import paraview.simple

if not hasattr(inspect, "getargspec"):  # ParaView 5.11.0 imports it, and Python 3.11 has none
    inspect.getargspec = inspect.getfullargspec  # type: ignore[attr-defined]
if not hasattr(paraview.simple, "GossanKriging"):
    paraview.simple.LoadPlugin(str(Path(__file__).with_name("gossan_plugin.py")), remote=True)

globals().update((name, each) for name, each in vars(paraview.simple).items() if name[0] != "_")

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
