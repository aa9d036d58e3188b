"""Boundary simulation with a fixed C, as published (Amarante 2018; Amarante et al. 2019).

Widened signed distances are kriged. Inside the band -C < d < C a place is inside where
d < 2 C Phi(y) - C, for an unconditional standard normal field y.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.common.boundaries import Boundaries, Boundary
from gossan.algorithms.domains.common.distances import Band
from gossan.algorithms.domains.common.hierarchy import Group, Split
from gossan.algorithms.domains.common.interpolation import Interpolation
from gossan.algorithms.domains.common.lattice import Refinement, Region, evaluate
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid


@dataclass(frozen=True, eq=False)
class FixedC:
    """The method's settings for one set of samples.

    Attributes
    ----------
    splits, bands
        The hierarchy, and the band of each split.
    field_ranges
        Of the random fields: shorter ranges give rougher contacts.
    given
        Widened distances at the samples, for two rocks; by default they are measured here.
    split_interpolations
        For the splits that have their own anisotropy, variogram or search, by the rocks inside.
    """

    samples: RockSamples
    splits: Sequence[Split]
    bands: Sequence[Band]
    interpolation: Interpolation
    field_ranges: Ellipsoid
    given: Floats | None = None
    split_interpolations: Mapping[Group, Interpolation] = field(default_factory=dict)

    def distances(self, region: Region, coarsen: bool = True) -> list[Floats]:
        """Return each split's kriged distance, which is negative inside."""
        return [
            self._kriged(split, band, region, coarsen)
            for split, band in feedback.stages(list(zip(self.splits, self.bands)))
        ]

    def boundaries(self, region: Region, coarsen: bool = True) -> Boundaries:
        """Return what realizations are drawn from."""
        distances = self.distances(region, coarsen)
        members = [
            Boundary(split, band.thresholds(distance), self._field_ranges(split))
            for split, band, distance in zip(self.splits, self.bands, distances)
        ]
        return Boundaries(self.samples, region, members)

    def _field_ranges(self, split: Split) -> Ellipsoid:
        """Return the ranges of a split's random fields, which have the shape of its anisotropy."""
        if not (own := self.split_interpolations.get(split.inside)):
            return self.field_ranges
        shape = own.metric.ellipsoid
        return shape.scaled(self.field_ranges.ranges[0] / shape.ranges[0])

    def _kriged(self, split: Split, band: Band, region: Region, coarsen: bool) -> Floats:
        interpolation = self.split_interpolations.get(split.inside, self.interpolation)
        samples, metric = self.samples.take(self.samples.are(split.rocks)), interpolation.metric
        with feedback.stage(0.0, 0.05):
            widened = self.given
            if widened is None:
                plain = metric.signed_distance(samples.points, samples.are(split.inside))
                widened = band.widen(plain)
            function = interpolation.through(samples, widened[:, None])
        refinement = Refinement(metric.reach(self.samples), band.chance_outside, samples.points)
        with feedback.stage(0.05, 1.0):
            return evaluate(function, 1, region, refinement if coarsen else None)[0]
