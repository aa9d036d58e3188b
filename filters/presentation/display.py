"""A screen to draw on where there is none: without one, pvbatch aborts at its first view."""

from __future__ import annotations

import ctypes
import os
import shutil
import signal
import subprocess
import sys

_SET_PARENT_DEATH_SIGNAL = 1  # PR_SET_PDEATHSIG


def ensure_display() -> None:
    """On Linux without a display, start Xvfb for as long as this process lives."""
    if sys.platform != "linux" or os.environ.get("DISPLAY") or not shutil.which("Xvfb"):
        return
    prctl = ctypes.CDLL(None).prctl
    server = subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "2560x1600x24", "-nolisten", "tcp", "-noreset"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        preexec_fn=lambda: prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGTERM),
    )
    if server.stdout and (number := server.stdout.readline().strip()):
        os.environ["DISPLAY"] = f":{number}"
