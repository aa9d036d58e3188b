"""How much of the variance of nested realizations comes from the geology, and how much from grade.

It is a one-way analysis of variance, with a group for each domain realization.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats
from gossan.algorithms.ensembles.moments import Moments, ratio


@dataclass(frozen=True, eq=False)
class Components:
    """Variance between domain realizations and within them."""

    geology: Floats
    grade: Floats

    @property
    def geology_share(self) -> Floats:
        """The part that is due to the geology, from 0 to 1."""
        geology = np.maximum(self.geology, 0.0)
        return ratio(geology, geology + self.grade)


class NestedMoments:
    """Moments at each location over realizations that arrive group by group."""

    def __init__(self, size: int) -> None:
        self.total = Moments(size)
        self._current = Moments(size)
        self._group: int | None = None
        self._within, self._groups, self._sizes_squared = np.zeros((3, size))

    def add(self, values: ArrayLike, group: int) -> None:
        """Take in a grade realization drawn inside domain realization `group`."""
        if group != self._group:
            self._close_group()
            self._group = group
        self.total.add(values)
        self._current.add(values)

    def components(self, unbiased: bool) -> Components:
        """Return the variance of the groups' means, and the mean variance within the groups.

        The mean of a few grade realizations varies even where the geology does not. `unbiased`
        takes that out, and may leave the geology below zero by chance.
        """
        self._close_group()
        count = self.total.count.astype(np.float64)
        between = np.maximum(self.total.variance * count - self._within, 0.0)
        if not unbiased:
            return Components(ratio(between, count), ratio(self._within, count))
        grade = ratio(self._within, count - self._groups)
        degrees = count - ratio(self._sizes_squared, count)
        return Components(ratio(between - (self._groups - 1) * grade, degrees), grade)

    def _close_group(self) -> None:
        count = self._current.count.astype(np.float64)
        self._within += np.nan_to_num(self._current.variance) * count
        self._groups += count > 0
        self._sizes_squared += count**2
        self._current = Moments(len(count))
