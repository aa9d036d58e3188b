import csv
import json
import os
import re
import shutil

import pytest

from support.processes import SUPPORT
from support.public_data import ROOT

STATES = sorted(file.stem for file in (ROOT / "state_files").glob("*.py"))
GUI_SCRIPT = """
import json
from paraview import simple

deposit = simple.GossanExampleDeposit(Holes=10, CellSize=[40, 50, 20])
rocks = simple.GossanClassifierC(
    Samples=deposit, Target=simple.OutputPort(deposit, 1), Array="rock", Method="Fixed C"
)
simple.Show(rocks)
simple.Render()
names = list(simple.GetColorTransferFunction("rock").Annotations)
with open("gui.json", "w") as file:
    json.dump([rocks.GetDataInformation().GetNumberOfCells(), names], file)
"""
AS_THE_STORES = """
import os, runpy, sys

def refuse(event, arguments):
    if event in ("open", "os.mkdir") and str(arguments[0]).startswith(os.environ["HOME"]):
        raise PermissionError(f"ParaView would not see {arguments[0]}")

del sys.argv[0]
sys.path.insert(0, os.path.dirname(sys.argv[0]))
sys.base_prefix = "C:/Program Files/WindowsApps/PythonSoftwareFoundation.Python.3.12_x64"
sys.addaudithook(refuse)
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def kernels(user):
    return {file: file.stat().st_mtime for file in user.home.rglob("*.nbc")}


def test_the_demo_leaves_pictures_a_model_volumes_and_a_state(user):
    demo = user.home.parent / "demo"
    assert {file.suffix for file in demo.iterdir()} == {".png", ".vti", ".csv", ".pvsm"}
    rows = list(csv.DictReader((demo / "volumes.csv").read_text().splitlines()))
    assert "Massive Sulphide" in [row["category"] for row in rows]
    assert all(0 < float(row["P10"]) < float(row["P50"]) < float(row["P90"]) for row in rows)


@pytest.mark.thorough
def test_the_gui_has_the_plugin_loaded_and_applies_a_filter(user):
    user.gui(GUI_SCRIPT)
    cells, names = json.loads((user.home.parent / "gui.json").read_text())
    assert cells == 20 * 12 * 20
    assert "Stockwork" in names


def gui_has_gossan(user):
    user.gui(
        "from paraview import simple\n"
        "with open('loaded', 'w') as file: file.write(str(hasattr(simple, 'GossanKriging')))"
    )
    return (user.home.parent / "loaded").read_text() == "True"


def test_the_gui_keeps_the_plugin_after_it_has_rewritten_its_settings(user):
    assert gui_has_gossan(user)
    assert "linked-in" in user.settings.read_text()  # only the GUI lists its own plugins
    assert gui_has_gossan(user)


@pytest.mark.thorough
def test_installing_again_mends_the_list_that_the_first_release_spoiled(user):
    entry = re.search(r'<Plugin name=\\"GossanPlugin[^>]*>', user.settings.read_text())[0]
    after_two_starts = entry.replace('auto_load=\\"1', 'auto_load=\\"0')
    after_one_start = after_two_starts.replace("GossanPlugin", "Gossan", 1)
    spoiled = user.settings.read_text().replace(entry, after_one_start + after_two_starts)
    user.settings.write_text(spoiled)
    assert "does not have the GUI load" in user.installer("--check", status=1)
    user.installer()
    assert user.settings.read_text().count("GossanPlugin.py") == 1
    assert gui_has_gossan(user)
    assert gui_has_gossan(user)


QUICK_STATES = ("resource_estimate",)


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=() if n in QUICK_STATES else pytest.mark.thorough) for n in STATES],
)
def test_a_shipped_state_reproduces_its_script_exactly_and_compiles_nothing(user, name, tmp_path):
    compiled, digests = kernels(user), []
    for suffix in (".pvsm", ".py"):
        source = ROOT / "state_files" / f"{name}{suffix}"
        user.run("pvbatch", SUPPORT / "digest_pipeline.py", source, tmp_path / "digests.json")
        digests.append(json.loads((tmp_path / "digests.json").read_text()))
    assert digests[0]
    assert digests[0] == digests[1]
    assert kernels(user) == compiled


def test_other_pythons_are_left_alone(user):
    probe = "import importlib.util as u, inspect; print(u.find_spec('gossan'))"
    assert user.run(os.environ.get("GOSSAN_PLAIN_PYTHON", "python3"), "-c", probe) == "None\n"


def test_check_names_what_is_wrong_and_installing_again_mends_it(user):
    compiled = kernels(user)
    next(user.home.rglob("gossan.pth")).unlink()
    assert "gossan.pth is missing" in user.installer("--check", status=1)
    assert "Gossan works" in user.installer()
    assert kernels(user) == compiled


def test_uninstall_leaves_nothing_of_gossan_and_keeps_the_users_settings(user, tmp_path):
    saved = shutil.copytree(user.home, tmp_path / "home")
    settings = user.settings
    other = '<Plugin name=\\"Mine\\" filename=\\"/mine.py\\" auto_load=\\"1\\" />'
    settings.write_text(settings.read_text().replace("<Plugins>", f"<Plugins>{other}"))
    try:
        user.installer("--uninstall")
        assert not [path for path in user.home.rglob("*") if "gossan" in path.name.lower()]
        assert "ossan" not in settings.read_text()
        assert other in settings.read_text()
        assert "not installed" in user.installer("--check", status=1)
    finally:
        shutil.rmtree(user.home)
        shutil.move(saved, user.home)


@pytest.mark.thorough
def test_the_stores_python_leaves_all_writing_to_paraviews(user):
    next(user.home.rglob("gossan.pth")).unlink()
    compiled = kernels(user)
    next(user.home.rglob("python*/requirements.txt")).unlink()
    python = os.environ.get("GOSSAN_PLAIN_PYTHON", "python3")
    output = user.run(
        "env", "PIP_USER=yes", python, "-c", AS_THE_STORES, ROOT / "install_plugin.py"
    )
    assert "Installing the dependencies" in output
    assert "Gossan works" in output
    assert kernels(user) == compiled
    assert not list(user.home.glob("tmp*"))
