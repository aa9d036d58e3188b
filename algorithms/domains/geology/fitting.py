"""Choosing the sills and the anisotropy of an event by the likelihood of its observations."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import linalg

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.geology.observations import MAPPED, Observations
from gossan.algorithms.domains.geology.prior import Prior
from gossan.algorithms.kriging.inequalities import PseudoData
from gossan.algorithms.streams import stream

MOST_FITTED = 500  # observations
_CHAIN = 40
_MOST_TRIALS, _SETTLED = 30, 0.05  # the last is a gain in log-likelihood
# The prior deviations of the logarithms of sills: together, their slope by scale, and each alone.
_TOGETHER, _SLOPE, _ALONE = 2.5, 0.8, 0.9
_OF_A_THICKNESS = 1.5
# The most deviations from the usual. Holes on a regular pattern can fit any strain by chance.
_OF_SILLS, _OF_STRAINS = 5.0, 2.5
_ISOTROPIC = 1e-3  # the leeway of strains in a plane, once they have run to that limit


def fitted(usual: Prior, data: Observations, start: Prior | None = None) -> Prior:
    """Return the most probable prior, given what is `usual` and some whole holes of the data."""
    from scipy.optimize import minimize

    likelihood, root = (
        _Likelihood(usual, data.take(_some(data))),
        np.linalg.cholesky(_spread(usual)),
    )

    def cost(scores: Floats) -> tuple[float, Floats]:
        feedback.checkpoint()
        value, slope = likelihood.at(usual.with_numbers(usual.numbers + root @ scores))
        return float(scores @ scores) / 2 - value + offset, scores - slope @ root

    first, offset = np.linalg.solve(root, (start or usual).numbers - usual.numbers), 0.0
    offset = 1e4 - cost(first)[0]  # since the optimizer's tolerance is a share of the cost
    options = {"maxfun": _MOST_TRIALS, "ftol": _SETTLED / 1e4}
    strains = len(usual.parts[3])
    widest = [_OF_SILLS] * (len(first) - strains) + [_OF_STRAINS] * strains
    limits = [(-each, each) for each in widest]
    best = minimize(cost, first, jac=True, method="L-BFGS-B", bounds=limits, options=options)
    is_runaway = np.abs(best.x[-strains:]).max() >= _OF_STRAINS
    if is_runaway and usual.frame.dimensions == 2 and usual.strain_leeway > _ISOTROPIC:
        isotropic = fitted(replace(usual, strain_leeway=_ISOTROPIC), data)
        return usual.with_numbers(isotropic.numbers)
    return usual.with_numbers((usual.numbers + root @ best.x).round(2))


def plausible(usual: Prior, best: Prior, data: Observations, pseudo: PseudoData) -> list[Prior]:
    """Return priors whose sills are drawn from their posterior, with the anisotropy of the `best`.

    The bounds count by their `pseudo` data. The chain is of elliptical slices about Laplace's
    approximation (Nishihara, Murray and Adams 2014).
    """
    rows, exact = _some(data), np.zeros(np.count_nonzero(~data.bounded))
    values, noise = (np.append(exact, each)[rows] for each in (pseudo.values, pseudo.variances))
    data, count = data.take(rows), len(best.numbers) - len(best.parts[3])
    design, unusual = best.design(data), (best.numbers - usual.numbers)[:count]
    precision = np.linalg.inv(_spread(usual)[:count, :count])

    def moved(change: Floats) -> Prior:
        return best.with_numbers(best.numbers + np.pad(change, (0, len(best.parts[3]))))

    def covariance(change: Floats) -> Floats:
        return moved(change).moments(data, design)[1] + np.diag(noise)

    here, misses = covariance(np.zeros(count)), values + data.values - design @ best.drift.ravel()
    inverse = linalg.lapack.dtrtri(np.linalg.cholesky(here), lower=1)[0]
    changes = ((covariance(each) - here) / 0.1 for each in 0.1 * np.eye(count))
    slopes = np.array([(inverse @ each @ inverse.T).ravel() for each in changes])
    information = precision + slopes @ slopes.T / 2
    spread = np.linalg.inv(np.linalg.cholesky(information)).T.round(3)

    def excess(scores: Floats) -> float:
        """Return the logarithm of the posterior over its approximation."""
        feedback.checkpoint()
        root = np.linalg.cholesky(covariance(spread @ scores))
        whitened, away = (
            linalg.solve_triangular(root, misses, lower=True),
            unusual + spread @ scores,
        )
        squares = scores @ scores - whitened @ whitened - away @ precision @ away
        return float(squares / 2 - np.log(np.diag(root)).sum())

    random, scores, priors = stream(0, "sills"), np.zeros(count), []
    level = excess(scores)
    for _ in range(_CHAIN):
        other, least = random.standard_normal(count), level - random.exponential()
        ends = np.array([-2 * np.pi, 0.0]) + (angle := random.uniform(0, 2 * np.pi))
        while (level := excess(trial := scores * np.cos(angle) + other * np.sin(angle))) < least:
            ends[int(angle > 0)] = angle
            angle = random.uniform(*ends)
        priors.append(moved((spread @ (scores := trial)).round(2)))
    return priors[_CHAIN // 5 :]


def _some(data: Observations) -> Integers:
    """Return the rows of holes taken at random, the bounds last."""
    random = stream(0, "fitted holes")
    ranks = random.random(data.holes.max(initial=0) + 2)[data.holes]
    ranks = np.where(data.holes == MAPPED, random.random(len(data)), ranks)
    rows = np.sort(np.argsort(ranks, kind="stable")[:MOST_FITTED])
    return rows[np.argsort(data.bounded[rows], kind="stable")]


def _spread(prior: Prior) -> Floats:
    """Return the covariance of a prior's numbers."""
    steps = np.arange(len(prior.ranges)) - (len(prior.ranges) - 1) / 2
    sills = _TOGETHER**2 + _SLOPE**2 * np.outer(steps, steps) + _ALONE**2 * np.eye(len(steps))
    levels, strains = (np.eye(len(each)) for each in prior.parts[2:])
    return linalg.block_diag(
        sills, sills, _OF_A_THICKNESS**2 * levels, prior.strain_leeway**2 * strains
    )


class _Likelihood:
    """The log-probability of some observations, and its gradient in a prior's numbers."""

    def __init__(self, prior: Prior, data: Observations) -> None:
        self._data, self._design = data, prior.design(data)
        self._local, self._exact = prior.frame.local(data.sites.points), np.sum(~data.bounded)
        self._pseudo: PseudoData | None = None

    def at(self, prior: Prior) -> tuple[float, Floats]:
        (mean, covariance), count = prior.moments(self._data, self._design), self._exact
        root = np.linalg.cholesky(covariance)
        scores = linalg.solve_triangular(root, -mean, lower=True)[:count]
        value = -scores @ scores / 2 - np.log(np.diag(root)[:count]).sum()
        left = root[count:, count:] @ root[count:, count:].T
        expected = mean[count:] + root[count:, :count] @ scores
        pseudo = self._pseudo = PseudoData.of(expected, left, self._pseudo)
        root[count:, count:] = np.linalg.cholesky(left + np.diag(pseudo.variances))
        inverse = linalg.lapack.dtrtri(root, lower=1)[0]
        precision = inverse.T @ inverse
        weights = precision @ (np.append(np.zeros(count), pseudo.values) - mean)
        change = (np.outer(weights, weights) - precision) / 2
        change = self._data.to_sites(self._data.to_sites(change).T)
        return float(value + pseudo.log_probability), self._gradient(prior, change)

    def _gradient(self, prior: Prior, change: Floats) -> Floats:
        """Return the gradient, given that in the covariances between the sites."""
        reduced, loadings = self._local @ prior.stretch, self._data.sites.loadings
        squares = (reduced**2).sum(axis=1)
        squares = np.maximum(squares[:, None] + squares - 2 * reduced @ reduced.T, 0.0)
        shape, thickness, levels, strains = np.exp(prior.parts[0]), *prior.parts[1:]
        thickness, own = np.exp(thickness), loadings[:, 1:] * np.exp(levels / 2)
        of_shape, of_thickness = change * np.outer(*[loadings[:, 0]] * 2), change * (own @ own.T)
        by_sills, between, by_squares = [], np.zeros_like(change), np.zeros_like(change)
        for length, first, second in zip(prior.ranges, shape, thickness):
            correlations = np.exp(np.maximum(-3 / length**2 * squares, -50.0))
            by_sills.append(
                [
                    first * np.vdot(of_shape, correlations),
                    second * np.vdot(of_thickness, correlations),
                ]
            )
            between += second * correlations
            by_squares -= 3 / length**2 * correlations * (first * of_shape + second * of_thickness)
        by_levels = np.einsum("ij,ij->j", own, change * between @ own)
        by_form = (
            2
            * self._local.T
            @ (by_squares.sum(axis=1)[:, None] * self._local - by_squares @ self._local)
        )
        nudges = 1e-5 * np.eye(len(prior.numbers))[-len(strains) :]
        stretches = (prior.with_numbers(prior.numbers + each).stretch for each in nudges)
        forms = [(each @ each - prior.stretch @ prior.stretch) / 1e-5 for each in stretches]
        return np.concatenate([*np.transpose(by_sills), by_levels, np.tensordot(forms, by_form)])
