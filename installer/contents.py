"""Putting Gossan, and wheels that match ParaView's Python, into a private folder."""

from __future__ import annotations

import filecmp
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from installer.host import ParaView
from installer.places import CLONE, SUBPACKAGES, compiled_mark
from installer.swap import replacing
from installer.wheels import install_wheels

_STAMP = "requirements.txt"


def requirements(key: str = "dependencies") -> list[str]:
    """Return a list of requirements from pyproject.toml; Python 3.9 has no TOML reader."""
    text = (CLONE / "pyproject.toml").read_text(encoding="utf-8")
    return re.findall(r'"([^"]+)"', re.split(rf"(?m)^{key} = \[", text)[1].split("]")[0])


def install(paraview: ParaView, folder: Path) -> None:
    """Bring Gossan and its dependencies in `folder` up to date. A failure leaves it as it was."""
    package, wanted = folder / "gossan", requirements()
    if not _has_dependencies(paraview, folder, wanted):
        with replacing(folder) as staged:
            _fetch_dependencies(paraview, staged, wanted)
            if _is_current(package):  # keeps the kernels; numba knows which of them still serve
                skipped = shutil.ignore_patterns(compiled_mark(folder).name)
                shutil.copytree(package, staged / "gossan", ignore=skipped)
            else:
                _copy_sources(staged / "gossan")
    elif not _is_current(package):
        with replacing(package) as staged:
            _copy_sources(staged)


def install_dependencies(paraview: ParaView, folder: Path, extra: Sequence[str] = ()) -> None:
    """Fill `folder` with the dependencies alone, unless it has them."""
    wanted = [*requirements(), *extra]
    if not _has_dependencies(paraview, folder, wanted):
        with replacing(folder) as staged:
            _fetch_dependencies(paraview, staged, wanted)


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


def _stamp(paraview: ParaView, wanted: Sequence[str]) -> str:
    """Return all that decides which wheels are installed."""
    shipped = (f"# ParaView has {name} {version}" for name, version in paraview.packages.items())
    return "\n".join([*wanted, f"# for {paraview.platforms[0]}", *sorted(shipped)])


def _has_dependencies(paraview: ParaView, folder: Path, wanted: Sequence[str]) -> bool:
    stamp = folder / _STAMP
    return stamp.exists() and stamp.read_text(encoding="utf-8") == _stamp(paraview, wanted)


def _fetch_dependencies(paraview: ParaView, folder: Path, wanted: Sequence[str]) -> None:
    print(f"Installing the dependencies for Python {paraview.python}", flush=True)
    install_wheels(paraview, wanted, folder)
    (folder / _STAMP).write_text(_stamp(paraview, wanted), encoding="utf-8")


def _is_current(package: Path) -> bool:
    sources = _sources()
    installed = {file.relative_to(package) for file in package.rglob("*.py")}
    return installed == sources.keys() and all(
        filecmp.cmp(source, package / file, shallow=False) for file, source in sources.items()
    )


def _copy_sources(package: Path) -> None:
    for file, source in _sources().items():
        (package / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, package / file)


def _sources() -> dict[Path, Path]:
    """Return each module in the clone by its place in the package."""
    files = (file for name in SUBPACKAGES for file in (CLONE / name).rglob("*.py"))
    top = {Path(file.name): file for file in (CLONE / "package").glob("*.py")}
    return {**top, **{file.relative_to(CLONE): file for file in files}}
