"""Showing results: legends and charts that set themselves up, and views for scripts.

This runs in ParaView's client. The helpers for scripts are those of `views`.
"""

from __future__ import annotations

import importlib
from typing import Any

_FOR_SCRIPTS = ("center_of", "finish", "look", "panels", "section", "show", "show_section")


def __getattr__(name: str) -> Any:
    # Not imported above, because the plugin needs `watcher` before `paraview.simple` can load.
    if name not in _FOR_SCRIPTS:
        raise AttributeError(name)
    return getattr(importlib.import_module(f"{__name__}.views"), name)
