"""What is known of the potential fields of one event."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from gossan.algorithms.arrays import Array, Booleans, Floats, Integers

MAPPED = -1  # in place of a hole
NO_SIDES = np.empty((1, 0), bool)  # of what no fault has moved


@dataclass(frozen=True, eq=False)
class Observations:
    """Sums of an event's components, by `loadings`: equal to `values`, or positive if `bounded`.

    Attributes
    ----------
    sides
        Whether each point is in the hanging wall of each younger fault.
    steps
        Where not zero, it is the change over this step that is observed, as along a bed.
    errors
        The standard deviation of each.
    """

    points: Floats
    loadings: Floats
    sides: Booleans
    holes: Integers
    bounded: Booleans
    steps: Floats
    errors: Floats
    values: Floats

    @classmethod
    def of(
        cls,
        points: Floats,
        loadings: Floats,
        sides: Booleans,
        holes: ArrayLike = MAPPED,
        *,
        bounded: bool = False,
        steps: ArrayLike = 0.0,
        errors: ArrayLike = 0.0,
        values: ArrayLike = 0.0,
    ) -> Observations:
        """Accept one value in place of a value for each point."""
        count = len(points)
        return cls(
            points,
            np.broadcast_to(loadings, (count, loadings.shape[-1])),
            sides,
            np.broadcast_to(holes, count),
            np.full(count, bounded),
            np.broadcast_to(steps, (count, 3)),
            np.broadcast_to(errors, count),
            np.broadcast_to(values, count),
        )

    @classmethod
    def joined(cls, parts: Sequence[Observations]) -> Observations:
        """Return all of several, in their order."""
        return cls(
            *(np.concatenate([getattr(p, each.name) for p in parts]) for each in fields(cls))
        )

    def __len__(self) -> int:
        return len(self.points)

    def take(self, chosen: Array | slice) -> Observations:
        """Return some of them."""
        return Observations(*(getattr(self, each.name)[chosen] for each in fields(self)))

    @cached_property
    def are_contacts(self) -> Booleans:
        """Whether each is a point on a surface."""
        return ~self.bounded & ~self.steps.any(axis=1)

    @cached_property
    def kinds(self) -> Integers:
        """A number that observations share if they are of one surface and one side."""
        return np.unique(self.loadings.round(9), axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def sites(self) -> Observations:
        """The points at which fields are needed: these, and then the ends of the steps."""
        far = self.take(np.flatnonzero(self.steps.any(axis=1)))
        ends = Observations.of(far.points + far.steps, far.loadings, far.sides)
        return Observations.joined([self, ends])

    def of_sites(self, values: Floats) -> Floats:
        """Return a row for each observation, from one for each site."""
        return values if len(self.sites) == len(self) else self._differences @ values

    def to_sites(self, weights: Floats) -> Floats:
        """Return the weights of the sites that amount to these of the observations."""
        return weights if len(self.sites) == len(self) else self._differences.T @ weights

    @cached_property
    def _differences(self) -> sparse.csr_matrix:
        stepped, count = np.flatnonzero(self.steps.any(axis=1)), len(self)
        signs = np.ones(len(self.sites))
        signs[stepped] = -1.0
        rows = np.concatenate([np.arange(count), stepped])
        return sparse.csr_matrix((signs, (rows, np.arange(len(signs)))), (count, len(signs)))
