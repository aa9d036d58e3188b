"""The GSLIB and SGeMS writers."""

from __future__ import annotations

from collections.abc import Iterator

from gossan.filters.core.dataset import Dataset
from gossan.filters.core.parameters import Number
from gossan.filters.core.writer import Columns, Writer
from gossan.formats import export


class GSLIBWriter(Writer):
    """Save a block model or points for GSLIB.

    A grid's realizations follow one another, and its geometry is on the second line. Those of
    points are columns numbered from 1. Categories are codes, with their names in the title.
    """

    title = "GSLIB Writer"
    saves = "gslib dat out"

    missing_value = Number(export.GSLIB_MISSING, "The number written where there is no value.")

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        path, missing = self.file_name, self.missing_value
        if data.grid:
            export.write_gslib(path, realizations, data.grid, missing, count=self.realization_count)
        else:
            columns = export.with_coordinates(data.points, self.side_by_side(realizations))
            export.write_gslib(path, [columns], None, missing)


class SGeMSWriter(Writer):
    """Save a block model or points for SGeMS to import as a GSLIB file.

    Realizations are the columns `<name>__real0` and so on. The title has the grid's geometry and
    the names of the categories.
    """

    title = "SGeMS Writer"
    saves = "sgems"

    missing_value = Number(export.SGEMS_MISSING, "The number written where there is no value.")

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        columns = self.side_by_side(realizations, lambda name, step: f"{name}__real{step}")
        if not data.grid:
            columns = export.with_coordinates(data.points, columns)
        export.write_gslib(self.file_name, [columns], data.grid, self.missing_value, for_sgems=True)
