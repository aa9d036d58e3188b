"""Tables that filters output, each with the chart that shows it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkFieldData, vtkTable

from gossan.algorithms.arrays import Array
from gossan.algorithms.rounding import round_steps, tick_labels
from gossan.filters.core.attachments.note_names import (
    CHART_NOTE,
    FIGURES_NOTE,
    HISTORY_NOTE,
    LABELS_NOTE,
)
from gossan.filters.core.datasets.legend_place import emptiest_place
from gossan.filters.core.datasets.vtk_arrays import (
    find_array,
    put_array,
    read_note,
    to_numpy,
    true_names,
    write_note,
)

UNIT_ENDING = "_unit"
_IN_EXPONENTS = 1e5


@dataclass(frozen=True)
class Chart:
    """How to draw a table: which columns, and the titles.

    `series` are drawn as lines, or as bars in a bar chart; `markers` as unjoined points. An
    axis that has ticks, each a position and its label, runs from the first to the last. `dotted`
    lines are not in the legend, and `thick` ones are bands. Columns with the same number in `hues`
    share a colour, and those in `rocks` have the colour of that category.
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
    legend: str = "TopRight"  # and the table this, from its data
    x_ticks: Sequence[tuple[float, str]] = ()
    y_ticks: Sequence[tuple[float, str]] = ()
    right_ticks: Sequence[tuple[float, str]] = ()
    dotted: Sequence[str] = ()
    thick: Sequence[str] = ()
    hues: Mapping[str, int] = field(default_factory=dict)
    rocks: Mapping[str, int] = field(default_factory=dict)

    def with_rocks(self, legends: Sequence[Mapping[int, str]]) -> Chart:
        """Return the chart with the colours of any categories that its columns are named after."""
        labels = {name: k for legend in legends[::-1] for k, name in enumerate(legend.values())}
        named = {name: labels[name] for name in (*self.series, *self.markers) if name in labels}
        return replace(self, rocks=self.rocks or named)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, of numbers or text.

    Each of the `units` that is not blank becomes a last column, `<quantity>_unit`, so that it is
    seen in ParaView's spreadsheet and in any file that the table is saved to. `notes` go into its
    field data.
    """

    columns: Mapping[str, Any]
    chart: Chart | None = None
    history: Sequence[dict[str, Any]] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, data: vtkDataObject) -> Table:
        """Read a VTK table. Any other data give no columns, but their history."""
        rows = data.GetRowData() if isinstance(data, vtkTable) else vtkFieldData()
        columns = {name: to_numpy(find_array(rows, name)) for name in true_names(rows)}
        keys = CHART_NOTE, HISTORY_NOTE, FIGURES_NOTE
        chart, history, figures = (read_note(data.GetFieldData(), key) for key in keys)
        notes = {FIGURES_NOTE: figures} if figures else {}
        return cls(columns, chart and Chart(**chart), history or (), notes=notes)

    @property
    def vtk(self) -> vtkTable:
        """The table as VTK holds it, with the chart in its field data."""
        lengths = {name: len(column) for name, column in self.columns.items()}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"The columns differ in length: {lengths}.")
        table = vtkTable()
        for name, column in self.columns.items():
            put_array(table.GetRowData(), name, column)
        for quantity, unit in self.units.items():
            if unit:
                column = [unit] * table.GetNumberOfRows()
                put_array(table.GetRowData(), quantity + UNIT_ENDING, column)
        for key, note in self.notes.items():
            write_note(table.GetFieldData(), key, note)
        if self.chart:
            x = np.asarray(self.columns[self.chart.x])
            if x.dtype.kind in "OSU":  # ParaView's charts need these as axis settings
                write_note(table.GetFieldData(), LABELS_NOTE, x)
                x = np.arange(len(x))
            write_note(table.GetFieldData(), CHART_NOTE, asdict(self._placed(self.chart, x)))
        return table

    def _placed(self, chart: Chart, x: Array) -> Chart:
        """Return the chart with its legend out of the data's way."""
        left = [name for name in (*chart.series, *chart.markers) if name not in chart.right_axis]
        axes = [
            [self.columns[n] for n in names if n in self.columns and n not in chart.dotted]
            for names in (left, chart.right_axis)
        ]
        return replace(
            chart,
            legend=emptiest_place(x.astype(float), axes, chart.bars),
            x_ticks=chart.x_ticks or _ticks_if_large([x]),
            y_ticks=chart.y_ticks or _ticks_if_large([*axes[0], *[[0.0]] * chart.bars]),
        )

    def to_pandas(self) -> Any:
        """Return the rows as a DataFrame."""
        from gossan.filters.python.frames import frame_of

        return frame_of(self)

    def plot(self, axes: Any = None) -> Any:
        """Draw the table's chart, and return its Matplotlib axes."""
        from gossan.filters.python.plots import plot_table

        return plot_table(self, axes)


def _ticks_if_large(columns: Sequence[Any]) -> list[tuple[float, str]]:
    """Return ticks for tonnes or coordinates, which ParaView would write with exponents."""
    values = np.concatenate([np.empty(0), *(np.asarray(each, float) for each in columns)])
    values = values[np.isfinite(values)]
    if np.abs(values).max(initial=0) < _IN_EXPONENTS:
        return []
    low, high = values.min(), values.max()
    ticks = round_steps(0.0 if 0 < low < high / 3 else low, high, 6)
    return list(zip(ticks.tolist(), tick_labels(ticks)))
