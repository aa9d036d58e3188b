"""Putting Gossan, and wheels that match ParaView's Python, into a private folder."""

from __future__ import annotations

import filecmp
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from installer.commands import Command, InstallError, run
from installer.host import ParaView
from installer.places import CLONE, SUBPACKAGES, minor_version


def requirements(key: str = "dependencies") -> list[str]:
    """Return a list of requirements from pyproject.toml; Python 3.9 has no TOML reader."""
    text = (CLONE / "pyproject.toml").read_text(encoding="utf-8")
    return re.findall(r'"([^"]+)"', re.split(rf"(?m)^{key} = \[", text)[1].split("]")[0])


def install_dependencies(paraview: ParaView, folder: Path, extra: Sequence[str] = ()) -> None:
    """Fill `folder` with the dependencies, unless it has them. A failure leaves it as it was."""
    wanted = [*requirements(), *extra, f"numpy=={minor_version(paraview.numpy)}.*"]
    stamp = folder / "requirements.txt"
    if stamp.exists() and stamp.read_text(encoding="utf-8").splitlines() == wanted:
        return
    print(f"Installing the dependencies for Python {paraview.python}", flush=True)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        staged = Path(scratch, "packages")
        options = ["--python-version", paraview.python, "--only-binary=:all:", "--no-compile"]
        command = [*_pip(Path(scratch)), "install", "--no-cache-dir", "--target", staged, *options]
        run([*command, *wanted], "install the dependencies")
        # numpy was only there to steer the versions: ParaView's own must be the one imported.
        for name in ("numpy", "numpy.libs", "numpy-*", "bin"):
            for unwanted in staged.glob(name):
                shutil.rmtree(unwanted)
        (staged / stamp.name).write_text("\n".join(wanted), encoding="utf-8")
        shutil.rmtree(folder, ignore_errors=True)
        staged.rename(folder)


def install_sources(folder: Path) -> None:
    """Copy Gossan into `folder`. If nothing has changed, its compiled kernels stay."""
    package = folder / "gossan"
    wanted = [file for name in SUBPACKAGES for file in _sources(CLONE / name, CLONE)]
    if sorted(wanted) == _sources(package, package) and all(
        filecmp.cmp(CLONE / file, package / file, shallow=False) for file in wanted
    ):
        return
    shutil.rmtree(package, ignore_errors=True)
    for file in wanted:
        (package / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(CLONE / file, package / file)


def copy_examples(home: Path) -> None:
    """Copy the shipped scripts and states, so that they outlive the clone."""
    for name in ("scripts", "state_files"):
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(
            CLONE / name,
            home / name,
            ignore=skipped,
            dirs_exist_ok=True,
            copy_function=shutil.copyfile,
        )
        (home / name).chmod(0o755)


def _sources(folder: Path, base: Path) -> list[Path]:
    return sorted(file.relative_to(base) for file in folder.rglob("*.py"))


def _pip(scratch: Path) -> Command:
    """Return any pip; it need not belong to ParaView's Python."""
    for python in filter(None, (sys.executable, shutil.which("python3"), "/usr/bin/python3")):
        with suppress(InstallError):
            run([python, "-m", "pip", "--version"], "find pip")
            return [python, "-m", "pip"]
    doing = "find pip. Install it (on Debian, python3-pip) and run this again"
    run([sys.executable, "-m", "venv", scratch / "venv"], doing)
    return [scratch / "venv" / ("Scripts" if sys.platform == "win32" else "bin") / "pip"]
