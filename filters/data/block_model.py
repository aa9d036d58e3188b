"""The Block Model source."""

from __future__ import annotations

from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.declarations.parameters import Counts, Numbers
from gossan.filters.core.declarations.ports import IMAGE, Output
from gossan.filters.core.execution.filter import Filter


class BlockModel(Filter):
    """An empty block model, to estimate or simulate onto."""

    title = "Block Model"
    outputs = (Output("Block Model", IMAGE),)

    origin = Numbers((0.0, 0.0, 0.0), "The outer corner of the first cell.", unit="length")
    cell_size = Numbers(
        (10.0, 10.0, 10.0), "A cell's size along x, y and z.", above=0, unit="length"
    )
    cell_counts = Counts((50, 50, 20), "The number of cells along x, y and z.", least=1)
    angles = Numbers(
        (0.0, 0.0, 0.0),
        "Azimuth, dip and rake of the model's y axis; it turns about the origin.",
        unit="degrees",
    )

    def output_grid(self, port: int) -> Grid:
        """Return the grid as given."""
        return Grid(self.origin, self.cell_size, self.cell_counts, grid_axes(self.angles))

    def execute(self) -> Dataset:
        """Return the grid, without arrays."""
        return block_model(self.output_grid(0))
