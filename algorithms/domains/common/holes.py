"""Recognising drillholes among bare points, and dealing holes into folds."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.threads import thread_count

_IN_LINE = 0.95  # the cosine between two offsets along one hole
_NEAREST = 4


def traced_holes(points: Floats) -> Integers:
    """Return a hole, from 0, for each of these points, by following strings of them.

    A point is on a string if its nearest neighbours lie in line with it. Scattered points, and
    those of a regular grid, each make a hole of their own.

    >>> down = np.arange(5.0)
    >>> traced_holes(np.array([(x, 0, z) for x in (0, 50) for z in down])).tolist()
    [0, 0, 0, 0, 0, 1, 1, 1, 1, 1]
    """
    points = LocalOrigin.of(points).shift(points)
    order = np.lexsort(points.T)  # several times faster than np.unique along an axis
    is_first = np.r_[True, np.diff(points[order], axis=0).any(axis=1)]
    firsts = np.empty_like(order)
    firsts[order] = order[is_first][np.cumsum(is_first) - 1]
    distinct = np.sort(order[is_first])
    return _strings(points[distinct])[np.searchsorted(distinct, firsts)]


def _strings(points: Floats) -> Integers:
    count = len(points)
    if count <= _NEAREST:
        return np.arange(count)
    lengths, nearest = cKDTree(points).query(
        points, k=range(2, _NEAREST + 2), workers=thread_count()
    )
    directions = (points[nearest] - points[:, None]) / lengths[..., None]
    in_line = np.abs(np.einsum("ijk,ik->ij", directions, directions[:, 0])) > _IN_LINE
    short_string = in_line[:, 1] & (lengths[:, 2] > 3 * lengths[:, 1])
    on_string = in_line.all(axis=1) | short_string
    linked = in_line & on_string[:, None]
    linked[short_string, 2:] = False
    if on_string.mean() <= 0.5:  # among scattered points, three fall in line by chance
        linked[short_string] = False
    else:  # where holes meet or cross, a point joins the nearest
        linked[:, 0] |= lengths[:, 0] < 2 * np.median(lengths[on_string, 0])
    tails, slots = np.nonzero(linked)
    links = coo_matrix((np.ones(len(tails)), (tails, nearest[tails, slots])), (count, count))
    return connected_components(links, directed=False)[1]


def withholding_groups(points: Floats, holes: Integers, least: int) -> Integers:
    """Return the holes, cut into equal stretches if that is needed to make `least` groups."""
    holes = np.unique(holes, return_inverse=True)[1]
    count = holes.max() + 1
    if count >= least:
        return holes
    stretches, groups = -(-least // count), np.empty(len(points), np.int64)
    for hole in range(count):
        rows = np.flatnonzero(holes == hole)
        along = points[rows, np.ptp(points[rows], axis=0).argmax()]
        rank = np.argsort(np.argsort(along, kind="stable"))
        groups[rows] = hole * stretches + rank * stretches // len(rows)
    return np.unique(groups, return_inverse=True)[1]
