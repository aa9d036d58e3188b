"""Quantiles at each location, in one pass and in fixed memory: exact from a file, or bounded."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import IO, Callable

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.ensembles.moments import CHUNK, as_realization
from gossan.algorithms.limits import Limit
from gossan.algorithms.threads import chunks, run_tasks

FEWEST_KEPT = 24
_COUNTED = Limit("realizations counted for percentiles", 65_535, "Ask for no percentiles.")


def affordable(size: int, realizations: int, megabytes: float) -> int:
    """Return how many values each of `size` locations may keep."""
    room = megabytes * 2**20 / max(size, 1)
    if 4 * realizations <= room:
        return realizations
    return min(realizations, max(FEWEST_KEPT, int(room / 6)))  # a value, and the count beside it


class _Extremes:
    """The least and the most at each location, which single precision must not blur."""

    def __init__(self, size: int) -> None:
        self._least, self._most = np.full(size, np.nan), np.full(size, np.nan)

    def _widen(self, part: slice, values: Floats) -> None:
        np.fmin(self._least[part], values, out=self._least[part])
        np.fmax(self._most[part], values, out=self._most[part])

    def _read_parts(
        self,
        percents: Sequence[float],
        parts: Sequence[slice],
        stored: Callable[[slice], tuple[Array, Array]],
    ) -> tuple[list[Floats], Floats]:
        results = [np.empty(len(self._least)) for _ in percents]
        error = np.where(np.isnan(self._least), np.nan, 0.0)

        def read(part: slice) -> None:
            known = *stored(part), self._least[part], self._most[part]
            for percent, result in zip(percents, results):
                _read(*known, percent / 100, result[part], error[part])

        run_tasks(read, parts)
        return results, error


class FiledQuantiles(_Extremes):
    """NumPy's percentiles of any number of arrays, which wait in a `file` in single precision."""

    def __init__(self, size: int, file: IO[bytes]) -> None:
        super().__init__(size)
        self._file, self._lock, self._added = file, threading.Lock(), 0

    def add(self, values: ArrayLike) -> None:
        """Take in one realization."""
        realization = as_realization(values, len(self._least))
        self._widen(slice(None), realization)
        self._file.write(realization.astype(np.float32).data)
        self._added += 1

    def at(self, percents: Sequence[float]) -> tuple[list[Floats], Floats]:
        """Return an array for each percentile, and their error of zero."""
        parts = chunks(len(self._least), max(1, 2 * CHUNK // max(self._added, 1)))
        return self._read_parts(percents, parts, self._sorted)

    def _sorted(self, part: slice) -> tuple[Array, Array]:
        values = np.empty((part.stop - part.start, self._added), np.float32)
        with self._lock:
            for step in range(self._added):
                self._file.seek(4 * (step * len(self._least) + part.start))
                values[:, step] = np.frombuffer(self._file.read(4 * len(values)), np.float32)
        values.sort(axis=1)
        return values, np.empty((len(values), 0), np.uint16)


class Quantiles(_Extremes):
    """Percentiles over `realizations` arrays, of which `kept` are stored in single precision.

    Later values are only counted, in the gaps between those. The rank of every kept value is
    therefore known exactly; a quantile is interpolated between the two that bracket it, and cannot
    be wrong by more than its distance from the farther one. If all are kept the result is NumPy's.
    NaN counts for nothing.
    """

    def __init__(self, size: int, realizations: int, kept: int) -> None:
        _COUNTED.check(realizations - kept)
        super().__init__(size)
        self._kept = np.full((size, kept), np.nan, np.float32)
        self._gaps = np.zeros((size, kept + 1 if realizations > kept else 0), np.uint16)
        self._parts = chunks(size, max(1, 8 * CHUNK // kept))
        self._room, self._added = realizations, 0

    def add(self, values: ArrayLike) -> None:
        """Take in one realization."""
        if self._added == self._room:
            raise ValueError(f"There is room for {self._room} realizations.")
        realization = as_realization(values, len(self._kept))
        run_tasks(lambda part: self._add(part, realization[part]), self._parts)
        self._added += 1

    def _add(self, part: slice, values: Floats) -> None:
        kept = self._kept[part]
        self._widen(part, values)
        if self._added >= kept.shape[1]:
            _count(values, kept, self._gaps[part])
            return
        kept[:, self._added] = values
        if self._added == kept.shape[1] - 1:
            kept.sort(axis=1)

    def at(self, percents: Sequence[float]) -> tuple[list[Floats], Floats]:
        """Return an array for each percentile, and the most by which any of them may be wrong."""
        return self._read_parts(percents, self._parts, self._sorted)

    def _sorted(self, part: slice) -> tuple[Array, Array]:
        if self._added < self._kept.shape[1]:
            self._kept[part].sort(axis=1)
        return self._kept[part], self._gaps[part]


@kernel
def _count(values: Floats, kept: Array, gaps: Array) -> None:
    for cell in range(len(values)):
        value = np.float32(values[cell])
        if not np.isnan(value):
            gap = 0
            for slot in range(kept.shape[1]):
                gap += kept[cell, slot] < value
            if gap + 1 < kept.shape[1] and kept[cell, gap + 1] == value:
                gap += 1  # between two equal values a tie costs no accuracy
            gaps[cell, gap] += 1


@inline
def _ordered(
    kept: Array, gaps: Array, least: float, most: float, last: int, rank: int
) -> tuple[float, float]:
    """Return the value with this rank, from 0 to `last`, and a bound on its error."""
    low, low_rank, high, high_rank, passed = least, 0, most, last, 0
    for slot in range(len(kept)):
        if np.isnan(kept[slot]):
            break
        if len(gaps):
            passed += gaps[slot]
        value = min(max(np.float64(kept[slot]), least), most)
        if slot + passed > rank:
            high, high_rank = value, slot + passed
            break
        low, low_rank = value, slot + passed
    if rank == low_rank:
        return low, 0.0
    if rank == high_rank:
        return high, 0.0
    value = low + (high - low) * (rank - low_rank) / (high_rank - low_rank)
    return value, max(value - low, high - value)


@kernel
def _read(
    kept: Array,
    gaps: Array,
    least: Floats,
    most: Floats,
    share: float,
    result: Floats,
    error: Floats,
) -> None:
    for cell in range(len(kept)):
        last = -1
        for value in kept[cell]:
            last += not np.isnan(value)
        for count in gaps[cell]:
            last += count
        if last < 0:
            result[cell] = np.nan
            continue
        rank = int(share * last)
        weight = share * last - rank
        stored = kept[cell], gaps[cell], least[cell], most[cell], last
        below, below_error = _ordered(*stored, rank)
        above, above_error = _ordered(*stored, min(rank + 1, last))
        result[cell] = below + weight * (above - below)
        error[cell] = max(error[cell], below_error + weight * (above_error - below_error))
