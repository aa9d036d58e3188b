"""Measures of spatial continuity, from sums over the pairs in each class of lag."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Booleans, Floats, Integers, as_values
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.errors import InputError

MEASURES = ("Variogram", "Covariance", "Correlogram", "Madogram", "Cross Variogram")
VARIOGRAM, COVARIANCE, CORRELOGRAM, MADOGRAM, CROSS_VARIOGRAM = range(len(MEASURES))
BIGAUSSIAN_RATIO = np.pi**-0.5
# The sums that are kept for each class.
SUMS = 7
PAIRS, LENGTH, TERM, TAIL, HEAD, TAIL_SQUARED, HEAD_SQUARED = range(SUMS)


@dataclass(frozen=True, eq=False)
class Experimental:
    """The mean length, the measure and the number of pairs of each class; NaN where it has none.

    Each is (directions, lags), or for a map has the shape of its grid.
    """

    distances: Floats
    values: Floats
    pairs: Integers


@dataclass(frozen=True, eq=False)
class Variables:
    """Columns centred on their means, which keeps sums of products exact, and their measure."""

    measure: int
    columns: Floats
    known: Booleans

    @classmethod
    def of(cls, values: ArrayLike, count: int, measure: str) -> Variables:
        """Check (n,) or (n, columns) values against a measure. A sample needs every column."""
        if measure not in MEASURES:
            raise InputError(f"The measure must be one of {', '.join(MEASURES)}; not '{measure}'.")
        columns = as_values(values, count)
        columns = columns[:, None] if columns.ndim == 1 else columns
        wanted = {"Variogram": columns.shape[1], "Cross Variogram": 2}.get(measure, 1)
        if columns.shape[1] != wanted:
            raise InputError(
                f"A {measure.lower()} takes {wanted} column(s) of values, not {columns.shape[1]}. "
                "Of categories, choose one."
            )
        known = np.asarray(np.isfinite(columns).all(axis=1))
        if known.sum() < 2:
            raise InputError(f"{known.sum()} samples have a value, and a pair needs two.")
        return cls(MEASURES.index(measure), columns - columns[known].mean(axis=0), known)

    @property
    def plateau(self) -> float:
        """The level that the measure takes between independent samples."""
        columns = self.columns[self.known]
        if self.measure == VARIOGRAM:
            return float(columns.var(axis=0).sum())
        if self.measure == CROSS_VARIOGRAM:
            return float(columns.prod(axis=1).mean())
        if self.measure == MADOGRAM:
            count = len(columns)
            return float(np.sort(columns[:, 0]) @ np.arange(1 - count, count, 2) / count**2)
        return 0.0

    def sums_of(self, tails: Floats, heads: Floats, length: float) -> Floats:
        """Return the sums over (pairs, columns) values that are all one length apart."""
        sums = np.zeros(SUMS)
        sums[PAIRS], sums[LENGTH] = len(tails), len(tails) * length
        if self.measure in (COVARIANCE, CORRELOGRAM):
            tail, head = tails[:, 0], heads[:, 0]
            sums[TERM], sums[TAIL], sums[HEAD] = tail @ head, tail.sum(), head.sum()
            sums[TAIL_SQUARED], sums[HEAD_SQUARED] = tail @ tail, head @ head
        elif self.measure == CROSS_VARIOGRAM:
            sums[TERM] = (heads - tails).prod(axis=1).sum()
        else:
            sums[TERM] = (np.abs(heads - tails) ** (1 if self.measure == MADOGRAM else 2)).sum()
        return sums

    def experimental(self, sums: Floats) -> Experimental:
        """Turn (..., SUMS) sums into the measure."""
        with np.errstate(invalid="ignore", divide="ignore"):
            means = np.moveaxis(sums / sums[..., [PAIRS]], -1, 0)
            values = means[TERM] / 2
            if self.measure in (COVARIANCE, CORRELOGRAM):
                values = means[TERM] - means[TAIL] * means[HEAD]
            if self.measure == CORRELOGRAM:
                squares = means[[TAIL_SQUARED, HEAD_SQUARED]]
                variances = squares - means[[TAIL, HEAD]] ** 2
                varies = (variances > 1e-12 * squares).all(axis=0)
                values = np.where(varies, values / np.sqrt(variances.prod(axis=0)), np.nan)
        return Experimental(means[LENGTH], values, np.ceil(sums[..., PAIRS]).astype(np.int64))


def madogram_ratio(madogram: ArrayLike, variogram: ArrayLike) -> Floats:
    """Return the madogram over the root of the variogram: `BIGAUSSIAN_RATIO` for normal pairs.

    >>> float(madogram_ratio(0.34449, 0.46583).round(3))
    0.505
    """
    roots = np.sqrt(np.asarray(variogram, dtype=np.float64))
    return np.asarray(madogram) / np.where(roots > 0, roots, np.nan)


def reversed_pairs(sums: Floats) -> Floats:
    """Return the sums with the tail and the head of every pair swapped."""
    return sums[..., [PAIRS, LENGTH, TERM, HEAD, TAIL, HEAD_SQUARED, TAIL_SQUARED]]


@kernel
def add_pairs(sums: Floats, measure: int, columns: Floats, runs: Integers, found: Floats) -> None:
    """Add pairs to the sums of their slots, each run being one tail with consecutive heads.

    A run is (tail, first head, last head + 1, position of the first in `found`). The rows of
    `found` are each pair's slot, negative for none; its length; and its sense, negative if the
    head is really the tail.
    """
    for run in range(len(runs)):
        tail, shift = np.uint64(runs[run, 0]), np.uint64(runs[run, 3] - runs[run, 1])
        heads, first = range(np.uint64(runs[run, 1]), np.uint64(runs[run, 2])), columns[tail, 0]
        if measure == VARIOGRAM and columns.shape[1] == 1:
            # Heads in a row mostly share a slot, so their sums wait in registers.
            last, pairs, length, term = -1.0, 0.0, 0.0, 0.0
            for head in heads:
                if found[0, head + shift] != last:
                    _add(sums, last, pairs, length, term)
                    last, pairs, length, term = found[0, head + shift], 0.0, 0.0, 0.0
                pairs, length = pairs + 1.0, length + found[1, head + shift]
                term += (columns[head, 0] - first) ** 2
            _add(sums, last, pairs, length, term)
            continue
        for head in heads:
            slot, second, term = found[0, head + shift], columns[head, 0], 0.0
            if slot < 0.0:
                continue
            if measure == VARIOGRAM:
                for column in range(columns.shape[1]):
                    term += (columns[head, column] - columns[tail, column]) ** 2
            elif measure == MADOGRAM:
                term = abs(second - first)
            elif measure == CROSS_VARIOGRAM:
                term = (second - first) * (columns[head, 1] - columns[tail, 1])
            else:
                start, end = (second, first) if found[2, head + shift] < 0.0 else (first, second)
                term, row = start * end, np.uint32(slot)
                sums[row, TAIL] += start
                sums[row, HEAD] += end
                sums[row, TAIL_SQUARED] += start * start
                sums[row, HEAD_SQUARED] += end * end
            _add(sums, slot, 1.0, found[1, head + shift], term)


@inline
def _add(sums: Floats, slot: float, pairs: float, length: float, term: float) -> None:
    if slot >= 0.0:
        sums[np.uint32(slot), PAIRS] += pairs
        sums[np.uint32(slot), LENGTH] += length
        sums[np.uint32(slot), TERM] += term
