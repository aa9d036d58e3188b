"""The normal-score transform and its inverse (Deutsch and Journel 1998)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree
from scipy.special import ndtr, ndtri

from gossan.algorithms.arrays import Floats, Integers, as_points, as_values
from gossan.algorithms.compiled import kernel
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.preparation.weights import midpoint_probabilities, usable_weights
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import chunks, run_tasks

TIES = ("Random", "Local Mean", "Shared")
_LEAST_WEIGHT = 1e-6  # of the mean weight, so that a weightless sample has a finite score
_TAIL_STEPS = np.linspace(0.0, 2.0, 65)[1:] ** 2  # scores past the last sample's
_LOCAL_NEIGHBORS = 9
_BUCKETS_PER_ROW = 4
_TASK, _QUERIES = 250_000, 20_000


@dataclass(frozen=True, eq=False)
class ScoreTable:
    """Values against their normal scores: straight between rows, and level past the ends.

    The scores rise strictly. A value that many samples share has two rows, for its lowest and
    highest score.
    """

    values: Floats
    scores: Floats

    def back(self, scores: ArrayLike, *, overwrite: bool = False) -> Floats:
        """Return the values of scores of any shape, perhaps in their memory; NaN stays NaN."""
        flat = np.require(scores, np.float64, ["C", "W"]).reshape(-1)
        values, table = flat if overwrite else np.empty(len(flat)), self._packed

        def look_up(part: slice) -> None:
            _look_up(*table, flat[part], values[part])

        run_tasks(look_up, chunks(len(flat), _TASK))
        return values.reshape(np.shape(scores))

    def forward(self, values: ArrayLike) -> Floats:
        """Return the scores of values. A shared value takes the middle of its probability."""
        within = np.clip(np.asarray(values, dtype=np.float64), self.values[0], self.values[-1])
        highest = np.interp(within, self.values, self.scores)
        lowest = np.interp(-within, -self.values[::-1], self.scores[::-1])
        middle = ndtri((ndtr(lowest) + ndtr(highest)) / 2)
        return np.where(np.isnan(within), np.nan, np.clip(middle, lowest, highest))

    @cached_property
    def _packed(self) -> tuple[Floats, Floats, Integers]:
        """The columns, and the row at which each of many equal steps of score starts."""
        scores, values = np.array([self.scores, self.values], dtype=np.float64)
        steps = np.linspace(scores[0], scores[-1], _BUCKETS_PER_ROW * len(scores) + 1)
        return scores, values, np.maximum(np.searchsorted(scores, steps) - 1, 0).astype(np.int32)


@dataclass(frozen=True, eq=False)
class NormalScores:
    """The score of each sample, NaN where it has no value, and the table to go back by."""

    scores: Floats
    table: ScoreTable


def normal_scores(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    ties: str = "Random",
    seed: int = 0,
    points: ArrayLike | None = None,
    lowest: float | None = None,
    highest: float | None = None,
) -> NormalScores:
    """Give each value the standard normal quantile at the middle of its cumulative weight.

    Parameters
    ----------
    ties
        How equal values are ranked: at "Random"; by the "Local Mean" around their `points`
        (Verly 1984), which adds less noise; or not at all, with one "Shared" score.
    lowest, highest
        Limits beyond the data, to which the table's tails run linearly in probability. Without
        them the back-transform stays within the data.

    Examples
    --------
    >>> normal_scores([30, 10, 40, 20]).scores.round(4).tolist()
    [0.3186, -1.1503, 1.1503, -0.3186]
    """
    if ties not in TIES:
        raise InputError(f"Ties must be one of {', '.join(TIES)}; not '{ties}'.")
    values = np.asarray(values, dtype=np.float64)
    weights, scores = usable_weights(values, weights), np.full(len(values), np.nan)
    rows = np.flatnonzero(np.isfinite(values))
    keys = [stream(seed, "ties").random(len(rows)), values[rows]]
    if ties == "Local Mean":
        if points is None:
            raise InputError("Ranking ties by their local mean needs the samples' points.")
        located = as_values(as_points(points), len(values), "points")[rows]
        keys.insert(1, _local_means(located, values[rows]))
    rows = rows[np.lexsort(keys)]
    ranked, masses = values[rows], np.maximum(weights[rows], _LEAST_WEIGHT * weights[rows].mean())
    changes = np.diff(ranked) > 0
    first, last = np.r_[True, changes], np.r_[changes, True]
    scores[rows] = ndtri(midpoint_probabilities(masses))
    table = ScoreTable(ranked[first | last], scores[rows][first | last])
    if ties == "Shared":
        runs = np.cumsum(first) - 1
        shared = ndtri(midpoint_probabilities(np.bincount(runs, masses)))
        # Rounding must not carry a score out of its value's rows of the table.
        scores[rows] = np.clip(shared, scores[rows][first], scores[rows][last])[runs]
    return NormalScores(scores, _with_tails(table, lowest, highest))


def _local_means(points: Floats, values: Floats) -> Floats:
    points, count = LocalOrigin.of(points).shift(points), min(_LOCAL_NEIGHBORS, len(points))
    tree = cKDTree(points)

    def means(part: slice) -> Floats:
        return np.asarray(values[tree.query(points[part], k=range(1, count + 1))[1]].mean(axis=1))

    return np.concatenate(run_tasks(means, chunks(len(points), _QUERIES)))


def _with_tails(table: ScoreTable, lowest: float | None, highest: float | None) -> ScoreTable:
    least, most = table.values[0], table.values[-1]
    lowest, highest = least if lowest is None else lowest, most if highest is None else highest
    if not lowest <= least <= most <= highest:
        raise InputError(
            f"The tails' limits, {lowest:g} and {highest:g}, must enclose the data, which run "
            f"from {least:g} to {most:g}."
        )
    below = table.scores[0] - _TAIL_STEPS[::-1] if lowest < least else np.empty(0)
    above = table.scores[-1] + _TAIL_STEPS if highest > most else np.empty(0)
    lower = lowest + (least - lowest) * ndtr(below) / ndtr(table.scores[0])
    upper = highest - (highest - most) * ndtr(-above) / ndtr(-table.scores[-1])
    return ScoreTable(np.r_[lower, table.values, upper], np.r_[below, table.scores, above])


@kernel
def _look_up(
    scores: Floats, values: Floats, starts: Integers, wanted: Floats, found: Floats
) -> None:
    per_score = (len(starts) - 1) / (scores[-1] - scores[0])
    for index in range(len(wanted)):
        score = wanted[index]
        if scores[0] < score < scores[-1]:
            row = starts[int((score - scores[0]) * per_score)]
            while scores[row + 1] <= score:
                row += 1
            fraction = max(score - scores[row], 0.0) / (scores[row + 1] - scores[row])
            found[index] = values[row] + fraction * (values[row + 1] - values[row])
        elif score <= scores[0]:
            found[index] = values[0]
        elif score >= scores[-1]:
            found[index] = values[-1]
        else:
            found[index] = np.nan
