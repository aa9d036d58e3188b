"""The memory that each filter takes for a cell of a block model, beside what it declares.

    pvpython benchmarks/studies/footprints.py [FILTER ...]

A declared footprint should be a little under the measured one, so that whatever fits may run.
"""

from __future__ import annotations

import os
import sys
import tempfile
import tracemalloc
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms.categories import part_of
from gossan.algorithms.geometry.grid import Grid
from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.examples import Scene, all_examples

CELLS = (100_000, 250_000)
KEPT = 0.02  # by the mask


def finer(model: Dataset, cells: int, masked: bool) -> Dataset:
    """Return a block model cut into about this many cells."""
    grid = model.require_grid()
    split = np.array(grid.counts) > 1
    counts = np.where(split, np.multiply(grid.counts, (cells / grid.size) ** (1 / split.sum())), 1)
    counts = counts.round().astype(int)
    fine = Grid(grid.origin, np.multiply(grid.cell_size, grid.counts) / counts, counts, grid.axes)
    along = [np.arange(new) * old // new for new, old in zip(counts, grid.counts)]
    parents = np.arange(grid.size).reshape(grid.shape)[np.ix_(*along[::-1])].ravel()
    arrays = {name: part_of(model.column(name), parents) for name in model.names if name != "mask"}
    if masked:
        arrays["mask"] = np.abs(np.linspace(-1, 1, fine.size)) < KEPT
    result = block_model(fine)
    result.vtk.GetFieldData().ShallowCopy(model.vtk.GetFieldData())
    return result.with_arrays(arrays)


def peak(example: Any, cells: int, masked: bool) -> tuple[int, int]:
    """Return the cells and the most bytes in use, with the example's block models cut finer."""
    twin, size, given = type(example)(), 0, 0
    twin.settings = {**example.settings, "memory_limit": 0}
    for port, name in enumerate(example.inputs):
        if example.GetNumberOfInputConnections(port):
            data = example.GetInputDataObject(port, 0)
            if data.IsA("vtkImageData"):
                model = finer(Dataset.of(data), cells, masked)
                data, size = model.vtk, model.size
                given = data.GetActualMemorySize()
            twin.connect(name, data)
    if not size:
        return 0, 0
    tracemalloc.start()
    try:
        made = twin.output().GetActualMemorySize()  # VTK's copy, which tracemalloc cannot see
        return size, tracemalloc.get_traced_memory()[1] + 1024 * max(made - given, 0)
    finally:
        tracemalloc.stop()


def per_cell(example: Any, masked: bool) -> float:
    """Return the growth of the peak with the number of cells."""
    (few, low), (many, high) = (peak(example, cells, masked) for cells in CELLS)
    return (high - low) / (many - few) if many else np.nan


def main() -> None:
    """Measure the first example of each filter that takes a block model."""
    os.environ["GOSSAN_THREADS"] = "1"
    firsts = {each.script_name: each for each in reversed(all_examples().values())}
    print("filter | bytes per cell | with nearly all masked out | declared")
    with tempfile.TemporaryDirectory() as folder:
        scene = Scene(Path(folder))
        for name in sys.argv[1:] or sorted(firsts):
            proxy = firsts[name].build(scene)
            proxy.UpdatePipeline(0.0)
            example = proxy.GetClientSideObject()
            try:
                whole, masked = per_cell(example, False), per_cell(example, True)
            except ValueError as error:
                print(name, "| not measured:", error)
                continue
            if np.isfinite(whole):
                declared = f"{example.footprint.per_cell} + {example.footprint.per_active}"
                print(f"{name} | {whole:.0f} | {masked:.0f} | {declared}")
            simple.Delete(proxy)


if __name__ == "__main__":
    main()
