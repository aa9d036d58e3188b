#!/usr/bin/env python3
"""Install Gossan into ParaView, for this user."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from installer import places, steps, store_python
from installer.commands import InstallError
from installer.host import find_paraview, find_pvpython, install_paraview


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--with-paraview", action="store_true", help="install ParaView with apt if it is missing")
    add("--paraview", type=Path, metavar="PATH", help="ParaView's folder, or one of its programs")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--demo", type=Path, metavar="OUT", help="then model the Example Deposit into this folder")
    add("--check", action="store_true", help="only say what is wrong with the installation")
    add("--uninstall", action="store_true", help="remove Gossan; ParaView stays")
    return parser.parse_args()


def continue_as_the_user() -> None:
    """Under sudo, do the rest as the user who called it, for whom the plugin is meant."""
    user = os.environ.get("SUDO_USER", "root")
    if user != "root" and os.geteuid() == 0 and Path.home() == Path("~root").expanduser():
        arguments = [word for word in sys.argv if word != "--with-paraview"]
        os.execvp("sudo", ["sudo", "-H", "-u", user, sys.executable, *arguments])


def main() -> None:
    """Do what the command line asks."""
    arguments = parse_arguments()
    if store_python.is_redirected() and (pvpython := find_pvpython(arguments.paraview)):
        sys.exit(store_python.hand_over(pvpython))
    if arguments.uninstall:
        steps.uninstall()
        print("Gossan is removed.")
        return
    if arguments.with_paraview and not arguments.check:
        install_paraview(arguments.paraview)
        continue_as_the_user()
    paraview = find_paraview(arguments.paraview)
    print(f"ParaView {paraview.name}, Python {paraview.python}, numpy {paraview.numpy}", flush=True)
    if not arguments.check:
        steps.install(paraview)
    if problems := list(steps.problems(paraview)):
        raise InstallError(
            "\n".join([*problems, "Close ParaView and run install_plugin.py again."])
        )
    print(f"Gossan works, from {places.home()}")
    if arguments.demo:
        print("Running the demo", flush=True)
        script = places.home() / "scripts" / "rock_model.py"
        paraview.run_script(script, arguments.demo.absolute(), doing="run the demo")
        print(f"The pictures, model, volumes and state are in {arguments.demo}")


if __name__ == "__main__":
    try:
        main()
    except (InstallError, OSError) as error:
        sys.exit(str(error))
