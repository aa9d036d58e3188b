"""Finding, installing and questioning the ParaView that will host the plugin."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from installer import probe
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
_USUAL_PLACES = {
    "darwin": "/Applications",
    "win32": os.environ.get("PROGRAMW6432", "C:/Program Files"),
}


@dataclass(frozen=True)
class ParaView:
    """An installation of ParaView, and what its own Python is."""

    folder: Path
    version: tuple[int, ...]
    python: str
    platforms: Sequence[str]  # the tags of the wheels that it can load
    packages: Mapping[str, str]  # the versions of those that it ships
    user_site: Path

    @property
    def numpy(self) -> str:
        """The version of its numpy."""
        return self.packages["numpy"]

    @property
    def name(self) -> str:
        """The version as text."""
        return ".".join(map(str, self.version))

    def program(self, name: str) -> Path | None:
        """Return one of its programs, such as `pvbatch`, if it has it."""
        return _program(self.folder, name)

    def run_script(self, script: Path, *arguments: str | Path, doing: str) -> str:
        """Run a script in pvbatch, and return its output."""
        return run([self.program("pvbatch") or "pvbatch", script, *arguments], doing)


def find_paraview(given: Path | None = None) -> ParaView:
    """Return the ParaView in a given folder or beside a given program, or else the usual one."""
    pvpython = find_pvpython(given)
    if not pvpython and given:
        raise InstallError(f"There is no pvpython in or beside {given}. {_DOWNLOAD}")
    if not pvpython:
        remedy = "Add --with-paraview." if shutil.which("apt-get") else _DOWNLOAD
        raise InstallError(f"ParaView with Python was not found. {remedy}")
    output = run([pvpython, probe.__file__], "ask ParaView about its Python")
    if probe.MARK not in output:
        raise InstallError(f"{pvpython} did not answer as ParaView does:\n{output}")
    facts = json.loads(output.split(probe.MARK)[1].splitlines()[0])
    facts.update(version=tuple(facts["version"]), user_site=Path(facts["user_site"]))
    paraview = ParaView(pvpython.parent, **facts)
    if "numpy" not in paraview.packages:
        raise InstallError(f"The Python of {pvpython} has no numpy. {_DOWNLOAD}")
    if paraview.version < OLDEST:
        raise InstallError(f"ParaView {paraview.name} is too old. {_DOWNLOAD}")
    return paraview


def install_paraview(given: Path | None = None) -> None:
    """Install ParaView with apt where it is missing, with what it needs to draw headless."""
    found = find_pvpython(given)
    if given or (found and found.parent.resolve() != Path("/usr/bin")):
        return
    if not shutil.which("apt-get"):
        raise InstallError(f"ParaView can be installed for you only with apt. {_DOWNLOAD}")
    apt_install([*_PACKAGES, "python3-pip", "fonts-dejavu-core"])
    apt_install([icons for qt, icons in _ICONS.items() if not missing_packages([qt])])


def find_pvpython(given: Path | None) -> Path | None:
    """Return the pvpython that is given, or on the path, or else the newest in the usual place."""
    if given:
        given = given.expanduser().absolute()
        return _program(given if given.is_dir() else given.parent, "pvpython")
    if on_path := shutil.which("pvpython"):
        return Path(on_path)
    return newest_pvpython(Path(_USUAL_PLACES.get(sys.platform, "/opt")))


def newest_pvpython(place: Path) -> Path | None:
    """Return the pvpython of the ParaView folder with the highest version in its name."""

    def version(folder: Path) -> tuple[list[int], bool]:
        number = re.search(r"\d+(\.\d+)+", folder.name)
        return [*map(int, number[0].split("."))] if number else [], "-RC" not in folder.name

    folders = sorted(place.glob("ParaView*"), key=version, reverse=True)
    return next(filter(None, (_program(folder, "pvpython") for folder in folders)), None)


def _program(folder: Path, name: str) -> Path | None:
    files = (folder / part / (name + end) for part in _PROGRAM_FOLDERS for end in ("", ".exe"))
    return next((file.parent.resolve() / file.name for file in files if file.is_file()), None)
