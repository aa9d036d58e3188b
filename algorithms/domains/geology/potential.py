"""An event's potential fields, kriged from its contacts, dips and bounds."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.domains.geology.components import Components, Field
from gossan.algorithms.domains.geology.fitting import fitted, plausible
from gossan.algorithms.domains.geology.logs import block_numbers
from gossan.algorithms.domains.geology.observations import MAPPED, Observations
from gossan.algorithms.domains.geology.prior import STEPS, Prior
from gossan.algorithms.kriging.inequalities import PositiveNormal, solved
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import chunks, run_tasks

_MOST_EXACT, _MOST_BOUNDS = 5_000, 1_500
_CLOSEST = 0.12  # of the shortest range: no surface can tell apart data that are closer
_CLIFF = 1.0  # a slope off the mean plane, between contacts that are close
_SAFE = 3.2  # standard deviations by which a bound is met without being asked for
_ROUNDS = (150, 350, 500, 500)  # how many bounds each may add
_WAVES = 48  # in each structure of an unconditional field
_PAIRS_PER_TASK = 1 << 20


class Potential:
    """The distribution of an event's components, given observations of which the bounds are last.

    Its `misfit` is minus the log-likelihood of the exact ones, but for a constant.
    """

    def __init__(self, prior: Prior, data: Observations, usual: Prior | None = None) -> None:
        """With the `usual` prior from which this one was fitted, its sills are in doubt."""
        self.prior, self.data, self._design, self._usual = prior, data, prior.design(data), usual
        mean, covariance = prior.moments(data, self._design)
        self._root = linalg.cholesky(covariance, lower=True, overwrite_a=True, check_finite=False)
        self._count = count = np.count_nonzero(~data.bounded)
        scores = linalg.solve_triangular(self._root, -mean, lower=True, check_finite=False)[:count]
        self.misfit = scores @ scores / 2 + np.log(self._root.diagonal()[:count]).sum()
        expected = mean[count:] + self._root[count:, :count] @ scores
        self._bounds = PositiveNormal(expected, self._root[count:, count:].copy())
        self._noisy_root = self._root.copy() if count < len(data) else self._root
        self._noisy_root[count:, count:] = self._bounds.noisy_root
        misses = np.append(np.zeros(count), self._bounds.data.values) - mean
        self._weights = solved(self._noisy_root, misses)

    @classmethod
    def learned(
        cls, prior: Prior, exact: Observations, bounds: Observations, usual: Prior | None = None
    ) -> Potential:
        """Krige from the exact data and the bounds that matter.

        Given what is `usual`, the prior is fitted again once the first bounds are in.
        """
        bounds, exact = _without_twins(prior, bounds, exact), distinct(prior, exact)
        potential, bounds = cls(prior, exact, usual), _unopposed(prior, bounds, exact)
        with feedback.stage(0.0, 0.5):
            if usual and (first := potential._bounded_by(bounds, 1).data).bounded.any():
                potential = cls(fitted(usual, first, prior), exact, usual)
        with feedback.stage(0.5, 1.0):
            return potential._bounded_by(bounds, len(_ROUNDS))

    def _bounded_by(self, bounds: Observations, rounds: int) -> Potential:
        """Add the bounds that are most in doubt, some at a time, as each settles those near it."""
        potential, waiting = self, bounds
        for most in feedback.stages(_ROUNDS[:rounds]):
            mean, deviation = potential.at(waiting)
            scores = (mean / deviation).round(4)
            rows = np.argsort(scores, kind="stable")[: np.count_nonzero(scores < _SAFE)]
            room = min(most, _MOST_BOUNDS - int(potential.data.bounded.sum()))
            if not (len(rows) and room):
                break
            rows = rows[spread_out(self.prior, waiting.take(rows), self.prior.ranges[-1], room)]
            potential = Potential(
                self.prior, Observations.joined([potential.data, waiting.take(rows)]), self._usual
            )
            scores[rows] = np.inf
            waiting = waiting.take(scores < 3 * _SAFE)
        return potential

    def at(self, probes: Observations, withholding: bool = False) -> tuple[Floats, Floats]:
        """Return the mean and the deviation of some sums, each without its hole if asked."""
        prior, design = self.prior, self.prior.design(probes)
        mean, variance = design @ prior.drift.ravel(), prior.variances(probes, design)
        inverse = self._inverse_root if withholding else None

        def krige(rows: slice) -> None:
            part = probes.take(rows)
            between = prior.covariance(part, self.data, design[rows], self._design)
            whitened = linalg.solve_triangular(
                self._noisy_root, between.T, lower=True, check_finite=False
            )
            mean[rows] += between @ self._weights
            variance[rows] -= np.einsum("ij,ij->j", whitened, whitened)
            for hole in np.unique(part.holes) if inverse is not None else ():
                if len(own := np.flatnonzero(self.data.holes == hole)):
                    asked, columns = np.flatnonzero(part.holes == hole), inverse[:, own]  # type: ignore[index]
                    weights = columns.T @ whitened[:, asked]  # (Dubrule 1983)
                    regained = np.linalg.solve(columns.T @ columns, weights)
                    mean[rows][asked] -= self._weights[own] @ regained
                    variance[rows][asked] += np.einsum("ij,ij->j", weights, regained)

        if len(self.data):
            run_tasks(krige, chunks(len(probes), 1 + _PAIRS_PER_TASK // len(self.data)))
        return mean, np.sqrt(np.maximum(variance, 0.0) + prior.jitter**2)

    @cached_property
    def _inverse_root(self) -> Floats:
        return np.asarray(linalg.lapack.dtrtri(self._noisy_root, lower=1)[0])

    def withheld_miss(self) -> float:
        """Return the median distance by which a contact is missed without its hole, or itself."""
        contacts = self.data.are_contacts
        data, inverse = self.data.take(contacts), self._inverse_root
        if not len(data):
            return np.nan
        misses = (self._weights / np.einsum("ij,ij->j", inverse, inverse))[contacts]
        logged = data.holes != MAPPED
        misses[logged] = self.at(data.take(logged), withholding=True)[0]
        return float(np.median(np.abs(misses) / np.linalg.norm(self.contact_slopes(), axis=1)))

    def contact_slopes(self) -> Floats:
        """Return the gradient of the best shape at each contact."""
        data = self.data.take(self.data.are_contacts)
        return self.best.slopes(data.points, data.sides, self.prior.shape)

    def step(self, fault: int) -> tuple[float, float]:
        """Return the mean and the variance of the shape's step across a fault."""
        column = STEPS + fault
        variance = self.prior.leeway[0, column] ** 2
        between = variance * self._design[:, column]
        return between @ self._weights, variance - between @ solved(self._noisy_root, between)

    @cached_property
    def best(self) -> Components:
        """The mean of the components."""
        return self._honoring(self.prior.drift, (), np.zeros(len(self.data)), None)

    def draw(self, seed: int, *purpose: str | int, extra: Field | None = None) -> Components:
        """Return one realization: a free one, with any `extra`, plus the kriging of its misses.

        Each free one has sills of its own, so the errors are those of kriging with doubtful sills.
        """
        random = stream(seed, *purpose, "potential")
        prior = self._plausible[random.integers(len(self._plausible))]
        free = tuple(
            GaussianField(
                prior.drawn_variogram(sills), seed, *purpose, "component", number, lines=_WAVES
            )
            for number, sills in enumerate(prior.sills)
        )
        drift = prior.drift + prior.leeway * random.standard_normal(prior.drift.shape)
        sites = self.data.sites
        values = np.column_stack([each.at(prior.reduced(sites.points)) for each in free])
        values = values + extra(sites.points) if extra else values
        drawn = self.data.of_sites((values * sites.loadings).sum(axis=1))
        drawn = drawn + self.data.errors * random.standard_normal(len(drawn))
        return replace(self._honoring(drift, free, drawn, random), extra=extra)

    @cached_property
    def _plausible(self) -> list[Prior]:
        if not self._usual:
            return [self.prior]
        return plausible(self._usual, self.prior, self.data, self._bounds.data)

    def _honoring(
        self,
        drift: Floats,
        free: tuple[GaussianField, ...],
        drawn: Floats,
        random: np.random.Generator | None,
    ) -> Components:
        prior, sites = self.prior, self.data.sites
        wanted = np.append(self.data.values[: self._count], self._bounds.draw(random))
        weights = solved(self._root, wanted - drawn - self._design @ drift.ravel())
        drift = drift + prior.leeway**2 * (weights @ self._design).reshape(drift.shape)
        weights = self.data.to_sites(weights)[:, None] * sites.loadings
        return Components(prior, prior.reduced(sites.points), weights, drift, free)


def distinct(prior: Prior, exact: Observations) -> Observations:
    """Return the dips, and the contacts but for those that crowd another, logged ones first."""
    contacts = _without_twins(prior, exact.take(exact.are_contacts), exact)
    contacts = contacts.take(np.argsort(contacts.holes == MAPPED, kind="stable"))
    if len(contacts):
        closest = _CLOSEST * prior.ranges[-1]
        contacts = contacts.take(spread_out(prior, contacts, closest / 2, _MOST_EXACT, thin=True))
        pairs = cKDTree(_apart(prior, contacts, contacts.kinds)).query_pairs(closest)
        crowded = np.zeros(len(contacts), bool)
        for first, second in sorted(pairs):
            crowded[second] |= not crowded[first]
        contacts = contacts.take(~crowded)
    return Observations.joined([contacts, exact.take(~exact.are_contacts)])


def _without_twins(prior: Prior, data: Observations, exact: Observations) -> Observations:
    """Return the data but for a hole's, where only a cliff could join it to an earlier one."""
    logged, reach = exact.take(exact.are_contacts & (exact.holes != MAPPED)), prior.ranges[-1]
    if prior.frame.dimensions == 3 or not len(logged):
        return data
    local, places = prior.frame.local(logged.points), prior.frame.local(data.points)[:, :2]
    kept = np.ones(len(data), bool)
    for pair in cKDTree(_apart(prior, logged, logged.kinds)).query_pairs(reach / 2):
        first, second = sorted(pair, key=logged.holes.__getitem__)
        offset, hole = local[second] - local[first], logged.holes[second]
        if (
            hole != logged.holes[first]
            and abs(offset[2]) > _CLIFF * np.hypot(*offset[:2]) + 1e-3 * reach
        ):
            kept &= (data.holes != hole) | (np.hypot(*(places - local[second, :2]).T) > 2 * reach)
    return data.take(kept)


def _unopposed(prior: Prior, bounds: Observations, exact: Observations) -> Observations:
    """Return the bounds that crowd no contact of their surface, nor a bound that denies them."""
    if not len(bounds):
        return bounds
    both = Observations.joined([bounds, exact.take(exact.are_contacts)])
    signs = np.where(both.loadings[:, :1] < 0, -1.0, 1.0)
    surfaces = np.unique((both.loadings * signs).round(9) + 0.0, axis=0, return_inverse=True)[1]
    places, signs = _apart(prior, both, surfaces.ravel()), signs.ravel()
    heights = prior.frame.local(both.points)[:, 2] * (prior.frame.dimensions == 2)
    kept: Booleans = both.bounded.copy()
    for sign, are_bounds in ((-1, True), (1, True), (-1, False), (1, False)):
        own = np.flatnonzero(both.bounded & (signs == sign))
        others = np.flatnonzero(both.bounded & (signs != sign) if are_bounds else ~both.bounded)
        if len(own) and len(others):
            gaps, nearest = cKDTree(places[others]).query(places[own])
            denied = sign * (heights[own] - heights[others[nearest]]) <= 0 if are_bounds else True
            kept[own[(gaps < _CLOSEST * prior.ranges[-1]) & denied]] = False
    return both.take(kept)


def _apart(prior: Prior, data: Observations, kinds: Integers) -> Floats:
    """Return coordinates in which different kinds and fault blocks are far from each other."""
    local, far = prior.frame.local(data.points)[:, : prior.frame.dimensions], 2 * prior.ranges[0]
    return np.column_stack([local, far * kinds, far * block_numbers(data.sides)])


def spread_out(
    prior: Prior, data: Observations, size: float, most: int, thin: bool = False
) -> Integers:
    """Return the first of each kind in each cell; to `thin`, cells grow until so many are left."""
    while True:
        cells = np.floor(_apart(prior, data, data.kinds) / size)
        rows = np.sort(np.unique(cells, axis=0, return_index=True)[1])
        if len(rows) <= most or not thin:
            return rows[:most]
        size *= 1.3
