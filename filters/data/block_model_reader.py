"""The Block Model Reader."""

from __future__ import annotations

from pathlib import Path

from gossan.algorithms import feedback
from gossan.algorithms.arrays import as_triple
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.bases.reader import TABLES, Reader
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.declarations.parameters import Counts, FilePath, Numbers
from gossan.filters.core.declarations.ports import IMAGE, Output
from gossan.filters.core.options.tables import CoordinateOptions, TableOptions
from gossan.formats.block_models import (
    Blocks,
    Placement,
    centroid_blocks,
    lists_cells,
    stacked_blocks,
)
from gossan.formats.headings import COORDINATES
from gossan.formats.sniffing import BLOCKS
from gossan.formats.table import read_table


class BlockModelReader(Reader):
    """A block model from a GSLIB or SGeMS grid, or from a table of block centroids.

    Centroids may be unordered, partial and rotated; cells without a row are 0 in `mask`. A grid's
    realizations become numbered arrays, which Summarize reads. For sub-blocks, use Points Reader.
    """

    title = "Block Model Reader"
    reads = BLOCKS
    outputs = (Output("Block Model", IMAGE),)
    opens = TABLES

    values = TableOptions()
    coordinates = CoordinateOptions()
    file_name = FilePath("The grid, or the table of centroids.", extensions=TABLES)
    cell_size = Numbers(
        (0.0, 0.0, 0.0),
        "A cell's size along x, y and z. A zero is taken from the file.",
        least=0,
        unit="length",
    )
    cell_counts = Counts(
        (0, 0, 0),
        "For a file without coordinates, the cells along x, y and z. Zeros take its header's.",
        least=0,
    )
    origin = Numbers(
        (0.0, 0.0, 0.0),
        "For a file without coordinates, the outer corner of the first cell. Zeros take its "
        "header's.",
        unit="length",
    )

    def output_grid(self, port: int) -> Grid:
        """Return the file's grid."""
        with feedback.listening(self._reporter):
            return self._blocks().grid

    def execute(self) -> Dataset:
        """Read the file."""
        blocks = self._blocks()
        grid = blocks.grid
        self.chose(origin=grid.origin, cell_size=grid.cell_size, cell_counts=grid.counts)
        return block_model(grid, blocks.columns).with_units(blocks.units, blocks.length_unit)

    def _blocks(self) -> Blocks:
        path = Path(self.file_name).expanduser()
        written = path.stat().st_mtime_ns if path.is_file() else None
        return self.cached("blocks", self._read, also=written)

    def _read(self) -> Blocks:
        table = read_table(self.file_name, self.conventions(), COORDINATES)
        if lists_cells(table) and not self.x_column:
            placement = Placement(self.origin, self.cell_size, self.cell_counts)
            return stacked_blocks(table, placement, release=True)
        return centroid_blocks(
            table, self.coordinates.columns(), as_triple(self.cell_size), release=True
        )
