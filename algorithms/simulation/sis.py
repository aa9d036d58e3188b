"""Sequential indicator simulation (Alabert 1987), with Soares's (1998) correction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.limits import Limit
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.sequential import Sequencing, SequentialKriging
from gossan.algorithms.simulation.stencils import Resources, Stencil, kriged
from gossan.algorithms.streams import stream

CATEGORIES = Limit("categories", 100, "Choose an array of rock types, or merge some.")
INDICATORS = Limit("indicators", 2_000_000_000, "Use fewer cells or fewer categories.")
_REPAID_OVER = 0.02  # of the chances so far
_LEAST_PLAUSIBLE = 0.1  # of the nodes, which bounds the correction of a rare category
_PLAUSIBLE = 0.1  # a category at least this probable takes the whole correction


@dataclass(frozen=True, eq=False)
class Proportions:
    """The categories' shares before any sample is seen: one row for all, or a row for each."""

    at_samples: Floats
    at_target: Floats

    @classmethod
    def of(cls, at_target: ArrayLike, at_samples: ArrayLike | None = None) -> Proportions:
        """Accept global shares, or local ones at both sets of locations; rows are normalised."""
        rows = [
            np.atleast_2d(np.asarray(each, dtype=np.float64))
            for each in (at_target if at_samples is None else at_samples, at_target)
        ]
        if not all((each >= 0).all() and (each.sum(axis=1) > 0).all() for each in rows):
            raise InputError("Proportions cannot be negative or missing, nor all zero.")
        return cls(*(each / each.sum(axis=1, keepdims=True) for each in rows))


class _State(NamedTuple):
    residuals: Floats  # (categories, samples + nodes): indicators less their proportions
    labels: Integers  # of the nodes
    counts: Floats  # of each category so far
    shifts: Floats  # the correction in force
    sums: Floats  # of each category so far: its chances, their excess, and its plausibility


class SequentialIndicator:
    """Realizations of categories, by simple kriging of their indicators about proportions.

    Parameters
    ----------
    samples
        Their values are (n, categories) indicators; a sample is of its largest.
    variograms
        One for all categories, which then share each solve, or one for each.
    correction
        How much of the gap between a category's goal and its share so far is added to its
        probability; 1 is Soares's method. The gap is measured after each sweep of the path.
    goal
        The proportions to end with. By default they are those that the samples and the
        `proportions` together imply for this target: the mean of the kriged probabilities.
    """

    def __init__(
        self,
        samples: Samples,
        target: TargetLike,
        variograms: Sequence[Variogram],
        proportions: Proportions,
        sequencing: Sequencing | None = None,
        resources: Resources | None = None,
        *,
        correction: float = 1.0,
        goal: ArrayLike | None = None,
    ) -> None:
        target, count = Target.of(target), proportions.at_target.shape[1]
        CATEGORIES.check(count)
        INDICATORS.check(count * target.active_count)
        if len(variograms) not in (1, count):
            raise InputError(f"There are {len(variograms)} variograms for {count} categories.")
        self._labels = samples.values.reshape(-1, count).argmax(axis=1)
        self._residuals = np.eye(count)[self._labels] - proportions.at_samples
        self._priors, self._correction = proportions.at_target, float(correction)
        self._kriging = SequentialKriging(
            replace(samples, values=self._residuals), target, variograms, sequencing, resources
        )
        self.goal = self._expected() if goal is None else Proportions.of(goal).at_target[0]

    def draw(self, realization: int, seed: int, purpose: str = "") -> Integers:
        """Return a label for each location, and `MISSING` where it is masked."""
        kriging, sampled, count = self._kriging, len(self._labels), len(self.goal)
        path, stencils = kriging.walk(realization)
        fixed, nodes = self._labels[kriging.pinning], len(path.numbers)
        state = _State(
            np.zeros((count, sampled + nodes), np.float32),
            np.empty(nodes, np.int32),
            np.bincount(fixed, minlength=count).astype(np.float64),
            np.zeros(count),
            np.zeros((3, count)),
        )
        state.residuals[:, :sampled] = self._residuals.T
        # Fixed locations count towards the goal, but are too clustered to judge the start by.
        remaining = np.maximum(self.goal * (nodes + len(fixed)) - state.counts, 0)
        goal, state.counts[:] = remaining / (remaining.sum() or 1.0), 0
        priors, starts = self._priors_at(path.numbers), np.zeros(nodes + 1, bool)
        starts[path.sweeps[1:]] = True
        draws = stream(seed, "sis", purpose, realization).random(nodes)
        for first, stencil in stencils:
            _draw_nodes(stencil, first, priors, goal, self._correction, starts, draws, state)
        result = np.full(kriging.target.size, MISSING, np.int32)
        result[path.numbers], result[kriging.pinned] = state.labels, fixed
        return result

    def _priors_at(self, numbers: Integers) -> Floats:
        return self._priors if len(self._priors) == 1 else self._priors[numbers]

    def _expected(self) -> Floats:
        numbers, residuals, _ = self._kriging.sample_of_estimates()
        shares = np.maximum((self._priors_at(numbers) + residuals).mean(axis=0), 1e-12)
        return np.asarray(shares / shares.sum())


@kernel
def _draw_nodes(
    stencil: Stencil,
    first: int,
    priors: Floats,
    goal: Floats,
    correction: float,
    starts_sweep: np.ndarray,
    draws: Floats,
    state: _State,
) -> None:
    residuals, labels, counts, shifts, sums = state
    count, sampled = len(goal), residuals.shape[1] - len(labels)
    chances = np.empty(count)
    for row in range(len(stencil.deviations)):
        node = first + row
        prior = min(node, len(priors) - 1)
        if starts_sweep[node]:
            for label in range(count):
                # Or a category would be cut back where it thrives, but not helped where it fails.
                plausible = max(sums[2, label] / node, _LEAST_PLAUSIBLE)
                shifts[label] = correction * (goal[label] - counts[label] / node) / plausible
        for label in range(count):
            model = min(label, len(stencil.weights) - 1)
            chances[label] = priors[prior, label] + kriged(stencil, model, row, residuals[label])
        _clip(chances, sums[0], sums[1])
        for label in range(count):
            sums[2, label] += _plausibility(chances[label], goal[label])
        chosen = choose(chances, shifts, goal, draws[node])
        labels[node] = chosen
        counts[chosen] += 1
        for label in range(count):
            residuals[label, sampled + node] = (label == chosen) - priors[prior, label]


@inline
def _plausibility(chance: float, goal: float) -> float:
    return min(chance / min(_PLAUSIBLE, goal + 1e-9), 1.0)


@inline
def _clip(chances: Floats, given: Floats, excess: Floats) -> None:
    """Make kriged values probabilities, without adding to any category in the long run.

    Raising negative values to zero favours the rare categories. What each has gained so is taken
    back from its next probabilities, in proportion.
    """
    total = 0.0
    for label in range(len(chances)):
        factor = max(1 - excess[label] / (0.1 + _REPAID_OVER * given[label]), 0.01)
        excess[label] -= chances[label]
        chances[label] = max(chances[label], 0.0) * factor
        total += chances[label]
    for label in range(len(chances)):
        chances[label] = chances[label] / total if total else 1 / len(chances)
        given[label] += chances[label]
        excess[label] += chances[label]


@inline
def choose(chances: Floats, shifts: Floats, goal: Floats, draw: float) -> int:
    """Correct kriged probabilities in place, and return the category that a uniform draw picks.

    A category that kriging all but rules out gets less of its shift, or the correction would
    scatter single cells of it through rock that is certain.
    """
    best, total, corrected = 0, 0.0, 0.0
    for label in range(len(chances)):
        best = label if chances[label] > chances[best] else best
        total += max(chances[label], 0.0)
    if total <= 0.0:
        return best
    for label in range(len(chances)):
        chance = max(chances[label], 0.0) / total
        chances[label] = max(chance + _plausibility(chance, goal[label]) * shifts[label], 0.0)
        corrected += chances[label]
    rest = draw * corrected
    for label in range(len(chances)):
        rest -= chances[label]
        if rest < 0.0:
            return label
    return best
