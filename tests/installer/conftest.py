"""The installer's parts, with a real pip that sees only the empty wheels of a local folder."""

import os

import pytest

from installer import wheels
from installer.host import ParaView


@pytest.fixture
def host(tmp_path):
    """Kitware's 5.11 for an Intel Mac, which is unlike whatever runs these tests."""
    packages = {"numpy": "1.21.1", "scipy": "1.7.1", "pandas": "1.3.1"}
    return ParaView(
        tmp_path, (5, 11, 2), "3.9", ["macosx_13_0_x86_64"], packages, tmp_path / "site"
    )


@pytest.fixture
def offer(tmp_path, monkeypatch):
    index = tmp_path / "index"
    index.mkdir()
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", index.as_uri())
    if python := os.environ.get("GOSSAN_PLAIN_PYTHON"):
        monkeypatch.setattr("sys.executable", python)
    return lambda *arguments, **options: wheels.write_wheel(index, *arguments, **options)
