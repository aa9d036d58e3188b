import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.kriging.cholesky import Cholesky


def factorized(matrix):
    def fill(rows, strip):
        strip[:, : rows.stop - rows.start] = matrix[: rows.stop, rows]

    return Cholesky(len(matrix), fill)


def system(size):
    random = np.random.default_rng(size)
    places = random.uniform(0, 50, size)
    matrix = np.exp(-np.abs(places - places[:, None]) / 20) + 0.1 * np.eye(size)
    return matrix, random.normal(size=(size, 11))


@pytest.mark.parametrize("size", [1, 7, 8, 9, 96, 97, 701])
def test_solves_as_lapack_does(size):
    matrix, columns = system(size)
    assert_allclose(factorized(matrix).solve(columns), np.linalg.solve(matrix, columns), atol=1e-9)


def test_no_bit_depends_on_the_threads_or_on_the_other_columns(monkeypatch):
    (matrix, columns), found = system(701), []
    for threads, first in (("1", 0), ("3", 5)):
        monkeypatch.setenv("GOSSAN_THREADS", threads)
        found.append(factorized(matrix).solve(columns[:, first:])[:, -1])
    assert_array_equal(*found)


@pytest.mark.parametrize("pivot", [-1.0, np.nan])
def test_a_matrix_that_is_not_positive_definite_is_refused(pivot):
    matrix, _ = system(130)
    matrix[129, 129] = pivot
    with pytest.raises(np.linalg.LinAlgError):
        factorized(matrix)
