"""Where drillholes enter and leave a unit."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers


def contacts(ends: Floats, holes: Integers, inside: Booleans, top: bool) -> tuple[Integers, Floats]:
    """Return each hole's highest top of a unit, or its lowest base: the interval, and the point.

    `ends` holds the (n, 2, 3) start and end of each interval, in order along its hole; a sample
    without length has the same point twice. A contact lies midway between an interval of the unit
    and the next that is not, so a hole that starts or stops in the unit has no contact there.

    >>> z = np.array([[0.0, 0.0, level] for level in (9, 7, 5, 3)])
    >>> rows, points = contacts(np.stack([z, z], 1), np.zeros(4), z[:, 2] < 6, top=True)
    >>> rows.tolist(), points.tolist()
    ([2], [[0.0, 0.0, 6.0]])
    """
    order = np.argsort(holes, kind="stable")
    before, after = order[:-1], order[1:]
    changes = (holes[before] == holes[after]) & (inside[before] != inside[after])
    before, after = before[changes], after[changes]
    points = (ends[before, 1] + ends[after, 0]) / 2
    rows, others = np.where(inside[before], [before, after], [after, before])
    outward = 1.0 if top else -1.0
    levels = ends[..., 2].mean(axis=1)
    facing = np.flatnonzero(outward * (levels[others] - levels[rows]) > 0)
    facing = facing[np.argsort(-outward * points[facing, 2], kind="stable")]
    chosen = facing[np.unique(holes[rows[facing]], return_index=True)[1]]
    return rows[chosen], points[chosen]
