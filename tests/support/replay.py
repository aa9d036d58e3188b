"""Given datasets as realizations, for testing what reads them."""

import numpy as np

from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.bases.released import SimulationFilter
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.ports import Input, Output


class Replay(SimulationFilter):
    first = Input("")
    outputs = (Output("", "first"),)

    def __init__(self, datasets):
        self.datasets = list(datasets)
        super().__init__(first=self.datasets[0], realizations=len(self.datasets))

    def execute(self):
        return self.datasets[self.step]


def row_of_cells(cell_size=1.0, **arrays):
    first = next(iter(arrays.values()))
    grid = Grid(0.0, cell_size, (len(getattr(first, "labels", first)), 1, 1))
    return block_model(grid, arrays)


def replayed(name, rows, **fixed):
    return Replay(row_of_cells(**{name: np.array(row)}, **fixed) for row in rows)


def columns(algorithm, port=0):
    return Table.of(algorithm.output(port)).columns
