"""Rules that hold for the whole source tree."""

import ast
import doctest
import importlib

import pytest

from gossan.algorithms.moved import MOVED
from support.public_data import ROOT

VTK = ("vtk", "paraview", "pyvista", "gossan.filters")


def imports(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("algorithms", (*VTK, "gossan.formats")),
        ("formats", VTK),
        ("filters", ("numba", "llvmlite", "gossan.algorithms.compiled")),
        ("installer", ("numpy", "scipy", "numba")),
    ],
)
def test_imports_point_one_way(folder, forbidden):
    found = [(file.name, name) for file in (ROOT / folder).rglob("*.py") for name in imports(file)]
    assert found
    assert not [(file, name) for file, name in found if name.startswith(forbidden)]


LAYERS = ("geometry", "search", "covariance", "anisotropy", "variography", "kriging", "workflows")


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_of_the_algorithms_imports_none_above_it(layer):
    above = tuple(f"gossan.algorithms.{name}." for name in LAYERS[LAYERS.index(layer) + 1 :])
    files = list((ROOT / "algorithms" / layer).glob("*.py"))
    assert len(files) > 1
    assert not [(f.name, name) for f in files for name in imports(f) if name.startswith(above)]


def test_the_source_uses_no_path_that_has_moved():
    old = tuple(f"gossan.{path}." for path in MOVED)
    folders = ("algorithms", "formats", "filters", "package", "scripts", "state_files")
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    assert not [name for file in files for name in imports(file) if f"{name}.".startswith(old)]


def test_examples_in_docstrings_hold():
    sources = (file for name in ("algorithms", "formats") for file in (ROOT / name).rglob("*.py"))
    files = [file for file in sources if ">>>" in file.read_text("utf-8")]
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files)
    results = [doctest.testmod(importlib.import_module(f"gossan.{name}")) for name in names]
    assert sum(result.attempted for result in results)
    assert not sum(result.failed for result in results)
