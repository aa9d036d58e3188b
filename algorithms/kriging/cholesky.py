"""Cholesky's factorization of one large matrix, at the speed of a tuned BLAS and without one.

The numpy and scipy in Kitware's ParaView have only the reference BLAS, which is many times slower.
The rows of the factor are stored eight side by side, in strips that end at the diagonal. A
right-hand side is such a strip too, so one forward substitution both factorizes and solves. Each
number is summed in an order that the size of the matrix alone decides.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Callable

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.lanes import WIDTH, load, store, workspace
from gossan.algorithms.threads import chunks, run_tasks

# A panel of the factor, this many strips by this many columns, stays in the second-level cache
# while the same columns of one right-hand side stay in the first.
_PANEL, _DEPTH = 12, 256
_STRIPS_PER_TASK = 32


class Cholesky:
    """The lower factor L of a positive definite matrix LL' of `size` rows.

    `fill(rows, strip)` must put those rows of the matrix in the lanes of `strip`, which is
    (rows.stop, WIDTH). Raises `LinAlgError` if the matrix is not positive definite.
    """

    def __init__(self, size: int, fill: Callable[[slice, Floats], None]) -> None:
        self._size, self._fill = size, fill
        self._rows = chunks(size, WIDTH)
        numbers = np.arange(len(self._rows) + 1, dtype=np.int64)  # 32 bits by default on Windows
        self._starts = WIDTH * numbers * (numbers + 1) // 2
        self._factor = workspace(1, self._starts[-1])[0]
        count, factor, starts = len(self._rows), self._factor, self._starts
        with feedback.stage(0.0, 0.1):
            run_tasks(self._fill_strips, chunks(count, _STRIPS_PER_TASK))
        with feedback.stage(0.1, 1.0):
            for panel in feedback.stages(chunks(count, _PANEL)):
                if not _factorize_corner(factor, panel.start, panel.stop):
                    raise np.linalg.LinAlgError("The matrix is not positive definite.")
                below = starts[panel.stop : count]
                run_tasks(
                    partial(_substitute, factor, panel.start, panel.stop, factor),
                    [below[part] for part in chunks(len(below), _STRIPS_PER_TASK)],
                )

    @classmethod
    def of(cls, matrix: Floats) -> Cholesky:
        """Return the factor of a matrix that is held whole."""

        def fill(rows: slice, strip: Floats) -> None:
            strip[:, : rows.stop - rows.start] = matrix[: rows.stop, rows]

        return cls(len(matrix), fill)

    def right_sides(self, count: int) -> Floats:
        """Return zeros for `count` right-hand sides, as (strips, rows, WIDTH), with spare rows."""
        return workspace(-(-count // WIDTH), len(self._rows) * WIDTH)

    def reduce(self, sides: Floats) -> None:
        """Multiply `right_sides` by the inverse of L, in place. Threads may call this at once."""
        flat = sides.reshape(-1, WIDTH)
        starts = np.arange(len(sides), dtype=np.int64) * sides.shape[1]
        for part in chunks(len(sides), _STRIPS_PER_TASK):
            for panel in chunks(len(self._rows), _PANEL):
                _substitute(self._factor, panel.start, panel.stop, flat, starts[part])

    def solve(self, columns: Floats) -> Floats:
        """Return the inverse of the matrix times (size, n) columns."""
        count = columns.shape[1]
        sides, (strips, lanes) = self.right_sides(count), np.divmod(np.arange(count), WIDTH)
        sides[strips, : self._size, lanes] = columns.T
        self.reduce(sides)
        for side in sides:
            _substitute_back(self._factor, side)
        return sides[strips, : self._size, lanes].T

    def _fill_strips(self, numbers: slice) -> None:
        for start, rows in zip(self._starts[numbers], self._rows[numbers]):
            strip = self._factor[start : start + rows.start + WIDTH]
            self._fill(rows, strip[: rows.stop])
            for lane in range(rows.stop - rows.start, WIDTH):  # a spare row is the identity's
                strip[:, lane] = 0.0
                strip[rows.start + lane, lane] = 1.0


@inline
def _strip(factor: Floats, number: int) -> Floats:
    start = WIDTH * number * (number + 1) // 2
    return factor[start : start + WIDTH * (number + 1)]


@inline
def _subtract(strip: Floats, row: int, side: Floats, begin: int, end: int) -> None:
    """Take from eight rows of `side` the products with its solved rows `begin` to `end`."""
    # Four sums at a time keep the multiply-add units busy, and fit in the registers.
    for lane in range(0, WIDTH, 4):
        at = row + lane
        first, second = load(side, (at,)), load(side, (at + 1,))
        third, fourth = load(side, (at + 2,)), load(side, (at + 3,))
        one, two = np.uint64(lane), np.uint64(lane + 1)
        three, four = np.uint64(lane + 2), np.uint64(lane + 3)
        for column in range(np.uint64(begin), np.uint64(end)):
            solved = load(side, (column,))
            first -= strip[column, one] * solved
            second -= strip[column, two] * solved
            third -= strip[column, three] * solved
            fourth -= strip[column, four] * solved
        store(side, (at,), first)
        store(side, (at + 1,), second)
        store(side, (at + 2,), third)
        store(side, (at + 3,), fourth)


@kernel
def _substitute(factor: Floats, first: int, last: int, sides: Floats, starts: Integers) -> None:
    """Solve, in the sides at `starts`, the rows of strips `first` to `last`; earlier ones are."""
    done = first * WIDTH
    for begin in range(0, done, _DEPTH):
        for start in starts:
            side = sides[start:]
            for number in range(first, last):
                end = min(begin + _DEPTH, done)
                _subtract(_strip(factor, number), number * WIDTH, side, begin, end)
    for start in starts:
        side = sides[start:]
        for number in range(first, last):
            strip, row = _strip(factor, number), number * WIDTH
            _subtract(strip, row, side, done, row)
            for lane in range(WIDTH):
                rest = load(side, (row + lane,))
                for column in range(row, row + lane):
                    rest -= strip[column, lane] * load(side, (column,))
                store(side, (row + lane,), rest * (1.0 / strip[row + lane, lane]))


@kernel
def _factorize_corner(factor: Floats, first: int, last: int) -> bool:
    """Finish the strips `first` to `last`, and return whether every pivot is positive."""
    for number in range(first, last):
        strip, row = _strip(factor, number), number * WIDTH
        _substitute(factor, first, number, strip, np.zeros(1, np.int64))
        _subtract(strip, row, strip, 0, row)
        for lane in range(WIDTH):
            rest = load(strip, (row + lane,))
            for column in range(row, row + lane):
                rest -= strip[column, lane] * load(strip, (column,))
            store(strip, (row + lane,), rest)
            if not strip[row + lane, lane] > 0.0:
                return False
            store(strip, (row + lane,), rest / math.sqrt(strip[row + lane, lane]))
    return True


@kernel
def _substitute_back(factor: Floats, side: Floats) -> None:
    for row in range(len(side) - 1, -1, -1):
        strip, lane = _strip(factor, row // WIDTH), row % WIDTH
        solved = load(side, (row,)) / strip[row, lane]
        store(side, (row,), solved)
        for column in range(row):
            store(side, (column,), load(side, (column,)) - strip[column, lane] * solved)
