import numpy as np
import pytest
from vtkmodules.vtkFiltersCore import vtkArrayCalculator

from gossan.algorithms.errors import InputError
from gossan.filters.core.bases.ensemble import EnsembleFilter
from gossan.filters.core.bases.released import SimulationFilter
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.declarations.parameters import ArrayName, Number
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.data.block_model import BlockModel


class Steps(SimulationFilter):
    target = Input("", split=True)
    outputs = (Output("", "target"),)
    level = Number(0.0, "", least=0)
    builds = 0

    def build(self):
        self.builds += 1
        self.chose(answer=42)
        return np.full(self.target.size, self.level)

    def execute(self):
        return self.target.with_arrays({"value": self.shared("base", self.build) + self.step})


class Sum(EnsembleFilter):
    input = Input("", split=True)
    outputs = (Output("", "input"),)
    array = ArrayName("input", "")

    def execute(self):
        ensemble = self.ensemble("input", self.array)
        total = sum(each.numbers(ensemble.name) for each in ensemble)
        return self.input.holding(self.array).with_arrays({"sum": total})


def first(algorithm, array, **where):
    return Dataset.of(algorithm.output(**where)).numbers(array)[0]


def test_steps_come_in_any_order_from_one_shared_build():
    steps = Steps(target=BlockModel(cell_counts=2), realizations=5)
    assert [first(steps, "value", realization=k) for k in (3, 0, 9)] == [3, 0, 4]
    steps.seed = 2
    assert Dataset.of(steps.output()).attached("history")[-1]["chosen"] == {"answer": 42}
    assert steps.builds == 1


def test_the_shared_build_is_dropped_when_a_parameter_or_an_input_changes():
    grid = BlockModel(cell_counts=2)
    steps = Steps(target=grid)
    steps.output()
    steps.level = 7
    assert first(steps, "value") == 7
    grid.cell_counts = 3
    assert steps.output().GetNumberOfCells() == 27
    assert steps.builds == 3


def test_an_ensemble_sees_every_step_through_another_filter():
    steps = Steps(target=BlockModel(cell_counts=2), realizations=5)
    doubled = vtkArrayCalculator()
    doubled.SetInputConnection(steps.GetOutputPort())
    doubled.SetAttributeTypeToCellData()
    doubled.AddScalarArrayName("value")
    doubled.SetFunction("2 * value")
    doubled.SetResultArrayName("twice")
    total = Sum(input=doubled, array="twice")
    assert first(total, "sum", realization=2) == 20
    steps.realizations = 3
    assert first(total, "sum") == 6
    assert steps.builds == 1


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Cu_1", "Cu_2", "Zn_1"], 3),
        (["a__real0", "a__real1", "a__real2"], 7),
        (["Cu_2019", "Cu_2020"], 1),
    ],
)
def test_numbered_arrays_are_realizations(names, expected):
    cloud = point_cloud(np.zeros((1, 3)), {name: [2.0**k] for k, name in enumerate(names)})
    assert first(Sum(input=cloud, array=names[0]), "sum") == expected


def test_a_failure_is_shown_once_empties_what_follows_and_passes(messages):
    steps = Steps(target=BlockModel(cell_counts=2), realizations=3, level=-1)
    total = Sum(input=steps, array="value")
    with pytest.raises(InputError, match="Level must be at least 0"):
        total.output()
    assert "Level must be at least 0, not -1" in messages.take_error()
    assert total.GetOutputDataObject(0).GetNumberOfCells() == 0
    steps.level = 1
    assert first(total, "sum") == 6
