"""Tables that filters output, each with the chart that shows it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkFieldData, vtkTable

from gossan.filters.core.note_names import CHART_NOTE, HISTORY_NOTE, LABELS_NOTE
from gossan.filters.core.vtk_arrays import array_names, read_note, to_numpy, to_vtk, write_note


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
    bars: bool = False  # the filter's output port sets this


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, of numbers or text."""

    columns: Mapping[str, Any]
    chart: Chart | None = None
    history: Sequence[dict[str, Any]] = ()

    @classmethod
    def of(cls, data: vtkDataObject) -> Table:
        """Read a VTK table. Any other data give no columns, but their history."""
        rows = data.GetRowData() if isinstance(data, vtkTable) else vtkFieldData()
        columns = {name: to_numpy(rows.GetAbstractArray(name)) for name in array_names(rows)}
        chart, history = (read_note(data.GetFieldData(), key) for key in (CHART_NOTE, HISTORY_NOTE))
        return cls(columns, chart and Chart(**chart), history or ())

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
            write_note(table.GetFieldData(), CHART_NOTE, asdict(self.chart))
            labels = np.asarray(self.columns[self.chart.x])
            if labels.dtype.kind in "OSU":  # ParaView's charts need these as axis settings
                write_note(table.GetFieldData(), LABELS_NOTE, labels)
        return table
