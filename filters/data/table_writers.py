"""The CSV and workbook writers."""

from __future__ import annotations

from collections.abc import Iterator

from gossan.algorithms.errors import InputError
from gossan.filters.core import ranks
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.ports import Tables
from gossan.filters.core.table import Table
from gossan.filters.core.writer import Columns, Saving, Writer
from gossan.formats import export


class CSVWriter(Writer):
    """Save points, or a block model's centroids and sizes, as CSV with rocks by name.

    Masked blocks are left out, and realizations are columns numbered from 1. Text that a
    spreadsheet would run as a formula gets an apostrophe, which Gossan's readers remove.
    """

    title = "CSV Writer"
    saves = "csv"

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        export.write_csv(self.file_name, _located(data, self.side_by_side(realizations)))


class WorkbookWriter(Writer):
    """Save points, or a block model's centroids and sizes, as an Excel workbook.

    It has the columns of the CSV Writer, and a hole named 007 stays text in a spreadsheet.
    """

    title = "Workbook Writer"
    saves = "xlsx"

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        export.write_xlsx(self.file_name, _located(data, self.side_by_side(realizations)))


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
            write(self.file_name, self.input[0].columns)
        return Table({"file": [self.file_name]})


def _located(data: Dataset, columns: Columns) -> Columns:
    if data.grid:
        return export.as_centroids(data.grid, columns, data.mask())
    return export.with_coordinates(data.points, columns)
