"""Rules that hold for the whole source tree."""

import ast
import doctest
import importlib
import re

import pytest

from gossan.algorithms.moved import MOVED
from gossan.filters.core.declarations.catalog import all_filters
from gossan.filters.core.execution.filter import Filter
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


def test_a_filter_has_at_most_two_bases():
    for each in all_filters():
        bases = [
            base for base in each.__mro__[1:] if issubclass(base, Filter) and base is not Filter
        ]
        assert len(bases) <= 2, each.title


def test_the_history_is_read_only_to_be_shown_passed_on_or_migrated():
    files = (ROOT / "filters").rglob("*.py")
    reading = {file.stem for file in files if re.search(r"\.history\b", file.read_text("utf-8"))}
    shown = {"report", "html_page", "compare_models"}  # the last takes a label for its chart
    assert reading == {*shown, "filter", "upgrade"}
