"""Where an installation lives."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from installer.host import ParaView

CLONE = Path(__file__).resolve().parents[1]
SUBPACKAGES = ("algorithms", "formats", "filters")


def home() -> Path:
    """Return the private folder that holds all that is installed."""
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"], "Gossan")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "Gossan"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share", "gossan")


def packages(paraview: ParaView, root: Path | None = None) -> Path:
    """Return the folder of Gossan and its dependencies for this ParaView's Python and numpy."""
    return (root or home()) / f"python{paraview.python}-numpy{minor_version(paraview.numpy)}"


def plugin_file(packages_folder: Path) -> Path:
    """Return the file that ParaView loads."""
    return packages_folder / "gossan" / "filters" / "plugin" / "GossanPlugin.py"


def compiled_mark(packages_folder: Path) -> Path:
    """Return the file that is there once the kernels are compiled."""
    return packages_folder / "gossan" / "compiled"


def settings_folder() -> Path:
    """Return the folder of the ParaView GUI's settings."""
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "ParaView")
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "ParaView")


def minor_version(version: str) -> str:
    """Return the first two numbers of a version."""
    return ".".join(version.split(".")[:2])
