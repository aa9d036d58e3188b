"""Errors and warnings: in ParaView's message window or terminal, or else Python's own."""

from __future__ import annotations

import sys
import traceback
import warnings
from itertools import takewhile
from typing import Any

from vtkmodules.vtkCommonCore import vtkOutputWindow

from gossan.algorithms.feedback import GossanWarning
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.exit_status import fail_at_exit

_MACHINERY = ("gossan.", "vtkmodules.", "contextlib", "functools")


def show_warning(label: str, message: str) -> None:
    """Show a warning, once however many ranks have it."""
    if not in_paraview():  # PyVista hides all that is sent to VTK's window
        warnings.warn(f"{label}: {message}", GossanWarning, stacklevel=_users_level())
    elif ranks.rank() == 0:
        vtkOutputWindow.GetInstance().DisplayWarningText(f"Warning: {label}: {message}\n")


def show_error(label: str, message: str) -> None:
    """Show an error, and see to it that a batch run does not end in success."""
    text = f"ERROR: {label}: {message}\n"
    if not (process := _paraview_process()):
        print(text, end="", file=sys.stderr)
        return
    if ranks.rank() == 0:
        vtkOutputWindow.GetInstance().DisplayErrorText(text)
    if process.GetProcessType() == process.PROCESS_BATCH:
        fail_at_exit()


def in_paraview() -> bool:
    """Whether this is one of ParaView's programs, or a Python that has started its engine."""
    return bool(_paraview_process())


def _paraview_process() -> Any:
    core = sys.modules.get("paraview.modules.vtkRemotingCore")
    return core and core.vtkProcessModule.GetProcessModule()


def _users_level() -> int:
    """Return the `stacklevel` that puts the caller's warning on the user's own line."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
    modules = (frame.f_globals.get("__name__", "") for frame in frames)
    return 1 + len(list(takewhile(lambda name: name.startswith(_MACHINERY), modules)))
