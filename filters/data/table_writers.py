"""The CSV and workbook writers."""

from __future__ import annotations

from collections.abc import Iterator

from gossan.filters.core.dataset import Dataset
from gossan.filters.core.writer import Columns, Writer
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


def _located(data: Dataset, columns: Columns) -> Columns:
    if data.grid:
        return export.as_centroids(data.grid, columns, data.mask())
    return export.with_coordinates(data.points, columns)
