"""Every filter's examples, on the filter classes themselves and through PyVista."""

import importlib
import sys
from functools import partial
from types import ModuleType

import pytest
from pyvista import DataObject, Table

from gossan.filters.core.declarations.catalog import all_filters, script_name


def create(filter_class, **properties):
    declared = {**filter_class.inputs, **filter_class.parameters}
    attributes = {each.name: attribute for attribute, each in declared.items()}
    return filter_class(**{attributes[name]: value for name, value in properties.items()})


def needs_paraview(name):
    if name.startswith("__"):
        raise AttributeError(name)
    pytest.skip(f"{name} is one of ParaView's own filters")


def load_examples():
    """Import the examples with the filter classes behind the names that ParaView would give."""
    simple = sys.modules["gossan.filters.simple"] = ModuleType("gossan.filters.simple")
    vars(simple).update({script_name(each): partial(create, each) for each in all_filters()})
    vars(simple).update(OutputPort=lambda source, port: (source, port), __getattr__=needs_paraview)
    return importlib.import_module("gossan.filters.examples")


examples = load_examples()


@pytest.mark.filterwarnings("ignore::gossan.algorithms.feedback.GossanWarning")
@pytest.mark.parametrize("name", examples.all_examples())
def test_an_example_gives_data_that_pyvista_can_use(name, tmp_path):
    folder = tmp_path / "Søren's 矿山"
    folder.mkdir()
    last = examples.all_examples()[name].build(examples.Scene(folder))
    first, *others = (last.output(port) for port in range(len(last.outputs)))
    assert first.n_rows if isinstance(first, Table) else first.n_points
    assert all(isinstance(each, DataObject) for each in others)
