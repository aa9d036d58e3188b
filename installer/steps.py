"""Installing, checking and uninstalling."""

from __future__ import annotations

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from installer import autoload, contents, places
from installer.commands import InstallError
from installer.host import ParaView
from installer.startup import startup_file, startup_text

_CHECK = """
import numba, scipy, skimage.measure, skimage.morphology, pyarrow.csv
import lasio, python_calamine, charset_normalizer
from gossan.filters.simple import *
deposit = GossanExampleDeposit(Holes=4, CellSize=[100, 100, 100])
GossanKriging(Samples=deposit, Target=OutputPort(deposit, 1), Array="Cu").UpdatePipeline()
"""


def install(paraview: ParaView) -> None:
    """Install for this ParaView, redoing only what is missing or out of date."""
    folder, startup = places.packages(paraview), startup_file(paraview)
    _remember(startup, autoload.settings_file(paraview))
    contents.install(paraview, folder)
    contents.copy_examples(places.home())
    startup.parent.mkdir(parents=True, exist_ok=True)
    startup.write_text(startup_text(paraview, folder), encoding="ascii")
    autoload.register(paraview, places.plugin_file(folder))
    if not places.compiled_mark(folder).exists():
        print("Compiling the kernels, which takes a few minutes, once", flush=True)
        script = places.CLONE / "installer" / "warm_up.py"
        paraview.run_script(script, doing="run the filters in pvbatch")
        places.compiled_mark(folder).touch()


def problems(paraview: ParaView) -> Iterator[str]:
    """Say what is wrong with the installation for this ParaView."""
    folder, startup = places.packages(paraview), startup_file(paraview)
    plugin, expected = places.plugin_file(folder), startup_text(paraview, folder)
    if not plugin.exists():
        yield f"Gossan is not installed for ParaView {paraview.name}: nothing is in {folder}."
        return
    if not startup.exists() or startup.read_text(encoding="ascii") != expected:
        yield f"{startup} is missing or has changed, so scripts will not find Gossan."
    if paraview.program("paraview") and not autoload.is_registered(paraview, plugin):
        yield (
            f"{autoload.settings_file(paraview)} does not have the GUI load the plugin. "
            "A GUI that is open during installation undoes this step as it closes."
        )
    if not places.compiled_mark(folder).exists():
        yield "The kernels are not compiled, so each filter's first run will be slow."
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "check.py")
        script.write_text(_CHECK, encoding="utf-8")
        try:
            paraview.run_script(script, doing="run a filter in pvbatch")
        except InstallError as error:
            yield str(error)


def uninstall() -> None:
    """Remove everything that was installed for any ParaView, and the folders made for it."""
    made = _remembered()
    autoload.unregister()
    for path in made:
        if path.suffix == ".pth":
            path.unlink(missing_ok=True)
    shutil.rmtree(places.home(), ignore_errors=True)
    if places.home().exists():
        raise InstallError(
            f"Some of {places.home()} could not be deleted. Close ParaView, pvpython and pvbatch, "
            "and run this again."
        )
    for path in sorted(made, reverse=True):
        with suppress(OSError):  # a folder that something else has come to use stays
            path.rmdir()


def _manifest() -> Path:
    return places.home() / "made.json"


def _remembered() -> list[Path]:
    text = _manifest().read_text(encoding="utf-8") if _manifest().exists() else "[]"
    return [Path(name) for name in json.loads(text)]


def _remember(startup: Path, settings: Path) -> None:
    """Note the start-up file, and the folders about to be made, for `uninstall`."""
    parents = (*startup.parents, *settings.parents, *places.home().parents)
    made = {*_remembered(), startup, *(folder for folder in parents if not folder.exists())}
    places.home().mkdir(parents=True, exist_ok=True)
    _manifest().write_text(json.dumps(sorted(map(str, made))), encoding="utf-8")
