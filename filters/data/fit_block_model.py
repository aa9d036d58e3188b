"""The Fit Block Model filter."""

from __future__ import annotations

from gossan.algorithms.geometry.coverage import near_samples, suggested_cell_size
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.memory import Footprint
from gossan.filters.core.dataset import MASK, Dataset
from gossan.filters.core.filter import Filter
from gossan.filters.core.geometry import block_model
from gossan.filters.core.parameters import Number, Numbers
from gossan.filters.core.ports import IMAGE, Input, Output


class FitBlockModel(Filter):
    """An empty block model around the input, to estimate or simulate onto.

    With a Mask Distance it has an array `mask`, and Gossan's filters work only where that is 1.
    """

    title = "Fit Block Model"
    footprint = Footprint(0)  # only the bounds of a block model are read
    input = Input("The samples, or any dataset, that the model must hold.")
    outputs = (Output("Block Model", IMAGE),)

    cell_size = Numbers(
        (0.0, 0.0, 0.0),
        "A cell's size along x, y and z. A zero is replaced by a round size that gives about "
        "half a million cells, or a tenth of that for 2-D data.",
        least=0,
        unit="length",
    )
    margin = Number(0.0, "Room to leave around the input.", least=0, unit="length")
    angles = Numbers(
        (0.0, 0.0, 0.0), "Azimuth, dip and rake of the model's y axis.", unit="degrees"
    )
    mask_distance = Number(
        0.0,
        "Cells farther than this from every sample are masked out; 0 masks none.",
        least=0,
        unit="length",
    )

    def output_grid(self, port: int) -> Grid:
        """Return the grid around the input."""
        points = self.input.grid.corners() if self.input.grid else self.input.points
        size = [given or suggested_cell_size(points, self.margin) for given in self.cell_size]
        return Grid.around(points, size, self.angles, self.margin)

    def execute(self) -> Dataset:
        """Return the grid, with its mask."""
        grid = self.output_grid(0)
        self.chose(origin=grid.origin, cell_size=grid.cell_size, cell_counts=grid.counts)
        if not self.mask_distance:
            return block_model(grid)
        return block_model(grid, {MASK: near_samples(grid, self.input.points, self.mask_distance)})
