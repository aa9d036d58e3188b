"""Finding, installing and questioning the ParaView that will host the plugin."""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from installer.commands import InstallError, apt_install, missing_packages, run

OLDEST = (5, 11)
_DOWNLOAD = (
    "Download ParaView 5.11 or later from paraview.org/download, unpack or install it, and pass "
    "its folder as --paraview PATH."
)
_PACKAGES = ("paraview", "python3-paraview", "xvfb", "xauth", "libgl1-mesa-dri", "openmpi-bin")
_ICONS = {
    "libqt5gui5": "libqt5svg5",
    "libqt5gui5t64": "libqt5svg5",
    "libqt6gui6": "qt6-svg-plugins",
}
_PROGRAM_FOLDERS = (".", "bin", "Contents/bin", "Contents/MacOS", "../bin", "../MacOS")
_USUAL_PLACES = {"darwin": "/Applications", "win32": "C:/Program Files", "linux": "/opt"}
_MARK = "gossan-probe:"
_PROBE = f"""
import json, site, sys, numpy
from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager as manager
version = [manager.GetVersionMajor(), manager.GetVersionMinor(), manager.GetVersionPatch()]
python = "%d.%d" % sys.version_info[:2]
print({_MARK!r} + json.dumps([version, python, numpy.__version__, site.getusersitepackages()]))
"""


@dataclass(frozen=True)
class ParaView:
    """An installation of ParaView, and what its own Python is."""

    folder: Path
    version: tuple[int, ...]
    python: str
    numpy: str
    user_site: Path

    @property
    def name(self) -> str:
        """The version as text."""
        return ".".join(map(str, self.version))

    def program(self, name: str) -> Path | None:
        """Return one of its programs, such as `pvbatch`, if it has it."""
        return _program(self.folder, name)

    def run_script(
        self,
        script: Path,
        *arguments: str | Path,
        doing: str,
        environment: Mapping[str, str] | None = None,
    ) -> str:
        """Run a script in pvbatch, and return its output."""
        return run([self.program("pvbatch") or "pvbatch", script, *arguments], doing, environment)


def find_paraview(given: Path | None = None) -> ParaView:
    """Return the ParaView in a given folder or beside a given program, or else the usual one."""
    pvpython = _pvpython(given)
    if not pvpython and given:
        raise InstallError(f"There is no pvpython in or beside {given}. {_DOWNLOAD}")
    if not pvpython:
        remedy = "Add --with-paraview." if shutil.which("apt-get") else _DOWNLOAD
        raise InstallError(f"ParaView with Python was not found. {remedy}")
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.py")
        probe.write_text(_PROBE, encoding="utf-8")
        output = run([pvpython, probe], "ask ParaView about its Python")
    if _MARK not in output:
        raise InstallError(f"{pvpython} did not answer as ParaView does:\n{output}")
    version, python, numpy, user_site = json.loads(output.split(_MARK)[1].splitlines()[0])
    paraview = ParaView(pvpython.parent, tuple(version), python, numpy, Path(user_site))
    if paraview.version < OLDEST:
        raise InstallError(f"ParaView {paraview.name} is too old. {_DOWNLOAD}")
    return paraview


def install_paraview(given: Path | None = None) -> None:
    """Install ParaView with apt where it is missing, with what it needs to draw headless."""
    found = _pvpython(given)
    if given or (found and found.parent.resolve() != Path("/usr/bin")):
        return
    if not shutil.which("apt-get"):
        raise InstallError(f"ParaView can be installed for you only with apt. {_DOWNLOAD}")
    apt_install([*_PACKAGES, "python3-pip", "fonts-dejavu-core"])
    apt_install([icons for qt, icons in _ICONS.items() if not missing_packages([qt])])


def _pvpython(given: Path | None) -> Path | None:
    if given:
        given = given.expanduser().absolute()
        return _program(given if given.is_dir() else given.parent, "pvpython")
    if on_path := shutil.which("pvpython"):
        return Path(on_path)
    usual = sorted(Path(_USUAL_PLACES.get(sys.platform, "/opt")).glob("ParaView*"), reverse=True)
    return next(filter(None, (_program(folder, "pvpython") for folder in usual)), None)


def _program(folder: Path, name: str) -> Path | None:
    files = (folder / part / (name + end) for part in _PROGRAM_FOLDERS for end in ("", ".exe"))
    return next((file.parent.resolve() / file.name for file in files if file.is_file()), None)
