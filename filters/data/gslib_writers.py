"""The GSLIB and SGeMS writers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from gossan.filters.core.bases.writer import Columns, Writer
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Number
from gossan.formats import export


class GSLIBWriter(Writer):
    """Save a block model or points for GSLIB.

    A grid's realizations follow one another, and its geometry is on the second line. Those of
    points are columns numbered from 1. Categories are codes, with their names and the
    units in the title.
    """

    title = "GSLIB Writer"
    saves = "gslib dat out"

    missing_value = Number(export.GSLIB_MISSING, "The number written where there is no value.")

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        count = self.realization_count if data.grid else 1
        if data.grid:
            first = next(realizations)
        else:
            first = export.with_coordinates(data.points, self.side_by_side(realizations))
        export.write_gslib(
            self.file_name,
            chain([first], realizations),
            data.grid,
            self.missing_value,
            count=count,
            units=self.units_of(data, first),
            length_unit=data.length_unit,
        )


class SGeMSWriter(Writer):
    """Save a block model or points for SGeMS to import as a GSLIB file.

    Realizations are the columns `<name>__real0` and so on. The title has the grid's geometry,
    the units and the names of the categories.
    """

    title = "SGeMS Writer"
    saves = "sgems"

    missing_value = Number(export.SGEMS_MISSING, "The number written where there is no value.")

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file."""
        columns = self.side_by_side(realizations, lambda name, step: f"{name}__real{step}")
        if not data.grid:
            columns = export.with_coordinates(data.points, columns)
        export.write_gslib(
            self.file_name,
            [columns],
            data.grid,
            self.missing_value,
            for_sgems=True,
            units=self.units_of(data, columns),
            length_unit=data.length_unit,
        )
