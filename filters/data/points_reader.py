"""The Points Reader."""

from __future__ import annotations

from gossan.algorithms.errors import InputError
from gossan.filters.core.bases.reader import TABLES, Reader, cloud_of
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import FilePath
from gossan.filters.core.declarations.ports import POLYDATA, Output
from gossan.filters.core.options.tables import CoordinateOptions, TableOptions, column_heading
from gossan.formats.block_models import lists_cells
from gossan.formats.headings import COORDINATES
from gossan.formats.points import points_of
from gossan.formats.sniffing import POINTS
from gossan.formats.table import read_table


class PointsReader(Reader):
    """Samples or sub-blocks from a CSV, TSV, workbook, GSLIB or SGeMS file.

    Each column becomes an array, and text becomes named categories. The hole's column is also
    offered as `hole`. Rows that give a block's three sizes get its `volume`.
    """

    title = "Points Reader"
    reads = POINTS
    outputs = (Output("Points", POLYDATA),)
    opens = TABLES

    values = TableOptions()
    coordinates = CoordinateOptions()
    file_name = FilePath("The table, with a row for each point.", extensions=TABLES)
    hole_column = column_heading("the names of the holes, or None")

    def execute(self) -> Dataset:
        """Read the file."""
        table = read_table(self.file_name, self.conventions(), COORDINATES)
        if table.header.grid and lists_cells(table) and not self.x_column:
            raise InputError(f"{table.label} is a grid. Open it with Gossan Block Model Reader.")
        points = points_of(table, self.coordinates.columns(self.hole_column), release=True)
        return cloud_of(points)
