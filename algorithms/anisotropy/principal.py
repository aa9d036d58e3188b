"""Eigenvalues and axes of millions of symmetric 3 by 3 tensors, by Jacobi's rotations."""

from __future__ import annotations

import math

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.threads import chunks, run_tasks

# A tensor is stored as its six distinct entries, which are at these rows and columns.
ROWS, COLUMNS = (0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)
_TASK = 100_000
_MOST_SWEEPS = 12


def outer(vectors: Floats) -> Floats:
    """Return the (..., 6) products of (..., 3) vectors with themselves, which have no sign."""
    return vectors[..., ROWS] * vectors[..., COLUMNS]


def principal_axes(tensors: Floats) -> tuple[Floats, Floats]:
    """Return the ascending eigenvalues of (n, 6) tensors, and their unit eigenvectors as rows.

    The vectors' signs are arbitrary: see `frames.oriented`. A tensor with a NaN gives NaN.
    """
    values, axes = np.empty((len(tensors), 3)), np.empty((len(tensors), 3, 3))

    def decompose(rows: slice) -> None:
        _decompose(np.array(tensors[rows], np.float64, order="C"), values[rows], axes[rows])

    run_tasks(decompose, chunks(len(tensors), _TASK))
    return values, axes


@inline
def _rotate(matrix: Floats, vectors: Floats, first: int, second: int) -> None:
    """Turn two axes so that the entry between them vanishes."""
    entry, third = matrix[first, second], 3 - first - second
    if entry == 0.0:
        return
    gap = (matrix[second, second] - matrix[first, first]) / (2.0 * entry)
    tangent = math.copysign(1.0, gap) / (abs(gap) + math.sqrt(gap * gap + 1.0))
    cosine = 1.0 / math.sqrt(tangent * tangent + 1.0)
    sine = tangent * cosine
    matrix[first, first] -= tangent * entry
    matrix[second, second] += tangent * entry
    matrix[first, second] = matrix[second, first] = 0.0
    left, right = matrix[third, first], matrix[third, second]
    matrix[third, first] = matrix[first, third] = cosine * left - sine * right
    matrix[third, second] = matrix[second, third] = sine * left + cosine * right
    for column in range(3):
        left, right = vectors[first, column], vectors[second, column]
        vectors[first, column] = cosine * left - sine * right
        vectors[second, column] = sine * left + cosine * right


@kernel
def _decompose(tensors: Floats, values: Floats, axes: Floats) -> None:
    matrix, vectors = np.empty((3, 3)), np.empty((3, 3))
    for index in range(len(tensors)):
        size = 0.0
        for entry in range(6):
            row, column = ROWS[entry], COLUMNS[entry]
            matrix[row, column] = matrix[column, row] = tensors[index, entry]
            vectors[row, column] = vectors[column, row] = 1.0 if row == column else 0.0
            size += abs(tensors[index, entry])
        if not math.isfinite(size):
            values[index], axes[index] = np.nan, np.nan
            continue
        for _ in range(_MOST_SWEEPS):
            if abs(matrix[0, 1]) + abs(matrix[0, 2]) + abs(matrix[1, 2]) <= 1e-16 * size:
                break
            _rotate(matrix, vectors, 0, 1)
            _rotate(matrix, vectors, 0, 2)
            _rotate(matrix, vectors, 1, 2)
        for row in range(3):
            value, place = matrix[row, row], 0
            for other in range(3):
                rival = matrix[other, other]
                place += rival < value or (rival == value and other < row)
            values[index, place] = value
            for column in range(3):
                axes[index, place, column] = vectors[row, column]
