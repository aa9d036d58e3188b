"""Choosing the anisotropy and the hierarchy by leave-one-hole-out cross-validation."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.calibration.anisotropies import (
    RockAnisotropy,
    spanned_axes,
    unit_strains,
    usual_anisotropies,
)
from gossan.algorithms.domains.calibration.ground import Ground
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.hierarchy import Group, Split
from gossan.algorithms.domains.common.samples import FEWEST_GROUPS, RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.search.neighbors import NeighborSearch, Withheld
from gossan.algorithms.threads import run_tasks

_MOST_SAMPLES = 12_000
_PROBES_PER_HOLE, _FEWEST_PROBES, _MOST_PROBES = 12, 1_200, 2_400
_NEIGHBORS, _PER_HOLE = 16, 2
_RANGE, _NUGGET = 5.0, 0.1  # times the distance to a neighbour, and of the sill
_CLEAR = 2.0  # standard errors, over holes, by which one anisotropy must beat another
_AVERAGED = 4
_HOLES_FOR_A_SHAPE = 10  # that meet a rock; two for each parameter of an ellipsoid
_STRAIN, _MOST_STEPS = 0.7, 6


class ModelSelection:
    """Indicator kriging of withheld holes under many anisotropies, each tried once for all rocks.

    A few dozen holes cannot fix five parameters. So the best anisotropies are averaged, and an
    anisotropy is varied only while that is a clear gain.

    Parameters
    ----------
    shape
        The anisotropy, if it is known.
    field
        Followed by every contact that the holes do not clearly show to run otherwise.
    """

    def __init__(
        self,
        samples: RockSamples,
        shape: Ellipsoid | None = None,
        field: AnisotropyField | None = None,
    ) -> None:
        self._all, self.shape, self._field = samples, shape, field
        if len(samples.points) > _MOST_SAMPLES:
            samples = samples.take(samples.probes(_MOST_SAMPLES)[0])
        self._samples, self._axes = samples, spanned_axes(samples.local)
        probes = np.clip(_PROBES_PER_HOLE * samples.hole_count, _FEWEST_PROBES, _MOST_PROBES)
        self._rows, self._weights = samples.probes(int(probes))
        self._placed: dict[Ground | None, tuple[RockSamples, Floats]] = {}
        self._estimates: dict[RockAnisotropy, Floats] = {}

    def first_of(self, rocks: Group) -> int:
        """Return the rock to take off next: one that is small and well predicted, as a cover is.

        Its errors pass to every later split, and its samples stop disturbing them.
        """
        harm = []
        for label in rocks:
            split = Split.off((label,), rocks)
            unexplained = self._errors(self._candidates, [split]).sum(axis=1).min()
            harm.append(unexplained * np.sqrt(np.count_nonzero(self._all.labels == label)))
        return rocks[int(np.round(harm, 9).argmin())]

    def anisotropy_of(self, split: Split) -> RockAnisotropy:
        """Return the anisotropy for one split; that of all rocks, if too few holes show its own."""
        holes = min(
            len(np.unique(self._all.groups[self._all.are(side)]))
            for side in (split.inside, split.outside)
        )
        if holes < _HOLES_FOR_A_SHAPE <= self._all.hole_count // 2:
            return self._best(self._candidates, self._each_against_the_rest())
        return self._best(self._candidates, [split])

    def metric(self) -> Metric:
        """Return one metric for all rocks together."""
        if self.shape or self._field:
            return Metric(self.shape or Ellipsoid(), self._field)
        fixed = [each for each in self._candidates if not each.ground]
        return self._best(fixed, self._each_against_the_rest()).metric

    def _each_against_the_rest(self) -> list[Split]:
        return [Split.off((label,), self._samples.present) for label in self._samples.present]

    @cached_property
    def _candidates(self) -> list[RockAnisotropy]:
        given = RockAnisotropy(Metric(self.shape or Ellipsoid(), self._field))
        if self.shape or self._all.hole_count < 2:
            return [given]
        usual = usual_anisotropies(self._all, self._axes)
        return [given, *usual] if self._field else usual

    def _best(
        self, anisotropies: Sequence[RockAnisotropy], splits: Sequence[Split]
    ) -> RockAnisotropy:
        """Choose among anisotropies, of which the first is assumed for lack of evidence."""
        if len(anisotropies) == 1:
            return anisotropies[0]
        with feedback.stage(0.0, 0.5):
            errors = self._errors(anisotropies, splits)
        best = errors.sum(axis=1).round(9).argmin()
        cautious = self._field or self._all.hole_count < FEWEST_GROUPS
        if cautious and lead_of(errors[best], errors[0]) < _CLEAR:
            return anisotropies[0]
        with feedback.stage(0.5, 1.0):
            for _ in feedback.stages(range(_MOST_STEPS)):
                varied, their_errors = self._variations(anisotropies[best], splits)
                better = their_errors.sum(axis=1).round(9).argmin()
                if lead_of(their_errors[better], errors[best]) < _CLEAR:
                    break
                anisotropies, errors, best = varied, their_errors, better
        leads = np.array([lead_of(errors[best], each) for each in errors])
        rivals = [
            each
            for each in np.argsort(errors.sum(axis=1).round(9), kind="stable")
            if anisotropies[each].follows == anisotropies[best].follows and leads[each] < _CLEAR
        ][:_AVERAGED]
        weights = np.exp(-(leads[rivals] ** 2) / 2)
        return RockAnisotropy.mean([anisotropies[each] for each in rivals], weights)

    def _variations(
        self, anisotropy: RockAnisotropy, splits: Sequence[Split]
    ) -> tuple[list[RockAnisotropy], Floats]:
        """Return it, a step each way in each strain, a step downhill, and their errors."""
        strains = unit_strains(self._axes)
        varied = [
            anisotropy.strained(step * each) for each in strains for step in (-_STRAIN, _STRAIN)
        ]
        backward, forward = self._errors(varied, splits).sum(axis=1).reshape(-1, 2).T
        downhill = np.tensordot(backward - forward, strains, 1)
        varied.append(anisotropy.strained(_STRAIN * downhill / (np.linalg.norm(downhill) + 1e-9)))
        return [anisotropy, *varied], self._errors([anisotropy, *varied], splits)

    def _errors(self, anisotropies: Sequence[RockAnisotropy], splits: Sequence[Split]) -> Floats:
        """Return each anisotropy's squared error in each hole, as a share of the variance."""
        untried = [each for each in dict.fromkeys(anisotropies) if each not in self._estimates]
        for anisotropy in untried:
            if anisotropy.ground not in self._placed:
                probes = anisotropy.place_withheld(self._samples, self._rows)
                self._placed[anisotropy.ground] = anisotropy.place_samples(self._samples), probes
        self._estimates.update(zip(untried, run_tasks(self._estimate, untried)))
        estimates = np.array([self._estimates[each] for each in anisotropies])
        labels, groups = self._samples.labels[self._rows], self._samples.groups[self._rows]
        errors, variance = np.zeros((len(labels), len(anisotropies))), 0.0
        for split in splits:
            rows = np.isin(labels, split.rocks)
            weights, own = self._weights[rows], estimates[:, rows]
            inside, both = (
                own[..., list(side)].sum(axis=2) for side in (split.inside, split.rocks)
            )
            # A straight line through the truth forgives an anisotropy for its bias and its scale.
            guess, is_inside = (inside + 0.02) / (both + 0.04), np.isin(labels[rows], split.inside)
            guess = guess - np.average(guess, axis=1, weights=weights)[:, None]
            truth = is_inside - np.average(is_inside, weights=weights)
            slope = np.maximum(guess @ (weights * truth), 0) / (guess**2 @ weights + 1e-9)
            errors[rows] += (weights * (truth - slope[:, None] * guess) ** 2).T
            variance += float(weights @ truth**2)
        return np.array([np.bincount(groups, each) for each in errors.T]) / variance

    def _estimate(self, anisotropy: RockAnisotropy) -> Floats:
        """Return the kriged indicators, (probes, rocks), each without its own hole."""
        (samples, probes), metric = self._placed[anisotropy.ground], anisotropy.metric
        groups, local = self._samples.groups, metric.local(probes)
        finder = NeighborSearch(samples.points, metric.search(_NEIGHBORS, _PER_HOLE), groups)
        neighbors = finder.find(probes, local, Withheld(groups, groups[self._rows]))
        # Rows are in the order of the samples, so a row's first is any one of its neighbours.
        reach = np.median(metric.lengths(probes, samples.points[neighbors[:, 0]] - probes))
        variogram = metric.variogram("exponential", float(f"{_RANGE * reach:.3g}"), _NUGGET)
        weights = KrigingSolver(samples.points, variogram).solve(probes, neighbors, metrics=local)
        return np.clip(weights.apply(np.eye(samples.rocks.count)[samples.labels]), 0.0, 1.0)


def lead_of(errors: Floats, other_errors: Floats) -> float:
    """Return by how many standard errors one model beats another, by their errors in each hole."""
    gains = other_errors - errors
    return float(gains.sum() / (np.linalg.norm(gains) + 1e-9))
