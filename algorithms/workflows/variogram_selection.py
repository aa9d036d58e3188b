"""Telling variogram models apart by how well they predict samples that they were not given."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.preparation.spacing import sample_spacing
from gossan.algorithms.search.neighbors import NeighborSearch, Search, Withheld
from gossan.algorithms.streams import stream

_MOST_SAMPLES = 10_000
_MOST_TARGETS = 1_500
_NEIGHBORS = 24
_REGIONS = 32
_LEAST_HOLES = 5
_BUFFER = 0.35  # of the spacing: about how far a typical block is from the nearest sample


class VariogramSelection:
    """Kriging at a set of the samples, each without its own hole and its close neighbours."""

    def __init__(self, points: Floats, values: Floats, holes: Integers | None) -> None:
        rows = stream(0, "trial").permutation(len(points))[:_MOST_SAMPLES]
        self._rows, self._points, self._values = rows, points[rows], values[rows]
        self._targets = cKDTree(self._points[:_MOST_TARGETS], leafsize=4).indices
        groups = np.arange(len(rows))
        if holes is not None and len(np.unique(holes[rows])) >= _LEAST_HOLES:
            groups = np.unique(holes[rows], return_inverse=True)[1]
        self._withheld = Withheld(groups, groups[self._targets], _BUFFER * sample_spacing(points))

    def errors(self, variogram: Variogram, metrics: Floats | None = None) -> Floats:
        """Return the mean squared error in each of several regions, which are about independent.

        `metrics` are those of an anisotropy field at all the samples.
        """
        targets = self._points[self._targets]
        metrics = None if metrics is None else metrics[self._rows[self._targets]]
        finder = NeighborSearch(
            self._points, Search(variogram.anisotropy, max_neighbors=_NEIGHBORS)
        )
        neighbors = finder.find(targets, metrics, self._withheld)
        weights = KrigingSolver(self._points, variogram).solve(targets, neighbors, metrics=metrics)
        squares = ((weights.apply(self._values) - self._values[self._targets]) ** 2).sum(axis=1)
        regions = np.array_split(squares, min(_REGIONS, len(squares)))
        return np.array([region.mean() for region in regions])


def advantage(errors: Floats, rival_errors: Floats) -> float:
    """Return by how many standard errors a model's errors are lower than its rival's."""
    gains = rival_errors - errors
    noise = gains.std(ddof=1) / np.sqrt(len(gains)) + 1e-3 * rival_errors.mean()
    return float(gains.mean() / noise) if noise else 0.0
