"""Running other programs, with their output kept for when they fail."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Union

Command = Sequence[Union[str, Path]]
_LINES_SHOWN = 25


class InstallError(Exception):
    """A step failed. The message says what to do about it."""


def run(command: Command, doing: str, environment: Mapping[str, str | None] | None = None) -> str:
    """Run a command and return its output.

    `doing` completes "Could not ...". `environment` sets variables, or with None unsets them.
    """
    variables = {**os.environ, **(environment or {})}
    try:
        result = subprocess.run(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env={name: value for name, value in variables.items() if value is not None},
            check=False,
        )
    except OSError as error:
        raise InstallError(f"Could not {doing}: {error}") from None
    if result.returncode:
        ending = "\n".join(result.stdout.strip().splitlines()[-_LINES_SHOWN:])
        raise InstallError(f"Could not {doing}. {Path(command[0]).name} said:\n{ending}")
    return result.stdout


def missing_packages(packages: Sequence[str]) -> list[str]:
    """Return those of the Debian packages that are not installed."""
    listing = run(["dpkg-query", "-W", "-f", "${Package} ${db:Status-Status}\n"], "list packages")
    return [name for name in packages if f"{name} installed" not in listing.splitlines()]


def is_offered(package: str) -> bool:
    """Whether apt's lists do not rule the package out; a bare machine has no lists yet."""
    offers = (run(["apt-cache", "madison", name], "ask apt").strip() for name in (package, "apt"))
    return bool(next(offers)) or not next(offers)


def apt_install(packages: Sequence[str]) -> None:
    """Install those of the Debian packages that are missing, through sudo unless run as root."""
    if not (missing := missing_packages(packages)):
        return
    if os.geteuid() and not shutil.which("sudo"):
        raise InstallError(f"As root, run: apt-get install {' '.join(missing)}")
    print(f"Installing {', '.join(missing)} with apt", flush=True)
    apt = [*(["sudo"] if os.geteuid() else []), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    try:
        run([*apt, "update"], "update apt's lists")
    except InstallError as error:  # one dead source need not stop the others from serving
        print(error)
    run([*apt, "install", "--yes", "--no-install-recommends", *missing], "install with apt")
