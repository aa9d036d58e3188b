"""Significant intercepts: stretches of ore along holes, with a little waste allowed inside."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers

_HAIR = 1e-9


def intercepts(
    holes: Integers, tops: Floats, bottoms: Floats, grades: Floats, cutoff: float, dilution: float
) -> Integers:
    """Return the (n, 2) first and last rows of each, among intervals in order down the holes.

    Neighbours are joined, for as long as any can be, where the waste between them is no longer
    than the `dilution` and their mean stays at the cut-off. What has no grade counts as zero.

    >>> depths, grades = np.arange(6.0), np.array([3, 0, 3, 0, 0, 2.0])
    >>> intercepts(np.zeros(6), depths, depths + 1, grades, 1.0, 1.0).tolist()
    [[0, 2], [5, 5]]
    """
    metal = np.append(0.0, np.cumsum(np.nan_to_num(grades) * (bottoms - tops)))
    found: list[tuple[int, int]] = []
    for last in np.flatnonzero(grades >= cutoff).tolist():
        first = last
        while found and holes[found[-1][0]] == holes[last]:
            start, stop = found[-1]
            mean = (metal[last + 1] - metal[start]) / (bottoms[last] - tops[start])
            if tops[first] - bottoms[stop] > dilution + _HAIR or mean < cutoff * (1 - _HAIR):
                break
            first = found.pop()[0]
        found.append((first, last))
    return np.array(found, np.int64).reshape(-1, 2)
