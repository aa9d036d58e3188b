"""A pvpython script that says, as one line of JSON, what ParaView and its Python are."""

from __future__ import annotations

import importlib
import json
import platform
import re
import site
import sys
import sysconfig
from contextlib import suppress
from importlib import metadata
from pathlib import Path

MARK = "gossan-probe:"
# Asked for their own versions, because a build from source may have left no metadata.
_MODULES = {"numpy": "numpy", "scipy": "scipy", "pandas": "pandas", "pillow": "PIL"}


def shipped_packages() -> dict[str, str]:
    """Return the version of each package that this Python has without Gossan's help."""
    sys.path[:] = [
        each for each in sys.path if not re.match(r"python[\d.]+-numpy", Path(each).name)
    ]
    versions: dict[str, str] = {}
    for each in metadata.distributions():
        versions.setdefault(
            re.sub(r"[-_.]+", "_", str(each.metadata["Name"])).lower(), each.version
        )
    for name, module in _MODULES.items():
        with suppress(Exception):  # absent, or broken in any way
            versions[name] = importlib.import_module(module).__version__
    numbers = {name: re.match(r"\d+(\.\d+)*", str(version)) for name, version in versions.items()}
    return {name: number[0] for name, number in numbers.items() if number}


def wheel_platforms() -> list[str]:
    """Return the platform tags of the wheels that this process can load."""
    if sys.platform == "darwin":
        return [macos_tag(platform.mac_ver()[0], platform.release(), platform.machine())]
    tags = [re.sub(r"[-.]", "_", sysconfig.get_platform())]
    library, version = platform.libc_ver()
    if library == "glibc":
        newest = int(version.split(".")[1])
        names = [*(f"_2_{minor}" for minor in range(newest, 4, -1)), "2014", "2010", "1"]
        tags += [f"manylinux{name}_{platform.machine()}" for name in names]
    return tags


def macos_tag(version: str, kernel: str, machine: str) -> str:
    """Return the tag of a Mac, from which pip derives those of older systems."""
    major, minor = [*map(int, version.split(".")), 0][:2]
    if (major, minor) == (10, 16):  # what every later system tells a program built before it
        major = int(kernel.split(".")[0]) - 9
    return f"macosx_{major}_{minor if major == 10 else 0}_{machine}"


if __name__ == "__main__":
    from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager as manager

    facts = {
        "version": [
            manager.GetVersionMajor(),
            manager.GetVersionMinor(),
            manager.GetVersionPatch(),
        ],
        "python": "{}.{}".format(*sys.version_info),
        "platforms": wheel_platforms(),
        "packages": shipped_packages(),
        "user_site": site.getusersitepackages(),
    }
    print(MARK + json.dumps(facts))
