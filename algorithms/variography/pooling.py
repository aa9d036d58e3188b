"""An experimental variogram over all directions and scales at once, for fitting.

A bounded number of pairs is drawn, evenly over the scales from neighbouring samples to the whole
deposit, and pooled in classes that widen with the lag.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.streams import stream

_PAIRS = 300_000
_LEAST_OFFSETS = 40
_CLASSES_PER_DOUBLING = 2
_MOST_CLASSES = 24
_SECTORS = 5  # along each edge of a cube's face; odd, so that a sector is centred on each axis
_DIRECTIONS = 3 * _SECTORS**2
_REACH = 0.5  # of the diagonal: longer pairs join only the rims of the data
_TRUSTED_PAIRS = 100  # a sector with this many has half the weight of one with any number
_PRIOR_PAIRS = 10
_RELATIVE_FLOOR = 0.25  # errors count relative to the variogram plus this share of the sill


@dataclass(frozen=True, eq=False)
class PooledLags:
    """Mean lag vectors, the variogram at each as a share of the variance, and weights to fit by."""

    lags: Floats
    gamma: Floats
    weights: Floats


def pool_lags(
    points: Floats, standardized: Floats, frame: Ellipsoid, turns: Floats | None = None
) -> PooledLags:
    """Pool pairs of distinct points by length and direction, both as `frame` measures them.

    `standardized` is (n, columns), with mean 0 and variances that sum to 1. Each pool's variogram
    is divided by the variance of its own samples. As in the correlogram, this removes most of the
    noise of skewed grades, and the bias of infill drilling where grades vary most.
    With `turns`, each lag is first turned by the rotation at one of its ends.
    """
    reduced = frame.reduce(points)
    tails, heads = _pairs(reduced if turns is None else points)
    if turns is None:
        offsets = reduced[heads] - reduced[tails]
    else:
        ends = np.where(np.arange(len(tails)) % 2, tails, heads)
        offsets = frame.reduce(np.einsum("pij,pj->pi", turns[ends], points[heads] - points[tails]))
    lengths = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
    longest = max(_REACH * np.linalg.norm(np.ptp(reduced, axis=0)), np.quantile(lengths[::7], 0.3))
    # The small step keeps the lags of a regular grid off the bounds of the classes.
    classes = np.floor(_CLASSES_PER_DOUBLING * np.log2(longest / lengths) + 1e-3)
    classes = np.clip(classes + 1, 0, _MOST_CLASSES).astype(np.int64)
    directions, signs = _directions(offsets)
    pools = classes * _DIRECTIONS + directions
    counts = np.bincount(pools)
    used = _DIRECTIONS + np.flatnonzero(counts[_DIRECTIONS:])  # class 0 holds the long pairs

    def total(terms: Floats) -> Floats:
        return np.bincount(pools, terms)[used]

    counts, squares = counts[used], (standardized**2).sum(axis=1)
    variances = total(squares[tails] + squares[heads]) / 2
    differences = sum(total((column[heads] - column[tails]) ** 2) for column in standardized.T) / 2
    gamma = differences / counts * (counts + _PRIOR_PAIRS) / (variances + _PRIOR_PAIRS)
    lags = np.column_stack([total(offsets[:, axis] * signs) for axis in range(3)])
    lags *= (total(lengths) / counts / np.linalg.norm(lags, axis=1))[:, None]
    weights = _weights(used // _DIRECTIONS, counts, gamma)
    return PooledLags(lags @ np.linalg.inv(frame.matrix).T, gamma, weights)


def _pairs(points: Floats) -> tuple[Integers, Integers]:
    """Return distinct pairs: all of a small set, and of a large one about as many at each scale.

    Points that are close in a k-d tree's order are close in space, so each is paired with others
    at offsets in that order that grow geometrically.
    """
    count = len(points)
    if count * (count - 1) // 2 <= _PAIRS:
        tails, heads = np.triu_indices(count, 1)
        return tails, heads
    order = cKDTree(points, leafsize=4, compact_nodes=False).indices
    steps = max(_PAIRS // count, _LEAST_OFFSETS)
    bounds = np.arange(steps + 1) + np.geomspace(1, count - steps, steps + 1).astype(np.int64)
    random = stream(0, "pairs")
    anchors = np.sort(random.permutation(count)[: _PAIRS // steps])[:, None]
    others = anchors + random.integers(bounds[:-1], bounds[1:], (len(anchors), steps))
    inside = others < count
    return order[np.broadcast_to(anchors, others.shape)[inside]], order[others[inside]]


def _directions(offsets: Floats) -> tuple[Integers, Floats]:
    """Return the sector of a cube that each offset points through, and which way it points."""
    rows, face = np.arange(len(offsets)), np.abs(offsets).argmax(axis=1)
    along, sectors = offsets[rows, face], face
    for turn in (1, 2):
        slope = offsets[rows, (face + turn) % 3] / along
        sectors = sectors * _SECTORS + ((slope + 1) * (_SECTORS / 2 - 1e-9)).astype(np.int64)
    return sectors, np.sign(along)


def _weights(classes: Integers, counts: Integers, gamma: Floats) -> Floats:
    """Weigh each well-informed class of length alike, by relative error (Cressie 1985).

    Within a class the weight levels off with the number of pairs, or else the direction of
    drilling would outvote all others.
    """
    trust = counts / (counts + _TRUSTED_PAIRS)
    pairs, shared = np.bincount(classes, counts)[classes], np.bincount(classes, trust)[classes]
    level = np.bincount(classes, trust * gamma)[classes] / shared
    weights = trust / shared * pairs / (pairs + 2 * _TRUSTED_PAIRS) / (level + _RELATIVE_FLOOR) ** 2
    return weights / weights.sum()
