"""What the samples say about one split at any place, with or without a hole of theirs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.common.surroundings import Surroundings
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.search.neighbors import Withheld

_RANGE = 10.0  # of the exponential variogram, in hole spacings
_FARTHEST = 5.0  # hole spacings: the most by which withholding a hole lengthens a distance
_LEAST_SCATTER = 0.02  # of the kriging variance


class DistanceScores:
    """Two scores, both positive inside, from one kriging of signed distances.

    The margin is the kriged root of the distance over the kriging deviation; it has no bound at
    a sample, and so honours it. The accord is the kriged distance over its scatter among the
    neighbours: small where the holes around disagree. Threads may share this.
    """

    def __init__(self, samples: RockSamples, inside: Booleans, metric: Metric) -> None:
        self.spacing = metric.spacing(samples)
        self._metric, self._groups = metric, samples.groups
        sides = replace(samples, rocks=Categories.named(inside, ("outside", "inside")))
        self._surroundings = Surroundings(sides, metric)
        variogram = metric.variogram("exponential", _RANGE * self.spacing)
        self._solver = KrigingSolver(samples.points, variogram)
        # Withholding a hole changes the distances that were measured to it. The nearest sample
        # outside that hole is kept as well, so one pass serves every hole.
        self._distances = np.empty((2, len(inside)))
        self._measured_to = np.empty(len(inside), np.int64)
        for side, sign in ((inside, 1.0), (~inside, -1.0)):
            points, others = samples.points[side], samples.points[~side]
            groups = self._groups[~side]
            nearest, first = metric.nearest(points, others)
            second = metric.nearest(points, others, Withheld(groups, groups[nearest]))[1]
            second = np.minimum(second, first + _FARTHEST * self.spacing)
            self._distances[:, side] = sign * np.array([first, second]) / self.spacing
            self._measured_to[side] = groups[nearest]

    def at(self, points: Floats, without: Integers | None = None) -> Floats:
        """Return a row of margin, accord, kriging variance and distance for each point.

        `without` names a group of samples to hide from each.
        """
        return self.with_neighbors(points, without)[0]

    def with_neighbors(
        self, points: Floats, without: Integers | None = None
    ) -> tuple[Floats, Integers]:
        """Return the scores of `at`, and the samples that each row comes from."""
        local = self._metric.local(points)
        withheld = None if without is None else Withheld(self._groups, without)
        neighbors = self._surroundings.find(points, local, withheld)
        solved = self._solver.solve(points, neighbors, metrics=local)
        distances = self._distances[0][neighbors]
        if without is not None:
            changed = self._measured_to[neighbors] == without[:, None]
            distances = np.where(changed, self._distances[1][neighbors], distances)
        weights, variance = solved.weights, solved.variance + 1e-12
        root = _row_sums(weights, np.copysign(np.sqrt(np.abs(distances)), distances))
        distance = _row_sums(weights, distances)
        scatter = _row_sums(np.abs(weights), (distances - distance[:, None]) ** 2)
        accord = np.arcsinh(distance / np.sqrt(scatter + _LEAST_SCATTER * variance))
        scores = [root / np.sqrt(variance), accord, variance, distance * self.spacing]
        return np.column_stack(scores), neighbors


def _row_sums(weights: Floats, values: Floats) -> Floats:
    return np.einsum("ij,ij->i", weights, values)
