"""Moving locations into other coordinates, and carrying values found there back."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar

import numpy as np

from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories, Column, part_of
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.filters.core.attachments.anisotropy import FIELD_ARRAYS
from gossan.filters.core.attachments.coordinates import Flattening, Origin
from gossan.filters.core.attachments.variograms import warn_of_models_left_behind
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.stored_names import true_name
from gossan.filters.core.datasets.vtk_arrays import same_values
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter

ORIGINAL_ID = "original_id"


def moved(data: Dataset, rows: Integers, positions: Floats) -> Dataset:
    """Return some locations of a whole dataset as points at new positions, with their arrays.

    Each keeps its number in `original_id`. Anisotropy fields and attached variograms hold in the
    old coordinates only, and are left behind.
    """
    warn_of_models_left_behind(data, "are dropped")
    names = (name for name in data.names if name not in FIELD_ARRAYS)
    arrays = {name: part_of(data.column(name), rows) for name in names}
    points = point_cloud(positions, {**arrays, ORIGINAL_ID: rows.astype(np.int64)})
    return Origin(data.on_cells, _layout(data)).attached_to(points)


class CarryingBack(Filter):
    """A filter that returns the arrays of points from `moved` to where those came from."""

    input = Input("Estimates or realizations on the moved target.")
    target = Input("The target as it was before it was moved.")
    outputs: ClassVar[tuple[Output, ...]] = (Output("Model", "target"),)

    def execute(self) -> Dataset:
        """Return the original target with the new arrays; they are missing where it was masked."""
        origin = Origin.of(self.input)
        if not origin or ORIGINAL_ID not in self.input.names:
            raise InputError(
                f"{self.input.label} has no '{ORIGINAL_ID}'. Connect what was estimated or "
                "simulated on the moved target."
            )
        target = replace(self.target, on_cells=origin.on_cells)
        if not np.allclose(_layout(target), origin.layout, rtol=1e-12, atol=1e-6):
            raise InputError(
                f"{self.input.label} did not come from this {target.label}: their numbers of "
                f"locations ({origin.layout[0]:,.0f} and {target.size:,}) or bounds differ."
            )
        rows = self.input.values(ORIGINAL_ID).astype(np.int64)
        scalars = self.input.vtk.GetPointData().GetScalars()
        shown = true_name(scalars.GetName() or "") if scalars else ""
        arrays = {
            name: _scattered(self.input.column(name), rows, target.size)
            for name in sorted(self.input.names, key=lambda name: name != shown)
            if name != ORIGINAL_ID and not self._is_unchanged(name, target, rows)
        }
        return Flattening.behind(target).attached_to(target.with_arrays(arrays))

    def _is_unchanged(self, name: str, target: Dataset, rows: Integers) -> bool:
        return name in target.names and same_values(
            target.values(name)[rows], self.input.values(name)
        )


def _layout(data: Dataset) -> list[float]:
    return [data.size, *np.concatenate(Target(data.grid or data.points).bounds())]


def _scattered(column: Column, rows: Integers, size: int) -> Column:
    if isinstance(column, Categories):
        return column.relabelled(_filled(column.labels, rows, size, MISSING))
    if column.dtype == object:
        return _filled(column, rows, size, "")
    if column.dtype.kind != "f" and len(rows) < size:
        column = column.astype(np.float64)  # whole numbers have no way to be missing
    return _filled(column, rows, size, np.nan if column.dtype.kind == "f" else 0)


def _filled(values: Array, rows: Integers, size: int, blank: object) -> Array:
    result = np.full((size, *values.shape[1:]), blank, values.dtype)
    result[rows] = values
    return result
