"""Tables that filters output, each with the chart that shows it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkTable

from gossan.filters.core.vtk_arrays import to_vtk, write_note


@dataclass(frozen=True)
class Chart:
    """How to draw a table: which columns, and the titles.

    `series` are drawn as lines, or as bars in a bar chart; `markers` as unjoined points.
    """

    x: str
    series: Sequence[str] = ()
    markers: Sequence[str] = ()
    title: str = ""
    x_title: str = ""
    y_title: str = ""
    right_axis: Sequence[str] = ()
    right_title: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, of numbers or text."""

    columns: Mapping[str, Any]
    chart: Chart | None = None

    @property
    def vtk(self) -> vtkTable:
        """The table as VTK holds it, with the chart in its field data."""
        lengths = {name: len(column) for name, column in self.columns.items()}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"The columns differ in length: {lengths}.")
        table = vtkTable()
        for name, column in self.columns.items():
            table.AddColumn(to_vtk(name, column))
        if self.chart:
            write_note(table.GetFieldData(), "chart", asdict(self.chart))
        return table
