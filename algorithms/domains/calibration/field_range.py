"""The ranges of the boundaries' random fields, from the errors made at withheld holes.

They change no probability. They decide how far a surprise carries, and so how much volumes vary.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.domains.common.boundaries import Boundary, rock_chances
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid

# In hole spacings. A shorter field would break bodies up, and the holes around a contact pin it,
# so its errors do not carry much beyond them.
_SHORTEST, _USUAL, _LONGEST = 0.7, 1.3, 2.5
_ALONG_HOLES = (1.0, 1.2, 1.6, 2.2, 3.0, 5.0, 8.0, 15.0, 30.0)
_STEPS = (1, 2, 4, 8, 16, 32)  # between the two probes of a pair
_IN_DOUBT = 2.5  # the largest threshold that says anything of the field
_NUGGET = 0.05  # stands for logging noise, which the field should not follow
_PRIOR_HOLES = 2.0  # imagined ones, whose errors are as large as the fields make them
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)


def field_ranges(reach: Ellipsoid, persistence: float, variance_ratio: float = 1.0) -> Ellipsoid:
    """Return a field's ranges, as multiples of `reach`, the spacing of the holes.

    Across the anisotropy, where a surprise is a whole contact out of place, the multiple is the
    `persistence`. Along it, the multiple grows with the ratio from `variance_ratios`.
    """
    ranges = np.array(reach.ranges) * np.clip(_USUAL * variance_ratio, _SHORTEST, _LONGEST)
    ranges[ranges.argmin()] = min(min(reach.ranges) * persistence, np.median(ranges))
    return Ellipsoid(ranges, reach.angles)


def likeliest_persistence(
    reduced: Floats, holes: Integers, thresholds: Floats, inside: Booleans
) -> float:
    """Return the range, in `reduced` coordinates, that best explains pairs of probes in a hole."""
    rows = np.flatnonzero(np.abs(thresholds) < _IN_DOUBT)
    rows = rows[np.lexsort((*reduced[rows].round(6).T, holes[rows]))]
    tails = np.concatenate([rows[:-step] for step in _STEPS])
    heads = np.concatenate([rows[step:] for step in _STEPS])
    tails, heads = (each[holes[tails] == holes[heads]] for each in (tails, heads))
    lags = np.linalg.norm(reduced[heads] - reduced[tails], axis=1)
    signs = np.where(inside, -1.0, 1.0)
    first, second = (signs[each] * thresholds[each] for each in (tails, heads))
    alike, apart = signs[tails] * signs[heads], ndtr(first) * ndtr(second)

    def likelihood(length: float) -> float:
        correlations = alike * (1 - _NUGGET) * np.exp(-3 * (lags / length) ** 2)
        together = np.maximum(apart + _covariance(first, second, correlations), 0.0)
        return float(np.log(together + 1e-4).sum())

    return max(_ALONG_HOLES[::-1], key=likelihood)


def variance_ratios(samples: RockSamples, rows: Integers, boundaries: Sequence[Boundary]) -> Floats:
    """Return, for each boundary, the real variance of rock amounts over the simulated one.

    An amount is the number of a hole's `rows` in one rock, and the thresholds are those that they
    get with their hole withheld. The ratio is low for a bed whose roof and floor are
    misplaced together, which independent fields cannot know. A boundary takes the geometric mean
    over the rocks, each by the share of its variance that the boundary causes.
    """
    splits, thresholds = zip(*((each.split, each.thresholds) for each in boundaries))
    count, holes, points = samples.rocks.count, samples.groups[rows], samples.local[rows]
    errors = np.eye(count)[:, samples.labels[rows]] - rock_chances(splits, thresholds, count)
    real = np.square([np.bincount(holes, each) for each in errors]).sum(axis=1)
    tails, heads = np.nonzero(holes[:, None] == holes)

    variances = []  # of each rock in each hole, boundary by boundary
    for number, boundary in enumerate(boundaries):
        if_inside, if_outside = (
            rock_chances(splits, _settled(thresholds, number, side), count)
            for side in (-np.inf, np.inf)
        )
        lags = boundary.ranges.distance(points[heads] - points[tails])
        limits = boundary.thresholds
        covariances = _covariance(limits[tails], limits[heads], np.exp(-3 * lags**2))
        variances.append(
            [
                np.bincount(holes[tails], effect[tails] * effect[heads] * covariances)
                for effect in if_inside - if_outside
            ]
        )
    by_hole, by_boundary = np.sum(variances, axis=0), np.sum(variances, axis=2)
    simulated = by_hole.sum(axis=1) + 1e-12
    prior = _PRIOR_HOLES * (by_hole**2).sum(axis=1) / simulated + 1e-12
    shares = by_boundary / simulated + 1e-12
    logarithms = np.log((real + prior) / (simulated + prior))
    return np.exp(shares @ logarithms / shares.sum(axis=1)).round(2)


def _settled(thresholds: Sequence[Floats], number: int, value: float) -> Floats:
    settled = np.array(thresholds)
    settled[number] = value
    return settled


def _covariance(first: Floats, second: Floats, correlations: Floats) -> Floats:
    """Return that of two normal values' being below their limits, by quadrature over an angle."""
    widest = np.arcsin(correlations)
    sines = np.sin(widest * (_NODES[:, None] + 1) / 2)
    exponents = (first**2 + second**2 - 2 * first * second * sines) / (2 * (1 - sines**2))
    return np.asarray(_NODE_WEIGHTS @ np.exp(-exponents) * widest / (4 * np.pi))
