"""What must hold for every filter, tried on its examples."""

from contextlib import contextmanager
from string import digits

import numpy as np
import pytest

from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.catalog import all_filters, script_name
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Numeric
from gossan.filters.core.declarations.ports import Tables
from gossan.filters.examples import all_examples
from support.pipelines import produce, raw_output

CLASSES = {script_name(each): each for each in all_filters()}
FIRST_EXAMPLES = {example.script_name: example for example in reversed(all_examples().values())}


def run(proxy):
    """Execute, and return the outputs that hold anything."""
    proxy.UpdatePipeline(0.0)
    ports = range(len(CLASSES[proxy.GetXMLName()].outputs))
    outputs = [raw_output(proxy, port) for port in ports]
    return [
        each
        for each in outputs
        if (each.GetNumberOfRows() if each.IsA("vtkTable") else each.GetNumberOfPoints())
    ]


def test_every_filter_has_an_example():
    assert FIRST_EXAMPLES.keys() == CLASSES.keys()


@pytest.mark.parametrize("name", all_examples())
def test_example_runs_and_records_itself(name, scene):
    example = all_examples()[name]
    proxy = example.build(scene)
    assert proxy.GetXMLName() == example.script_name
    outputs = run(proxy)
    assert outputs or not CLASSES[example.script_name].outputs
    for output in outputs:
        assert Table.of(output).history[-1]["filter"] == proxy.GetXMLLabel()


def values_out_of_range(parameter):
    if isinstance(parameter, Choice):
        yield "No such choice"
    if isinstance(parameter, Numeric):
        bounds = ((parameter.least, -1), (parameter.above, 0), (parameter.most, 1))
        numbers = [bound + step for bound, step in bounds if bound is not None]
        for number in numbers + [np.nan] * (parameter.element is float):
            is_list = isinstance(parameter.default, tuple)
            yield [number] * max(len(parameter.default), 1) if is_list else number


@contextmanager
def changed(proxy, name, value):
    """Give one property another value for a while."""
    saved = proxy.GetProperty(name).GetData()
    setattr(proxy, name, value)
    yield
    setattr(proxy, name, [] if saved is None else saved)


def filled(data, array, value):
    """Return a source in which the array, and any realizations numbered like it, are one value."""
    holder = Dataset.of(data).holding(array)
    names = [name for name in holder.names if name.rstrip(digits) == array.rstrip(digits)]
    return produce(holder.with_arrays({name: np.full(holder.size, value) for name in names}))


@pytest.mark.parametrize("name", CLASSES)
def test_bad_input_gets_one_clear_message_and_the_next_apply_works(name, scene, messages):
    proxy, declared = FIRST_EXAMPLES[name].build(scene), CLASSES[name]
    good, algorithm = len(run(proxy)), proxy.GetClientSideObject()

    def refusal(property_name, value):
        with changed(proxy, property_name, value):
            assert not run(proxy), f"{property_name} = {value} left output"
        return messages.take_error()

    for parameter in declared.parameters.values():
        if parameter.applies(algorithm):
            for value in values_out_of_range(parameter):
                assert parameter.label in refusal(parameter.name, value)
            if isinstance(parameter, ArrayName) and getattr(
                proxy, declared.inputs[parameter.of].name
            ):
                assert "no array 'absent'" in refusal(parameter.name, "absent")

    for attribute, port in declared.inputs.items():
        source = getattr(proxy, port.name)
        if isinstance(port, Tables) or not source:
            continue
        assert "is empty" in refusal(port.name, produce(point_cloud(np.empty((0, 3)))))
        assert port.label in refusal(port.name, produce(Table({"remark": ["not a place"]})))
        data = raw_output(source, source.Port)
        arrays = [
            each.read(algorithm)
            for each in declared.parameters.values()
            if isinstance(each, ArrayName) and each.of == attribute and not each.optional
            if each.applies(algorithm)
        ]
        for array in arrays[:1] * data.IsA("vtkDataSet"):
            refusal(port.name, filled(data, array, np.nan))
            with changed(proxy, port.name, filled(data, array, 1.0)):
                outputs = run(proxy)
            if messages.errors:  # a constant may be refused, or may have an answer
                assert not outputs
                messages.take_error()

    assert len(run(proxy)) == good


@pytest.mark.parametrize("name", CLASSES)
def test_defaults_reach_the_filter_unchanged(name):
    definition = simple.servermanager.ProxyManager().GetPrototypeProxy(
        CLASSES[name].proxy_group(), name
    )
    assert definition.GetXMLLabel().replace(" ", "") == name
    for parameter in CLASSES[name].parameters.values():
        stored = definition.GetProperty(parameter.name)
        values = [stored.GetElement(index) for index in range(stored.GetNumberOfElements())]
        value = values if isinstance(parameter.default, tuple) else values[-1]
        assert parameter.convert(value) == parameter.default
        assert stored.GetDocumentation().GetDescription().strip()
