"""Drillholes that were not composited, as samples."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import part_of
from gossan.algorithms.drillholes.resampling import (
    line_lengths,
    lines_through,
    points_along,
    samples_per_interval,
)
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.polylines import lines_of
from gossan.filters.core.datasets.sample_arrays import hole_labels

_POINTS_PER_CELL, _MOST_POINTS = 4, 2_000_000


def along_intervals(data: Dataset, array: str, are_rocks: bool) -> Dataset:
    """Return intervals as points along them, if some are too long for a midpoint to stand for.

    Only those that have a value of the array count, if one is named.
    """
    if (parts := _parts(data, array, are_rocks)) is None or not (lines := lines_of(data)):
        return data
    points, rows = points_along(*lines, parts)
    feedback.note(
        f"{np.count_nonzero(parts > 1):,} long intervals count as {parts[parts > 1].sum():,} "
        "samples along their length."
    )
    samples = point_cloud(points, {name: part_of(data.column(name), rows) for name in data.names})
    samples.vtk.GetFieldData().ShallowCopy(data.vtk.GetFieldData())
    return Dataset.of(samples.vtk, data.label)


def core_in_cells(data: Dataset, array: str, grid: Grid) -> tuple[Floats, Integers] | None:
    """Return points in every cell that logged intervals pass through, and the rocks' labels.

    Where none is longer than a cell, or the data are neither intervals nor composites, return None.
    """
    if not (lines := _core(data)):
        return None
    rocks, lengths = data.categories(array), line_lengths(*lines)
    if lengths[rocks.known].max(initial=0) <= (side := min(grid.cell_size)):
        return None
    step = max(side / _POINTS_PER_CELL, lengths.sum() / _MOST_POINTS)
    parts = np.maximum(np.ceil(lengths / step), 1).astype(np.int64)
    points, rows = points_along(*lines, parts * rocks.known)
    return points, rocks.labels[rows]


def ends_of_core(data: Dataset, array: str) -> tuple[Floats, Floats] | None:
    """Return where the core of each sample of `along_intervals` starts and ends, if known."""
    if not (lines := _core(data)):
        return None
    parts = _parts(data, array, are_rocks=True)
    parts = np.ones(data.size, np.int64) if parts is None else parts
    return points_along(*lines, parts, 0.0)[0], points_along(*lines, parts, 1.0)[0]


def warn_of_long_intervals(data: Dataset, array: str, are_rocks: bool) -> None:
    """Warn, for a filter that must keep one value to an interval, of long ones."""
    if (parts := _parts(data, array, are_rocks)) is not None:
        feedback.warn(
            f"{np.count_nonzero(parts > 1):,} long intervals count as their midpoints only. "
            "Composite the holes first."
        )


def _parts(data: Dataset, array: str, are_rocks: bool) -> Integers | None:
    if not (data.on_cells and data.size and (lines := lines_of(data))):
        return None
    known = data.has_value(array) if array else np.ones(data.size, dtype=bool)
    parts = np.ones(data.size, np.int64)
    with feedback.silenced():
        holes = hole_labels(data) if are_rocks else None
    lengths = line_lengths(*lines)[known]
    parts[known] = samples_per_interval(lengths, None if holes is None else holes[known])
    return parts if (parts > 1).any() else None


def _core(data: Dataset) -> tuple[Floats, Integers] | None:
    if data.on_cells:
        return lines_of(data) if data.size else None
    if not {"hole", "from", "to"} <= set(data.names) or any(
        map(data.is_categorical, ("from", "to"))
    ):
        return None
    holes = np.unique(data.values("hole"), return_inverse=True)[1]
    return lines_through(data.points, holes, data.numbers("from"), data.numbers("to"))
