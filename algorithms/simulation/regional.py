"""The part of a variable that a neighbourhood cannot carry: each domain's mean, and the long scale.

It is drawn given averages from all holes at once, and a local simulation then adds the rest. Half
of the long scale is common to all domains, since a system that is rich in one rock tends to be rich
in the next. The draw is a free field plus the kriging of its errors, in the dual form.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.lattice import Lattice
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.cholesky import Cholesky
from gossan.algorithms.kriging.dual import covariance_matrix, covariance_sums
from gossan.algorithms.kriging.likelihood import VariogramBelief, shuffled
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import chunks, run_tasks

_GROUPS, _SAMPLES_PER_GROUP = 700, 4  # the most of each; a smooth field learns little from more
_COMMON = 0.5  # of the long scale's sill
_MEAN_VARIANCE = 1.0  # of a domain's mean before any sample, which has about that variance itself
_LINES = 64
_NODES_PER_RANGE = 5
_POINTS_PER_TASK = 4096


@dataclass(frozen=True, eq=False)
class Trend:
    """One domain's regional part in one realization: a constant, and some smooth fields.

    A field is a structure, its free draw if any, and the samples and weights that condition it.
    """

    origin: LocalOrigin
    level: float
    parts: Sequence[tuple[Variogram, GaussianField | None, Floats, Floats]]

    def at(self, points: Floats) -> Floats:
        """Return the values at points."""
        local, values = self.origin.shift(points), np.full(len(points), self.level)
        for model, free, samples, weights in self.parts:
            drawn = free.at(local) if free else 0.0
            values += covariance_sums(samples, model, weights, local) + drawn
        return values

    def add_to(self, values: Floats, target: Target) -> None:
        """Add the trend to a value for each location, unless that is NaN.

        On a grid it is interpolated from a lattice, which is the same for any piece of the grid.
        """
        if not (grid := target.grid):
            rows = np.flatnonzero(~np.isnan(values))
            values[rows] += self._at_many(target.points(rows))
            return
        cells = np.min(
            [1 / model.anisotropy.distance(grid.steps) for model, *_ in self.parts], axis=0
        )
        strides = np.maximum(np.floor(cells.round(6) / _NODES_PER_RANGE), 1).astype(np.int64)
        lattice = Lattice.through(self.origin.corner, grid, strides)
        lattice.add_to(values, self._at_many(lattice.nodes.centers()))

    def _at_many(self, points: Floats) -> Floats:
        parts = run_tasks(lambda rows: self.at(points[rows]), chunks(len(points), _POINTS_PER_TASK))
        return np.concatenate([np.empty(0), *parts])


@dataclass(frozen=True, eq=False)
class _Groups:
    """Some samples of a domain, gathered so that the `averaging` of a group quiets their noise."""

    points: Floats
    values: Floats
    averaging: csr_matrix

    @classmethod
    def of(cls, local: Floats, values: Floats, model: Variogram, most: int) -> _Groups:
        rows = shuffled(local)[: _SAMPLES_PER_GROUP * most]
        reduced = model.anisotropy.reduce(local[rows])
        groups = cKDTree(reduced[:most]).query(reduced)[1]
        shares = 1 / np.bincount(groups)[groups]
        return cls(local[rows], values[rows], csr_matrix((shares, (groups, np.arange(len(rows))))))

    def covariances(self, model: Variogram) -> Floats:
        return np.asarray(
            self.averaging @ (self.averaging @ covariance_matrix(self.points, model)).T
        )


class RegionalField:
    """The regional part of some domains, given each one's distinct samples of variance about 1.

    Parameters
    ----------
    beliefs
        About each domain's variogram. Its `local` part is noise to this field.
    common
        About the variogram of all together.
    """

    def __init__(
        self,
        samples: Sequence[Samples],
        beliefs: Sequence[VariogramBelief],
        common: VariogramBelief,
    ) -> None:
        self.beliefs, self.common = beliefs, common
        self._origin = LocalOrigin.of(np.vstack([each.points for each in samples]))
        roots = np.sqrt([each.count for each in samples])
        counts = np.ceil(_GROUPS * roots / roots.sum()).astype(int)
        self._groups = [
            _Groups.of(self._origin.shift(each.points), each.values, belief.local, most)
            for each, belief, most in zip(samples, beliefs, counts)
        ]
        ends = np.cumsum([each.averaging.shape[0] for each in self._groups]).tolist()
        self._domains = [slice(start, end) for start, end in zip([0, *ends], ends)]
        self._points = np.vstack([each.averaging @ each.points for each in self._groups])
        self._values = np.concatenate([each.averaging @ each.values for each in self._groups])
        blocks = [own.covariances(each.local) for own, each in zip(self._groups, beliefs)]
        self._fixed = block_diag(*(each + _MEAN_VARIANCE for each in blocks))  # for all draws

    def expected(self) -> list[Trend]:
        """Return each domain's kriged trend, under the most probable variograms."""
        return self._conditioned(None, self._values, lambda *_: None, np.zeros(len(self._domains)))

    def draw(self, realization: int, seed: int, purpose: str = "") -> list[Trend]:
        """Return each domain's trend in one realization, which has variograms of its own."""
        key = ("regional", purpose, realization)
        random, errors = stream(seed, *key), self._values.copy()
        means = math.sqrt(_MEAN_VARIANCE) * random.standard_normal(len(self._domains))

        def free(model: Variogram, *name: str | int) -> GaussianField:
            return GaussianField(model, seed, *key, *name, lines=_LINES)

        for number, (rows, own, belief) in enumerate(
            zip(self._domains, self._groups, self.beliefs)
        ):
            noise = own.averaging @ free(belief.local, "noise", number).at(own.points)
            errors[rows] -= means[number] + noise
        return self._conditioned(random, errors, free, means)

    def _conditioned(
        self,
        random: np.random.Generator | None,
        values: Floats,
        free: Callable[[Variogram, int], GaussianField | None],
        means: Floats,
    ) -> list[Trend]:
        """Return the trends of free fields and means, having kriged what they leave."""
        part = _COMMON if len(self._domains) > 1 else 0.0
        shares = [(belief, 1 - part, rows) for belief, rows in zip(self.beliefs, self._domains)]
        shares += [(self.common, part, slice(None))] if part else []
        matrix, errors, fields = self._fixed.copy(), values.copy(), []
        for number, (belief, share, rows) in enumerate(shares):
            structure = belief.regional(random)
            model = Variogram(0.0, (replace(structure, sill=share * structure.sill),))
            matrix[rows, rows] += covariance_matrix(self._points[rows], model)
            if field := free(model, number):
                errors[rows] -= field.at(self._points[rows])
            fields.append((model, field, rows))
        weights = Cholesky.of(matrix).solve(errors[:, None])[:, 0]
        parts = [(model, field, self._points[rows], weights[rows]) for model, field, rows in fields]
        return [
            Trend(
                self._origin,
                mean + _MEAN_VARIANCE * weights[rows].sum(),
                (own, *parts[len(means) :]),
            )
            for mean, rows, own in zip(means, self._domains, parts)
        ]
