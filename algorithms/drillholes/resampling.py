"""Points along intervals, so that a long interval counts over its length and not as a midpoint."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers, counting

_STEPS_PER_HOLE = 100
_MOST_ADDED = 50_000


def line_lengths(vertices: Floats, counts: Integers) -> Floats:
    """Return the length of each line, of which each has `counts` of the vertices."""
    along, ends = _along(vertices), np.cumsum(counts)
    return along[ends - 1] - along[ends - counts]


def samples_per_interval(lengths: Floats, holes: Integers | None = None) -> Integers:
    """Return how many samples should stand for each interval: one per usual length.

    With the `holes` of a log of rocks, they are also close enough to place its contacts.

    >>> samples_per_interval(np.array([2.0, 2.0, 1.0, 3.0, 9.0])).tolist()
    [1, 1, 1, 1, 4]
    """
    if not lengths.any():
        return np.ones(len(lengths), np.int64)
    step = np.median(lengths[lengths > 0])
    if holes is not None:
        _, holes, intervals = np.unique(holes, return_inverse=True, return_counts=True)
        if np.mean(intervals > 1) >= 0.5:  # blastholes of one interval each have no contacts
            step = min(step, np.median(np.bincount(holes, lengths)) / _STEPS_PER_HOLE) or step
    step = max(step, lengths.sum() / (len(lengths) + _MOST_ADDED))
    return np.maximum(np.floor(lengths / step + 1e-6), 1).astype(np.int64)


def points_along(
    vertices: Floats, counts: Integers, parts: Integers, share: float = 0.5
) -> tuple[Floats, Integers]:
    """Cut each line into equal `parts`; return a point this far along each, and its line."""
    along, (lines, places) = _along(vertices), counting(parts)
    starts, lengths = along[np.cumsum(counts) - counts], line_lengths(vertices, counts)
    distances = starts[lines] + (places + share) / parts[lines] * lengths[lines]
    return np.column_stack([np.interp(distances, along, axis) for axis in vertices.T]), lines


def _along(vertices: Floats) -> Floats:
    return np.append(0.0, np.linalg.norm(np.diff(vertices, axis=0), axis=1).cumsum())


def lines_through(
    midpoints: Floats, holes: Integers, tops: Floats, bottoms: Floats
) -> tuple[Floats, Integers]:
    """Return the lines that composites stand for: from each one's middle to those that it touches.

    >>> middles = np.array([[0, 0, -1.0], [0, 0, -4.0]])
    >>> lines_through(middles, np.zeros(2), np.array([0, 2]), np.array([2, 6]))[0][:, 2].tolist()
    [-1.0, -1.0, -2.0, -2.0, -4.0, -4.0]
    """
    order, lengths = np.lexsort((tops, holes)), bottoms - tops
    upper, lower = order[:-1], order[1:]
    touching = (holes[upper] == holes[lower]) & np.isclose(bottoms[upper], tops[lower])
    touching &= lengths[upper] + lengths[lower] > 0
    upper, lower = upper[touching], lower[touching]
    share = (lengths[upper] / (lengths[upper] + lengths[lower]))[:, None]
    vertices = np.repeat(midpoints[:, None], 3, axis=1)
    vertices[upper, 2] = vertices[lower, 0] = midpoints[upper] + share * (
        midpoints[lower] - midpoints[upper]
    )
    return vertices.reshape(-1, 3), np.full(len(midpoints), 3)
