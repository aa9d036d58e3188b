"""The mean and spread at each location, over a stream of realizations."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, as_values
from gossan.algorithms.compiled import kernel
from gossan.algorithms.threads import chunks, run_tasks

CHUNK = 1 << 18  # locations in a task: few enough to stay in the processor's cache


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """Return `top / bottom`, and NaN where `bottom` is zero."""
    top, bottom = np.broadcast_arrays(top, bottom)
    result: Floats = np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom != 0)
    return result


def as_realization(values: ArrayLike, size: int) -> Floats:
    """Return a read-only view, so that kernels see one type whoever owns the values."""
    view = as_values(values, size).view()
    view.flags.writeable = False
    return view


class Moments:
    """Welford's running mean and variance. NaN counts for nothing.

    >>> moments = Moments(1)
    >>> for value in (1.0, np.nan, 3.0):
    ...     moments.add([value])
    >>> moments.mean.tolist(), moments.cv.tolist()
    ([2.0], [0.5])
    """

    def __init__(self, size: int) -> None:
        self.count: Integers = np.zeros(size, np.int32)
        self._mean, self._squares = np.zeros(size), np.zeros(size)

    def add(self, values: ArrayLike) -> None:
        """Take in one realization."""
        arrays = as_realization(values, len(self.count)), self.count, self._mean, self._squares
        run_tasks(
            lambda part: _update(*(array[part] for array in arrays)), chunks(len(self.count), CHUNK)
        )

    @property
    def mean(self) -> Floats:
        """The E-type estimate."""
        return np.where(self.count > 0, self._mean, np.nan)

    @property
    def variance(self) -> Floats:
        """The mean squared difference from the mean."""
        return ratio(self._squares, self.count)

    @property
    def std(self) -> Floats:
        """The root of the variance."""
        return np.sqrt(self.variance)

    @property
    def cv(self) -> Floats:
        """The standard deviation over the size of the mean; NaN where the mean is zero."""
        return ratio(self.std, np.abs(self._mean))


@kernel
def _update(values: Floats, count: Integers, mean: Floats, squares: Floats) -> None:
    for cell in range(len(values)):
        value = values[cell]
        if not np.isnan(value):
            count[cell] += 1
            step = value - mean[cell]
            mean[cell] += step / count[cell]
            squares[cell] += step * (value - mean[cell])
