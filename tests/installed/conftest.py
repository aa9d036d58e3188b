"""A real installation in an empty HOME, from a copy of the clone that is then deleted."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from support.processes import clean_environment, run
from support.public_data import ROOT

_NOT_A_USERS = ("PYTHONPATH", "DISPLAY", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "PV_PLUGIN_PATH")


@dataclass
class User:
    home: Path

    @property
    def environment(self):
        kept = {
            name: value for name, value in clean_environment().items() if name not in _NOT_A_USERS
        }
        return {**kept, "HOME": str(self.home)}

    def run(self, *command, status=0):
        return run(command, self.environment, self.home.parent, status)

    @property
    def settings(self):
        return next(self.home.rglob("ParaView*.ini"))

    def gui(self, script):
        """Start the GUI, run a script in it, and quit, which has it rewrite its settings."""
        (self.home.parent / "gui.py").write_text(script)
        return self.paraview("--script=gui.py")

    def paraview(self, option):
        if "ShowWelcomeDialog" not in self.settings.read_text():  # the dialog awaits a click
            with self.settings.open("a") as file:
                file.write("\n[General]\nGeneralSettings.ShowWelcomeDialog=false\n")
        return self.run("xvfb-run", "-a", "paraview", option, "--exit")

    def installer(self, *arguments, clone=ROOT, status=0):
        python = os.environ.get("GOSSAN_PLAIN_PYTHON", "python3")
        return self.run(python, clone / "install_plugin.py", *arguments, status=status)


@pytest.fixture(scope="session")
def user(tmp_path_factory):
    folder = tmp_path_factory.mktemp("user")
    user = User(folder / "my home")
    user.home.mkdir()
    clone = shutil.copytree(
        ROOT, folder / "clone", ignore=shutil.ignore_patterns(".*", "__pycache__")
    )
    user.installer("--demo", folder / "demo", clone=clone)
    shutil.rmtree(clone)
    return user
