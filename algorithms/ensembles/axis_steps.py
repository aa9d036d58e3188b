"""Steps between the cells of a grid that follow the axes of an anisotropy."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Integers
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.variography.directions import AXES

_LONGEST = 3  # cells along one side of a step
_CLOSE = np.cos(np.radians(10))
_FAR = np.cos(np.radians(60))
_RANGES = 1.5


def axis_steps(grid: Grid, ellipsoid: Ellipsoid, lags: int) -> dict[str, tuple[Integers, int]]:
    """Return, by axis, an (i, j, k) step and how many times to take it.

    Each is the shortest within 10 degrees of its axis, or else the closest, lengthened so that
    `lags` of them pass the range or reach half across the grid. An axis that the grid cannot
    follow, such as the vertical in 2-D, is left out.
    """
    halves = np.array(grid.counts) // 2
    steps = np.array(list(np.ndindex(*[2 * _LONGEST + 1] * 3))) - _LONGEST
    steps = steps[steps.any(axis=1) & (np.abs(steps) <= halves).all(axis=1)]
    vectors = steps @ grid.steps
    lengths, found = np.linalg.norm(vectors, axis=1), {}
    for name, axis in zip(AXES, ellipsoid.axes) if len(steps) else ():
        cosines = (vectors @ axis / lengths).round(9)
        best = np.lexsort((lengths, -np.minimum(cosines, _CLOSE)))[0]
        if cosines[best] > _FAR:
            step = steps[best]
            fits = int((halves[step != 0] // np.abs(step[step != 0])).min())
            wanted = min(fits, _RANGES / float(ellipsoid.distance(vectors[best])))
            stride = max(1, round(wanted / lags))
            found[name.lower()] = step * stride, min(lags, fits // stride)
    return found
