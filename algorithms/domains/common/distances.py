"""Signed distances between rocks, negative inside, widened by C (Munroe and Deutsch 2008)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Booleans, Floats, Integers, as_points
from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.domains.common.samples import RockSamples, distinct_samples, require_contacts
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import BATCH
from gossan.algorithms.search.neighbors import (
    NO_NEIGHBOR,
    NeighborSearch,
    Search,
    Withheld,
    withheld_from,
)
from gossan.algorithms.threads import chunks, run_tasks

_SPACING_PROBES = 500


@dataclass(frozen=True)
class Band:
    """The band of uncertainty about a contact. A `beta` above 1 enlarges the inside.

    Samples lie beyond it: at -(distance + c) * beta inside, and (distance + c) / beta outside.
    """

    c: float = 0.0
    beta: float = 1.0

    def __post_init__(self) -> None:
        if not 0 <= self.c < np.inf:
            raise InputError(f"C must be zero or positive, not {self.c:g}.")
        if not 0 < self.beta < np.inf:
            raise InputError(f"Beta must be positive, not {self.beta:g}.")

    def widen(self, distances: Floats) -> Floats:
        """Push plain signed distances out of the band."""
        inside = np.signbit(distances)
        return np.where(inside, (distances - self.c) * self.beta, (distances + self.c) / self.beta)

    def chance_outside(self, interpolated: Floats) -> Floats:
        """Return the published ramp: 0 and 1 at the edges of the band, and a half at zero.

        >>> float(Band(150).chance_outside(np.array(75.0)))
        0.75
        """
        if not self.c:
            return np.heaviside(interpolated, 0.0)
        unbiased = np.where(interpolated < 0, interpolated / self.beta, interpolated * self.beta)
        return np.clip(0.5 + unbiased / (2 * self.c), 0.0, 1.0)

    def thresholds(self, interpolated: Floats) -> Floats:
        """Return the value that a standard normal field must exceed to make a place inside."""
        return ndtri(self.chance_outside(interpolated))


@dataclass(frozen=True)
class Metric:
    """How lengths are measured: as they are along the major axis, and stretched across it.

    With a `field` the ellipsoid's axes are the local ones.
    """

    ellipsoid: Ellipsoid = Ellipsoid()  # noqa: RUF009
    field: AnisotropyField | None = None

    def spacing(self, samples: RockSamples) -> float:
        """Return the median distance from a sample to the nearest in another hole."""
        rows = samples.spread(_SPACING_PROBES)
        withheld = Withheld(samples.groups, samples.groups[rows])
        distances = self.nearest(samples.points[rows], samples.points, withheld)[1]
        return float(f"{np.median(distances):.3g}")

    def reach(self, samples: RockSamples) -> Ellipsoid:
        """Return the ellipsoid, fixed in space, that typically just reaches another hole."""
        if self.field:
            return Metric().reach(samples)
        return self.ellipsoid.scaled(self.spacing(samples) / self.ellipsoid.ranges[0])

    def search(self, max_neighbors: int, max_per_hole: int = 0) -> Search:
        """Return the search for the nearest samples, to be used with `local`."""
        shape = self.ellipsoid.scaled(1 / self.ellipsoid.ranges[0])
        search = Search(shape, max_neighbors=max_neighbors, max_per_hole=max_per_hole)
        return self.field.reference_search(search) if self.field else search

    def variogram(self, shape: str, major_range: float, nugget: float = 0.0) -> Variogram:
        """Return a model of unit sill that has this anisotropy, to be used with `local`."""
        ellipsoid = self.ellipsoid.scaled(major_range / self.ellipsoid.ranges[0])
        variogram = Variogram(nugget, (Structure(shape, 1 - nugget, ellipsoid),))
        return self.field.reference(variogram) if self.field else variogram

    def local(self, points: Floats) -> Floats | None:
        """Return the field's matrices at the points, as the search and the solver take them."""
        return self.field.metrics(points) if self.field else None

    def lengths(self, points: Floats, lags: Floats) -> Floats:
        """Return the length of the lag from each point."""
        if self.field:
            lags = np.einsum("ijk,ik->ij", self.field.metrics(points), lags)
        return self.search(1).ellipsoid.distance(lags)

    def nearest(
        self, points: Floats, others: Floats, withheld: Withheld | None = None
    ) -> tuple[Integers, Floats]:
        """Return the nearest of the others to each point, and its distance; inf if none is left."""
        finder, origin = NeighborSearch(others, self.search(1)), LocalOrigin.of(others)

        def find(batch: slice) -> Integers:
            rule = withheld_from(withheld, targets=batch)
            return finder.find(points[batch], self.local(points[batch]), rule)[:, 0]

        found = np.concatenate(run_tasks(find, chunks(len(points), BATCH)))
        lengths = self.lengths(points, origin.shift(others[found]) - origin.shift(points))
        return found, np.where(found == NO_NEIGHBOR, np.inf, lengths)

    def signed_distance(self, points: Floats, inside: Booleans) -> Floats:
        """Return each sample's distance to the nearest on the other side; there must be both."""
        distances = np.empty(len(points))
        distances[inside] = -self.nearest(points[inside], points[~inside])[1]
        distances[~inside] = self.nearest(points[~inside], points[inside])[1]
        return distances


def signed_distances(
    points: ArrayLike,
    rocks: Categories | ArrayLike,
    metric: Metric | None = None,
    band: Band | None = None,
) -> Floats:
    """Return (samples, rocks) distances; NaN for a sample without a rock, or a rock without one.

    >>> points = [[0, 0], [10, 0], [25, 0], [45, 0]]
    >>> signed_distances(points, ["A", "A", "B", "C"], band=Band(5))[:, 0].tolist()
    [-30.0, -20.0, 20.0, 40.0]
    """
    rocks = rocks if isinstance(rocks, Categories) else Categories.of(rocks)
    require_contacts(rocks)
    points, labels = as_points(points, "samples")[rocks.known], rocks.labels[rocks.known]
    distinct_samples(points, labels)
    metric, band = metric or Metric(), band or Band()
    distances = np.full((len(rocks.labels), rocks.count), np.nan)
    for label in np.unique(labels):
        distances[rocks.known, label] = band.widen(metric.signed_distance(points, labels == label))
    return distances
