"""Having any pip fetch the wheels that suit ParaView's Python, and the packages that it ships."""

from __future__ import annotations

import ast
import operator
import os
import re
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from installer.commands import Command, InstallError, run
from installer.host import ParaView
from installer.store_python import store_python

_SHIPPED = "+paraview"  # a local version, which no index can offer
_COMPILED_AGAINST = ("numpy", "scipy")
_CONDITION = re.compile(r"python_version *([<>]=?) *'([\d.]+)'")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Settings that say how to reach packages. The rest suit the user's own Python, not this folder.
_NETWORK_SETTINGS = (
    *("index-url", "extra-index-url", "no-index", "find-links", "uploaded-prior-to"),
    *("cert", "client-cert", "trusted-host", "proxy", "keyring-provider", "use-feature"),
    *("timeout", "default-timeout", "retries"),
)


def install_wheels(paraview: ParaView, wanted: Sequence[str], folder: Path) -> None:
    """Put into `folder` what is wanted and ParaView lacks, in versions that suit what it has.

    ParaView's own packages come first on its path, so it is those that the wheels will run with.
    """
    wanted = for_python(paraview.python, wanted)
    # What the Store's pip wrote under AppData, as the usual scratch folder is, would be hidden.
    with tempfile.TemporaryDirectory(dir=Path.home() if store_python() else None) as name:
        scratch, pip = Path(name), _pip(Path(name))
        try:
            fetched = _fetch(pip, paraview, wanted, paraview.packages, scratch / "all")
        except InstallError as error:
            if "ResolutionImpossible" not in str(error):
                raise
            print("No versions suit all of ParaView's packages; matching its numpy and scipy only")
            core = {name: paraview.packages.get(name, "") for name in _COMPILED_AGAINST}
            fetched = _fetch(pip, paraview, wanted, core, scratch / "core")
        for each in fetched.iterdir():
            if each.name != "bin" and not each.name.endswith(f"{_SHIPPED}.dist-info"):
                shutil.move(str(each), folder)


def for_python(python: str, wanted: Sequence[str]) -> list[str]:
    """Return the requirements that apply to a version of Python; pip would go by its own."""

    def holds(condition: str) -> bool:
        if not (match := _CONDITION.fullmatch(condition.strip())):
            raise InstallError(f"The installer cannot judge the condition {condition}.")
        ours, theirs = ([*map(int, each.split("."))] for each in (python, match[2]))
        return bool(_COMPARISONS[match[1]](ours, theirs))

    parts = (each.split(";") for each in wanted)
    return [name for name, *conditions in parts if all(map(holds, conditions))]


def write_wheel(
    folder: Path, name: str, version: str, needs: Sequence[str] = (), tag: str = "py3-none-any"
) -> Path:
    """Write a wheel that holds nothing but its description."""
    description = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    files = {
        "METADATA": [*description, *(f"Requires-Dist: {each}" for each in needs)],
        "WHEEL": ["Wheel-Version: 1.0", "Root-Is-Purelib: true", f"Tag: {tag}"],
        "RECORD": [],
    }
    path = folder / f"{name}-{version}-{tag}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for file, lines in files.items():
            wheel.writestr(f"{name}-{version}.dist-info/{file}", "\n".join(lines))
    return path


def _fetch(
    pip: Command, paraview: ParaView, wanted: Sequence[str], has: Mapping[str, str], scratch: Path
) -> Path:
    """Run pip with an empty wheel standing in for each package that ParaView has."""
    target, constraints = scratch / "packages", scratch / "constraints.txt"
    scratch.mkdir()
    pins = {name: version + _SHIPPED for name, version in has.items() if version}
    for name, version in pins.items():
        write_wheel(scratch, name, version)
    constraints.write_text("".join(f"{name}=={pins[name]}\n" for name in pins), encoding="utf-8")
    options: Command = [
        *("--target", target, "--find-links", scratch, "--constraint", constraints),
        *("--python-version", paraview.python, "--implementation", "cp"),
        *("--abi", f"cp{paraview.python.replace('.', '')}"),
        *(f"--platform={tag}" for tag in paraview.platforms),
        *("--only-binary=:all:", "--no-compile", "--no-cache-dir", "--disable-pip-version-check"),
    ]
    run([*pip, "install", *options, *wanted], "install the dependencies", _pip_environment(pip))
    return target


def _pip_environment(pip: Command) -> dict[str, str | None]:
    """Return the changes to the environment that leave pip with its network settings alone."""
    in_full = {"PIP_QUIET": "0", "PIP_USER": "0"}  # these would shorten the listing itself
    listing = run([*pip, "config", "list"], "read pip's settings", in_full)
    settings = dict(line.split("=", 1) for line in listing.splitlines() if "=" in line)
    changes: dict[str, str | None] = {name: None for name in os.environ if name.startswith("PIP_")}
    for section in ("global", "install", ":env:"):
        for name in _NETWORK_SETTINGS:
            if value := settings.get(f"{section}.{name}"):
                changes[f"PIP_{name.upper().replace('-', '_')}"] = ast.literal_eval(value)
    return {**changes, "PIP_CONFIG_FILE": os.devnull}


def _pip(scratch: Path) -> Command:
    """Return any pip; it need not belong to ParaView's Python."""
    own = store_python() or sys.executable
    for python in filter(None, (own, shutil.which("python3"), "/usr/bin/python3")):
        with suppress(InstallError):
            run([python, "-m", "pip", "--version"], "find pip")
            return [python, "-m", "pip"]
    doing = "find pip. Install it (on Debian, python3-pip) and run this again"
    run([own, "-m", "venv", scratch / "venv"], doing)
    return [scratch / "venv" / ("Scripts" if sys.platform == "win32" else "bin") / "pip"]
