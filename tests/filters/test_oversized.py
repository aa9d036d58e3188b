"""A block model that is too large is refused before anything is computed or allocated."""

import functools
import tracemalloc

import numpy as np
import pytest
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray

from gossan.algorithms import memory
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.declarations.catalog import all_filters, script_name
from gossan.filters.core.declarations.ports import Tables
from gossan.filters.examples import all_examples
from support.pipelines import fetch, produce

FIRST_EXAMPLES = {example.script_name: example for example in reversed(all_examples().values())}
WITH_INPUTS = [
    script_name(each)
    for each in all_filters()
    if each.inputs and not isinstance(next(iter(each.inputs.values())), Tables)
]
SIDE = 1000
LITTLE = 50e6  # bytes


@functools.cache
def zeros():
    return np.zeros(SIDE**3, np.uint8)


def huge(like):
    """Return a billion cells with the same arrays, all on zeros that the system never stores."""
    small = Dataset.of(like)
    spans = np.multiply(small.grid.cell_size, small.grid.counts)
    model = block_model(Grid(small.grid.origin, spans / SIDE, SIDE)).vtk
    for name in set(small.names) - {"mask"}:
        array = vtkUnsignedCharArray()
        array.SetVoidArray(zeros(), SIDE**3, 1)
        array.SetName(name)
        model.GetCellData().AddArray(array)
    return model


def enlarged(name, scene):
    """Return an example's filter with its Target, or else its block models, made huge."""
    proxy = FIRST_EXAMPLES[name].build(scene)
    example = proxy.GetClientSideObject()
    twin, models = type(example)(), 0
    twin.settings = dict(example.settings)
    for attribute, port in example.inputs.items():
        if source := getattr(proxy, port.name):
            source.UpdatePipeline(0.0)
            data = source.GetClientSideObject().GetOutputDataObject(source.Port)
            if data.IsA("vtkImageData") and (attribute == "target" or "target" not in twin.inputs):
                data, models = huge(data), models + 1
            twin.connect(attribute, data)
    return twin if models else None


def refusal(job):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="the limit is") as caught:
            job()
        assert tracemalloc.get_traced_memory()[1] < LITTLE
    finally:
        tracemalloc.stop()
    return str(caught.value)


def never_executing(twin):
    def execute():
        raise AssertionError("it began to work")

    twin.execute = execute
    return twin


@pytest.mark.parametrize("name", sorted(set(WITH_INPUTS) - {"GossanFitBlockModel"}))
def test_a_billion_cells_on_a_small_machine_are_refused_first(name, scene, monkeypatch):
    if twin := enlarged(name, scene):
        monkeypatch.setenv("GOSSAN_MEMORY", "4")
        refusal(never_executing(twin).output)


@pytest.mark.parametrize(
    "name", ["SGS", "SIS", "DSS", "SNESIM", "ContactSim", "ImplicitModel", "DistanceSimulation"]
)
def test_a_fixed_limit_is_checked_first_on_any_machine(name, scene, monkeypatch):
    twin = never_executing(enlarged(f"Gossan{name}", scene))
    monkeypatch.setenv("GOSSAN_MEMORY", "1e6")
    assert "memory" not in refusal(twin.output)


def test_global_kriging_counts_its_pairs_without_listing_the_cells(scene, monkeypatch):
    twin = enlarged("GossanGlobalKriging", scene)
    twin.output_variance = True
    monkeypatch.setenv("GOSSAN_MEMORY", "1e6")
    refusal(twin.output)


def test_a_model_too_large_to_mask_is_refused_but_may_be_empty(scene, monkeypatch):
    monkeypatch.setenv("GOSSAN_MEMORY", "1")
    fitted = simple.GossanFitBlockModel(Input=scene.samples, CellSize=[0.8] * 3)
    assert fetch(fitted).size > 2e8
    algorithm = fitted.GetClientSideObject()
    algorithm.mask_distance = 5
    refusal(algorithm.output)


def test_what_a_mask_leaves_out_does_not_count_as_simulated(scene, monkeypatch, messages):
    monkeypatch.setenv("GOSSAN_MEMORY", "0.1")
    grid = Grid(0, 1, (200, 100, 100))
    fetch(simple.GossanSGS(Target=produce(block_model(grid))))
    assert "2,000,000 cells need at least 0.1 GB" in messages.take_error()
    masked = produce(block_model(grid, {"mask": np.arange(grid.size) < 500}))
    assert np.isfinite(fetch(simple.GossanSGS(Target=masked)).numbers("simulated")).sum() == 500


def test_the_limits_of_a_container_are_found(tmp_path):
    files = {
        "proc/self/cgroup": "0::/jobs/7\n",
        "sys/fs/cgroup/jobs/7/memory.max": "max\n",
        "sys/fs/cgroup/jobs/memory.max": "2000\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory._of_control_groups(tmp_path) == [2000]


def test_the_machine_has_a_plausible_limit_and_a_stated_one_must_be_a_number(monkeypatch):
    monkeypatch.delenv("GOSSAN_MEMORY", raising=False)
    assert 5e8 < memory.memory_limit() < 1e14
    monkeypatch.setenv("GOSSAN_MEMORY", "8GB")
    with pytest.raises(InputError, match="GOSSAN_MEMORY"):
        memory.memory_limit()
