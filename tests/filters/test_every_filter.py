import pytest

from gossan.filters.core.catalog import all_filters, script_name
from gossan.filters.core.vtk_arrays import read_note
from gossan.filters.examples import all_examples
from support.pipelines import raw_output


def test_every_filter_has_an_example():
    with_example = {example.script_name for example in all_examples().values()}
    assert with_example == {script_name(each) for each in all_filters()}


@pytest.mark.parametrize("name", all_examples())
def test_example_runs_and_records_itself(name, scene):
    example = all_examples()[name]
    proxy = example.build(scene)
    assert proxy.GetXMLName() == example.script_name
    output = raw_output(proxy)
    assert output.GetNumberOfRows() if output.IsA("vtkTable") else output.GetNumberOfPoints()
    assert read_note(output.GetFieldData(), "history")[-1]["filter"] == proxy.GetXMLLabel()
