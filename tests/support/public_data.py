"""The public data sets, which are read in place and never kept in the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FOLDER = Path(os.environ.get("GOSSAN_DATA", ROOT.parent / "shared" / "data"))


def public(name):
    """Return the path of a public file, or skip the test."""
    if not (FOLDER / name).exists():
        pytest.skip(f"{name} is not here; set GOSSAN_DATA to the folder of public data")
    return FOLDER / name
