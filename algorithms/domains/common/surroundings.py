"""A neighbourhood at two scales, which reaches many holes however densely each is sampled."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.search.neighbors import NeighborSearch, Withheld, withheld_from

_WIDE, _CLOSE = 26, 6  # neighbours among the thinned samples, and among the others


class Surroundings:
    """The nearest few samples, which pin a contact, and thinned ones from the holes around.

    A thinned sample stands for one rock in one hole, over about the holes' spacing, so a thin
    intercept counts too. Two plain searches cost far less than one with quotas.
    """

    def __init__(self, samples: RockSamples, metric: Metric) -> None:
        is_thinned = np.zeros(len(samples.points), bool)
        is_thinned[_thinned(samples, metric.reach(samples).reduce(samples.local))] = True
        scales = [(np.flatnonzero(is_thinned), _WIDE), (np.flatnonzero(~is_thinned), _CLOSE)]
        self._searches = [
            (rows.astype(np.int32), NeighborSearch(samples.points[rows], metric.search(count)))
            for rows, count in scales
            if len(rows)
        ]

    def find(
        self, targets: Floats, metrics: Floats | None = None, withheld: Withheld | None = None
    ) -> Integers:
        """Return each target's samples as a row, in which negative entries are empty."""
        parts = []
        for rows, search in self._searches:
            found = search.find(targets, metrics, withheld_from(withheld, samples=rows))
            parts.append(np.where(found < 0, found, rows[found]))
        return np.hstack(parts)


def _thinned(samples: RockSamples, reduced: Floats) -> Integers:
    """Return the most central sample of each rock, in each hole, in each unit cube."""
    keys = np.column_stack([np.floor(reduced.round(6)), samples.groups, samples.labels])
    order = np.lexsort(keys.T)
    starts = np.r_[True, np.diff(keys[order], axis=0).any(axis=1)]
    cluster, members = np.cumsum(starts) - 1, reduced[order]
    centers = np.add.reduceat(members, np.flatnonzero(starts)) / np.bincount(cluster)[:, None]
    off_center = np.linalg.norm(members - centers[cluster], axis=1).round(6)
    return order[np.lexsort((off_center, cluster))[starts]]
