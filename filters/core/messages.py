"""Errors and warnings, shown in ParaView's message window or on the terminal."""

from __future__ import annotations

import atexit
import ctypes
import functools
import os
import sys

from vtkmodules.vtkCommonCore import vtkOutputWindow

from gossan.filters.core import ranks


def show_warning(label: str, message: str) -> None:
    """Show a warning, once however many ranks have it."""
    if ranks.rank() == 0:
        vtkOutputWindow.GetInstance().DisplayWarningText(f"Warning: {label}: {message}\n")


def show_error(label: str, message: str) -> None:
    """Show an error, and see to it that a batch run does not end in success."""
    if ranks.rank() == 0:
        vtkOutputWindow.GetInstance().DisplayErrorText(f"ERROR: {label}: {message}\n")
    if _is_batch_run():
        _fail_at_exit()


def _is_batch_run() -> bool:
    """Whether this is pvbatch, which would otherwise exit with 0 after a filter's error."""
    core = sys.modules.get("paraview.modules.vtkRemotingCore")
    process = core and core.vtkProcessModule
    return bool(process and process.GetProcessType() == process.PROCESS_BATCH)


@functools.cache
def _fail_at_exit() -> None:
    """Have the process exit with status 1, after the script has run to its end."""
    if sys.platform == "win32":
        atexit.register(os._exit, 1)
        return
    # The C library's exit handlers run after Python has closed its files and MPI has shut down.
    library = ctypes.CDLL(None)
    register = getattr(library, "__cxa_atexit")
    register(library._exit, ctypes.c_void_p(1), None)
    register(library.fflush, None, None)
