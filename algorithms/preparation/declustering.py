"""Cell declustering (Journel 1983), with the shifted origins of GSLIB's declus (Deutsch 1989)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import (
    Floats,
    Integers,
    Triple,
    as_points,
    as_triple,
    as_values,
    complete_rows,
)
from gossan.algorithms.domains.common.holes import traced_holes
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.preparation.spacing import sample_spacing
from gossan.algorithms.threads import run_tasks

ORIGINS = 8
_MARGIN = 0.01  # between the first origin and the samples, as in declus; less for tiny cells
# A cell that the edge of the data cuts has few samples, which it overweights; so the data span
# several cells. Holes end at the top and the base, where grades tend to differ, so most upward.
_LEAST_CELLS = np.array([4, 4, 12])
_COUNTED_DIRECTLY = 8  # cells per sample, up to which counting needs no sort


def automatic_cell_size(points: ArrayLike) -> Triple:
    """Return a cell that holds about one sample, or one hole, where the sampling is sparse.

    It depends on the locations alone. The size with the least mean, the usual choice, lowers
    the mean even of samples that are not clustered.
    """
    points = as_points(points, "samples")
    spacing, sides = sample_spacing(points) or 1.0, np.ptp(points, axis=0)
    sizes = np.where(sides > 1e-3 * spacing, np.minimum(spacing, sides / _LEAST_CELLS), spacing)
    return as_triple([float(f"{size:.3g}") for size in sizes])


def declustering_weights(
    points: ArrayLike,
    cell_size: ArrayLike | None = None,
    origins: int = ORIGINS,
    holes: Integers | None = None,
) -> Floats:
    """Return weights of mean 1 that share each occupied cell equally among its samples.

    They are averaged over `origins` grids, shifted along the cell's diagonal. Given `holes`, a cell
    counts only as far as one of them crosses it, or the ends of holes would get whole cells to
    themselves. Automatic cells find the holes.

    >>> declustering_weights([[0, 0], [1, 0], [0, 1], [50, 50]], 10, 1).round(3).tolist()
    [0.667, 0.667, 0.667, 2.0]
    """
    points = as_points(points, "samples")
    if not len(points):
        raise InputError("There are no samples to decluster.")
    size = np.array(automatic_cell_size(points) if cell_size is None else as_triple(cell_size))
    if not ((size > 0).all() and np.isfinite(size).all() and origins > 0):
        raise InputError(f"Cell sizes and origins must be positive: {size.tolist()}, {origins}.")
    local = LocalOrigin.of(points).shift(points)
    step = np.minimum(size / origins, local.max(axis=0) / 2)
    local += np.minimum(_MARGIN, _MARGIN * size)
    holes = traced_holes(points) if holes is None and cell_size is None else holes
    spans = None if holes is None else _spans(local / size, holes)
    weights = np.zeros(len(points))
    for origin in range(origins):
        cells = _cell_numbers(np.floor((local + origin * step) / size))
        shares = 1.0 / np.bincount(cells)[cells]
        if holes is not None and spans is not None:
            shares *= _crossed(cells, holes, spans)
        weights += shares / shares.sum()
    return weights / weights.mean()


def declustered_means(
    points: ArrayLike,
    values: ArrayLike,
    cell_sizes: ArrayLike,
    origins: int = ORIGINS,
    holes: Integers | None = None,
) -> Floats:
    """Return the weighted mean at each of a list of cell sizes: the size scan.

    `values` is (n,), or (n, columns) for a row of means at each size.
    """
    points = as_points(points, "samples")
    values = as_values(values, len(points))
    known = complete_rows(values)
    points, present = points[known], values[known]
    holes = None if holes is None else holes[known]

    def mean(size: Floats) -> Floats:
        return np.average(
            present, axis=0, weights=declustering_weights(points, size, origins, holes)
        )

    return np.array(run_tasks(mean, list(np.asarray(cell_sizes))))


def _spans(places: Floats, holes: Integers) -> Floats:
    """Return how much of a cell each sample spans along its hole; all, if it is alone in one."""
    _, firsts, holes = np.unique(holes, return_index=True, return_inverse=True)
    offsets = places - places[firsts][holes]
    axes = np.argmax([np.bincount(holes, each**2) for each in offsets.T], axis=0)
    order = np.lexsort((places[np.arange(len(places)), axes[holes]], holes))  # along each hole
    steps = np.abs(np.diff(places[order], axis=0)).max(axis=1, initial=0.0)
    steps = np.where((np.diff(holes[order]) == 0) & (steps > 0), np.minimum(steps, 1.0), 1.0)
    return np.minimum(np.r_[1.0, steps], np.r_[steps, 1.0])[np.argsort(order)]


def _crossed(cells: Integers, holes: Integers, spans: Floats) -> Floats:
    """Return, at each sample, the most of its cell that one hole spans."""
    pieces = np.unique(cells * (holes.max() + 1) + holes, return_inverse=True)[1]
    longest = np.zeros(cells.max() + 1)
    np.maximum.at(longest, cells, np.bincount(pieces, spans)[pieces])
    return np.minimum(longest, 1.0)[cells]


def _cell_numbers(indices: Floats) -> Integers:
    counts = indices.max(axis=0) + 1
    if counts.prod() > 2.0**52:
        return np.unique(indices, axis=0, return_inverse=True)[1].ravel()
    numbers = (indices @ [1, counts[0], counts[0] * counts[1]]).astype(np.int64)
    if counts.prod() <= _COUNTED_DIRECTLY * len(indices):
        return numbers
    return np.unique(numbers, return_inverse=True)[1]
