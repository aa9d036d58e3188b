"""Solving kriging systems, eight side by side.

A system is stored as the lower triangle of one symmetric matrix: the rows of the samples, then
those of the drift terms, then the right-hand side with the target's variance on the diagonal.
One LDL' factorization of it leaves the kriging variance in that last pivot, and a single back
substitution gives the weights and the Lagrange multipliers.
"""

from __future__ import annotations

from gossan.algorithms.arrays import Floats
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.lanes import WIDTH, if_less, load, store

SPARE_ROWS = 3  # rows are taken four at a time, and may run past the last
_LEAST_PIVOT = 1e-12  # of a unit sill

Solutions = tuple[Floats, Floats, Floats]  # weights, variance and Lagrange multiplier per target


@kernel
def eliminate(matrix: Floats, size: int, scratch: Floats) -> None:
    """Solve `size` equations, whose right-hand side is row `size` of `matrix`.

    The solution replaces the right-hand side, and the kriging variance the diagonal after it.
    An equation that repeats earlier ones, as a coincident sample's does, or that is all zeros,
    gets weight zero. `scratch` is a workspace of two rows as long as the matrix's.
    """
    inverse, scaled = 0, 1
    for column in range(size + 1):
        for inner in range(column):
            multiplier = load(matrix, (column, inner)) * load(scratch, (inverse, inner))
            store(scratch, (scaled, inner), multiplier)
        # Four independent sums keep the processor's multiply-add units busy.
        for row in range(column, size + 1, 4):
            first, second = load(matrix, (row, column)), load(matrix, (row + 1, column))
            third, fourth = load(matrix, (row + 2, column)), load(matrix, (row + 3, column))
            for inner in range(column):
                multiplier = load(scratch, (scaled, inner))
                first -= load(matrix, (row, inner)) * multiplier
                second -= load(matrix, (row + 1, inner)) * multiplier
                third -= load(matrix, (row + 2, inner)) * multiplier
                fourth -= load(matrix, (row + 3, inner)) * multiplier
            store(matrix, (row, column), first)
            store(matrix, (row + 1, column), second)
            store(matrix, (row + 2, column), third)
            store(matrix, (row + 3, column), fourth)
        pivot = load(matrix, (column, column))
        reciprocal = if_less(pivot * pivot, _LEAST_PIVOT * _LEAST_PIVOT, 0.0, 1.0 / pivot)
        store(scratch, (inverse, column), reciprocal)

    for row in range(size - 1, -1, -1):
        weight = load(matrix, (size, row)) * load(scratch, (inverse, row))
        store(matrix, (size, row), weight)
        for column in range(row):
            rest = load(matrix, (size, column)) - load(matrix, (row, column)) * weight
            store(matrix, (size, column), rest)
    for row in range(size + 1, size + 1 + SPARE_ROWS):
        matrix[row] = 0.0


@inline
def read_solutions(matrix: Floats, size: int, last: int, first: int, solutions: Solutions) -> None:
    """Copy eight eliminated systems of `size` samples to the targets from number `first`."""
    weights, variance, lagrange = solutions
    for lane in range(min(WIDTH, len(variance) - first)):
        for slot in range(size):
            weights[first + lane, slot] = matrix[last, slot, lane]
        variance[first + lane] = max(matrix[last, last, lane], 0.0)
        if last > size:
            lagrange[first + lane] = matrix[last, size, lane]
