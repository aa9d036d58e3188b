"""The CSV and workbook writers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from gossan.algorithms.errors import InputError
from gossan.algorithms.units import in_ascii
from gossan.filters.core.bases.writer import Columns, Saving, Writer
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.partial_blocks import warn_of_unsaved_edges
from gossan.filters.core.datasets.table import UNIT_ENDING, Table
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Flag
from gossan.filters.core.declarations.ports import Tables
from gossan.filters.core.execution import ranks
from gossan.formats import export


class RowOptions(Options[Writer]):
    """A row for each point, or for each block inside the mask."""

    units_row = Flag(
        False,
        "Write the units in a row under the headings. Gossan reads them back, but some programs "
        "take that row for data.",
    )

    def rows(
        self, data: Dataset, realizations: Iterator[Columns]
    ) -> tuple[Columns, dict[str, str] | None]:
        """Return the columns, and their units if those are to be written."""
        columns = self.filter.side_by_side(realizations)
        if data.grid:
            warn_of_unsaved_edges(data)
            columns = export.as_centroids(data.grid, columns, data.mask())
        else:
            columns = export.with_coordinates(data.points, columns)
        units = self.filter.units_of(data, columns, lengths=6 if data.grid else 3)
        if not self.units_row:
            export.report_lost_units(units)
        return columns, units if self.units_row else None


class CSVWriter(Writer):
    """Save points, or a block model's centroids and sizes, as CSV with rocks by name.

    Masked blocks are left out, and realizations are columns numbered from 1. Text that a
    spreadsheet would run as a formula gets an apostrophe, which Gossan's readers remove.
    """

    title = "CSV Writer"
    saves = "csv"
    table = RowOptions()

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        export.write_csv(self.file_name, *self.table.rows(data, realizations))


class WorkbookWriter(Writer):
    """Save points, or a block model's centroids and sizes, as an Excel workbook.

    It has the columns of the CSV Writer, and a hole named 007 stays text in a spreadsheet.
    """

    title = "Workbook Writer"
    saves = "xlsx"
    table = RowOptions()

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        export.write_xlsx(self.file_name, *self.table.rows(data, realizations))


class TableWriter(Saving):
    """Save a table, such as a volume report, as CSV or as an Excel workbook.

    A rock named like a formula stays text in a spreadsheet, as it does not from ParaView's own
    CSV writer.
    """

    title = "Table Writer"
    saves = "csv xlsx"
    data_type = "vtkTable"

    input = Tables("The table to save.")

    def execute(self) -> Table:
        """Write the file, in the format that its extension names."""
        if len(self.input) > 1 or not self.input[0].columns:
            raise InputError("Connect one table. For points or blocks, use the CSV Writer.")
        is_workbook = self.file_name.lower().endswith(".xlsx")
        write = export.write_xlsx if is_workbook else export.write_csv
        if ranks.rank() == 0:
            write(self.file_name, _with_plain_units(self.input[0].columns))
        return Table({"file": [self.file_name]})


def _with_plain_units(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Spell units in ASCII, or they alone would give a CSV file a byte-order mark."""
    return {
        name: [*map(in_ascii, column)]
        if name.endswith(UNIT_ENDING) and column.dtype == object
        else column
        for name, column in columns.items()
    }
