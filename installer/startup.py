"""The `.pth` file that lets ParaView's Python, and no other, find Gossan.

It also gives `inspect` the `getargspec` without which Debian 12's ParaView loads no plugin.
"""

from __future__ import annotations

from pathlib import Path

from installer.host import ParaView

_IS_PARAVIEW = (
    "os.path.basename(sys.executable or '').lower().startswith("
    "('vtkpython', 'paraview', 'pvpython', 'pvbatch', 'pvserver'))"
)
SHIM = "import inspect; vars(inspect).setdefault('getargspec', inspect.getfullargspec)"


def startup_file(paraview: ParaView) -> Path:
    """Return where the file goes: the user's site folder of ParaView's Python."""
    return paraview.user_site / "gossan.pth"


def startup_text(paraview: ParaView, packages: Path) -> str:
    """Return the file's text. Python runs a line of a `.pth` file that starts with `import`."""
    action = f"sys.path.append({str(packages)!a})"
    if paraview.version < (5, 12):
        action += f"; {SHIM}"
    return f"import os, sys; {_IS_PARAVIEW} and exec({action!r})\n"
