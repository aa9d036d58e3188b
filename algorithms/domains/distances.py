"""Signed distances between rocks, negative inside, widened by C (Munroe and Deutsch 2008)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Booleans, Floats, as_points
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.samples import RockSamples, distinct_samples, require_contacts
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.search import NeighborSearch, Search
from gossan.algorithms.geometry.target import BATCH
from gossan.algorithms.threads import chunks, run_tasks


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

    def spacing(self, samples: RockSamples) -> Ellipsoid:
        """Return the ellipsoid about a sample that typically just reaches another hole."""
        shape = Ellipsoid() if self.field else self.ellipsoid
        return shape.scaled(float(f"{samples.spacing(shape):.3g}") / shape.ranges[0])

    def detail(self, samples: RockSamples) -> Ellipsoid:
        """Return the steps over which, away from contacts, kriged distances change little."""
        return self.spacing(samples).scaled(0.5)

    def to_nearest(self, points: Floats, others: Floats) -> Floats:
        """Return the distance from each point to the nearest of the others."""
        search = Search(self.ellipsoid.scaled(1 / self.ellipsoid.ranges[0]), max_neighbors=1)
        search = self.field.reference_search(search) if self.field else search
        finder, origin = NeighborSearch(others, search), LocalOrigin.of(others)

        def measure(batch: slice) -> Floats:
            metrics = self.field.metrics(points[batch]) if self.field else None
            nearest = others[finder.find(points[batch], metrics)[:, 0]]
            lags = origin.shift(nearest) - origin.shift(points[batch])
            if metrics is not None:
                lags = np.einsum("ijk,ik->ij", metrics, lags)
            return search.ellipsoid.distance(lags)

        return np.concatenate(run_tasks(measure, chunks(len(points), BATCH)))

    def signed_distance(self, points: Floats, inside: Booleans) -> Floats:
        """Return each sample's distance to the nearest on the other side; there must be both."""
        distances = np.empty(len(points))
        distances[inside] = -self.to_nearest(points[inside], points[~inside])
        distances[~inside] = self.to_nearest(points[~inside], points[inside])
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
