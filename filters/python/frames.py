"""pandas DataFrames, to and from datasets and tables. Rocks and holes go by name."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from gossan.algorithms.arrays import Array
from gossan.algorithms.categories import Categories, Column
from gossan.filters.core.attachments.note_names import LENGTH_NOTE, UNITS_NOTE
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.foreign import points_from
from gossan.filters.core.datasets.table import Table
from gossan.formats.export import with_coordinates

if TYPE_CHECKING:
    from pandas import DataFrame


def table_of(frame: DataFrame) -> Table:
    """Return a DataFrame's columns: numbers as they are, and all else as text."""
    return Table({str(name): _values(column) for name, column in frame.items()})


def points_of(frame: DataFrame, label: str) -> Dataset:
    """Return a DataFrame's rows as points, by the rules for a file's headings and codes."""
    points = points_from(dict(table_of(frame).columns), label)
    units = {**(points.attached(UNITS_NOTE) or {}), **frame.attrs.get(UNITS_NOTE, {})}
    return points.attach(UNITS_NOTE, units).with_units({}, frame.attrs.get(LENGTH_NOTE, ""))


def frame_of(data: Dataset | Table) -> DataFrame:
    """Return a table's rows, or a row for each location with its coordinates.

    The `attrs` of the latter hold the units, which a filter reads back.
    """
    import pandas

    if isinstance(data, Table):
        return pandas.DataFrame(_flat(dict(data.columns), pandas))
    data = data.with_values
    columns = with_coordinates(data.points, {name: data.column(name) for name in data.names})
    frame = pandas.DataFrame(_flat(columns, pandas))
    frame.attrs[UNITS_NOTE] = {name: unit for name in data.names if (unit := data.unit(name))}
    frame.attrs[LENGTH_NOTE] = data.length_unit
    return frame


def _values(column: Any) -> Array:
    if column.dtype.kind in "biuf":
        return np.asarray(column.to_numpy(dtype=np.float64, na_value=np.nan))
    texts = column.astype(str).to_numpy(dtype=object)
    return np.where(column.isna().to_numpy(), "", texts)


def _flat(columns: dict[str, Column], pandas: Any) -> dict[str, Any]:
    flat = {}
    for name, column in columns.items():
        if isinstance(column, Categories):
            flat[name] = pandas.Categorical.from_codes(column.labels, column.names)
        elif np.ndim(column) == 1:
            flat[name] = np.array(column)
        else:
            flat.update({f"{name}:{part}": each.copy() for part, each in enumerate(column.T)})
    return flat
