"""An upgrade is made whole or not at all."""

import _ctypes
import ctypes
import shutil
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from installer import contents, wheels
from installer.commands import InstallError
from installer.places import CLONE, compiled_mark, plugin_file


@pytest.fixture
def installed(host, tmp_path, monkeypatch):
    def install_wheels(paraview, wanted, folder):
        (folder / f"for scipy {paraview.packages['scipy']}").touch()

    monkeypatch.setattr(contents, "install_wheels", install_wheels)
    contents.install(host, tmp_path / "home" / "packages")
    return tmp_path / "home" / "packages"


@pytest.fixture
def upgraded_host(host):
    return replace(host, packages={**host.packages, "scipy": "1.9.3"})


def files(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def outdate(installed):
    plugin_file(installed).write_text("an earlier release")


def is_upgraded(installed):
    is_current = plugin_file(installed).read_bytes().startswith(b'"""The file that ParaView')
    return is_current and (installed / "for scipy 1.9.3").exists()


def test_new_wheels_keep_the_kernels_of_unchanged_sources(installed, upgraded_host):
    kernel = installed / "gossan" / "algorithms" / "solver.nbc"
    kernel.touch()
    compiled_mark(installed).touch()
    contents.install(upgraded_host, installed)
    assert is_upgraded(installed)
    assert kernel.exists()
    assert not compiled_mark(installed).exists()
    assert list(installed.parent.iterdir()) == [installed]


def test_a_failure_of_pip_loses_nothing(installed, host, offer, monkeypatch):
    before = files(installed.parent)
    monkeypatch.setattr(contents, "install_wheels", wheels.install_wheels)
    monkeypatch.setattr(contents, "requirements", lambda: ["absent"])
    with pytest.raises(InstallError, match="absent"):
        contents.install(host, installed)
    assert files(installed.parent) == before


@pytest.mark.parametrize("with_wheels", [False, True])
@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failure_among_the_sources_loses_nothing(
    installed, host, upgraded_host, with_wheels, failure, monkeypatch
):
    outdate(installed)
    before, copy = files(installed.parent), shutil.copyfile

    def copy_some(source, target, **options):
        if Path(source) == CLONE / "filters" / "simple.py":
            raise failure
        return copy(source, target, **options)

    monkeypatch.setattr(shutil, "copyfile", copy_some)
    with pytest.raises(type(failure)):
        contents.install(upgraded_host if with_wheels else host, installed)
    assert files(installed.parent) == before


@pytest.mark.parametrize("refused", [1, 2])
def test_a_refused_rename_loses_nothing(installed, host, refused, monkeypatch):
    outdate(installed)
    before, rename, calls = files(installed.parent), Path.rename, []

    def rename_most(path, target):
        calls.append(path)
        if len(calls) == refused:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename_most)
    with pytest.raises(InstallError, match="Close ParaView"):
        contents.install(host, installed)
    assert files(installed.parent) == before


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks a library that is loaded")
def test_an_upgrade_while_a_dll_is_held_loses_nothing(installed, upgraded_host):
    outdate(installed)
    held = shutil.copyfile(Path(sys.base_prefix, "sqlite3.dll"), installed / "held.dll")
    library, before = ctypes.CDLL(str(held)), files(installed)
    with pytest.raises(PermissionError):
        held.unlink()
    with suppress(InstallError):  # Windows refuses to rename the folder, and Wine allows it
        contents.install(upgraded_host, installed)
    assert is_upgraded(installed) or files(installed) == before
    _ctypes.FreeLibrary(library._handle)
    (installed / "requirements.txt").unlink()
    contents.install(upgraded_host, installed)
    assert is_upgraded(installed)
    assert list(installed.parent.iterdir()) == [installed]
