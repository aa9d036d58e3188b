"""The Microsoft Store's Python, whose new files under AppData no other program can see.

Windows keeps them in a folder private to that Python. So ParaView's own Python does the
installer's work, and the Store's only lends its pip.
"""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

_HANDED_OVER_BY = "GOSSAN_STORE_PYTHON"


def is_redirected() -> bool:
    """Whether this is the Store's Python, or a virtual environment made from it."""
    return "windowsapps" in sys.base_prefix.lower()


def hand_over(pvpython: Path) -> int:
    """Run the same command in ParaView's Python, and return its exit status."""
    environment = {**os.environ, _HANDED_OVER_BY: sys.executable, "PYTHONUNBUFFERED": "1"}
    return subprocess.call([str(pvpython), *sys.argv], env=environment)


def store_python() -> str | None:
    """Return the Store's Python, if it has handed over to this process."""
    return os.environ.get(_HANDED_OVER_BY)
