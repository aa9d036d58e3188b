"""Boundary simulation whose anisotropy, probabilities and roughness come from withheld holes.

As in the published method, a smooth random field is compared with thresholds made from kriged
signed distances, and so gives coherent bodies. The thresholds, however, follow a curve that is
fitted to what each hole turned out to hold in leave-one-hole-out cross-validation.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.calibration.anisotropies import RockAnisotropy
from gossan.algorithms.domains.calibration.curve import Curve
from gossan.algorithms.domains.calibration.distance_scores import DistanceScores
from gossan.algorithms.domains.calibration.field_range import (
    field_ranges,
    likeliest_persistence,
    variance_ratios,
)
from gossan.algorithms.domains.calibration.indicator_model import IndicatorModel
from gossan.algorithms.domains.calibration.model_selection import ModelSelection
from gossan.algorithms.domains.common.boundaries import Boundaries, Boundary, LongScale
from gossan.algorithms.domains.common.distances import Band
from gossan.algorithms.domains.common.hierarchy import Group, Split, build_hierarchy
from gossan.algorithms.domains.common.lattice import Refinement, Region, evaluate
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid

_PROBES, _PROBES_PER_HOLE = 3_000, 64
_INDEPENDENT_PER_HOLE = 5
_NEGLIGIBLE = 0.002  # a probability, which is taken for none
_LOWEST_AIR = 0.5  # hole spacings above the tops of the holes, as the ground may rise between them
_ODDS_IN_AIR = 10.0  # log-odds for each hole spacing above that


@dataclass(frozen=True)
class Air:
    """What lies above the tops of the holes, for a contact that follows them.

    No hole can speak for it. It starts as the rock at its `floor`, and turns into the side that
    most holes begin in, by these log-`odds` for each hole spacing of height.
    """

    floor: float
    odds: float


@dataclass(frozen=True, eq=False)
class Contact:
    """What was learned about one split.

    `reach` is the spacing of its holes in each direction, and `persistence` the number of those
    for which a surprise lasts along a hole.
    """

    split: Split
    anisotropy: RockAnisotropy
    scoring: DistanceScores
    curve: Curve
    reach: Ellipsoid
    persistence: float
    field_ranges: Ellipsoid
    air: Air
    indicator: IndicatorModel

    @classmethod
    def learned(
        cls, samples: RockSamples, split: Split, anisotropy: RockAnisotropy, shape: Ellipsoid | None
    ) -> Contact:
        """Fit the curve and the field's range to the split's samples, a hole withheld at a time.

        `shape` is the anisotropy that the user stated, if any.
        """
        own = samples.take(samples.are(split.rocks))
        placed, inside = anisotropy.place_samples(own), own.are(split.inside)
        scoring = DistanceScores(placed, inside, anisotropy.metric)
        reach = anisotropy.metric.reach(placed)
        rows, weights = own.probes(_PROBES)
        probes, groups = anisotropy.place_withheld(own, rows), placed.groups[rows]
        ceiling = placed.points[:, 2].max() if anisotropy.ground else np.inf
        probes = np.minimum(probes, (np.inf, np.inf, ceiling))
        scores, neighbors = scoring.with_neighbors(probes, groups)
        independent = min(len(rows), _INDEPENDENT_PER_HOLE * len(np.unique(groups)))
        outcomes = inside[rows], weights * independent / len(rows)
        indicator = IndicatorModel(placed, inside, shape)
        other = indicator.chances(probes, neighbors)  # not the trend, which has seen all holes
        curve = Curve.fitted(scores, *outcomes).pooled(scores, other, *outcomes)
        thresholds = curve.thresholds(scores)
        reduced = reach.reduce(placed.local[rows])
        persistence = likeliest_persistence(reduced, groups, thresholds, inside[rows])
        tops = inside[placed.points[:, 2] > -1e-6 * scoring.spacing]
        air = Air(ceiling, _ODDS_IN_AIR * np.sign(2 * tops.sum() - len(tops) - 0.5))
        ranges = field_ranges(reach, persistence)
        return cls(split, anisotropy, scoring, curve, reach, persistence, ranges, air, indicator)

    def thresholds(self, points: Floats) -> Floats:
        """Return the (points, 1) finite thresholds."""
        placed = self.anisotropy.place(points)
        below = np.minimum(placed, (np.inf, np.inf, self.air.floor))
        scores, neighbors = self.scoring.with_neighbors(below)
        is_far = scores[:, 2] > self.curve.variance
        follows_field = self.anisotropy.metric.field  # which the indicator cannot do
        other = None if follows_field else self.indicator.chances(below, neighbors, is_far)
        heights = (placed[:, 2] - self.air.floor) / self.scoring.spacing - _LOWEST_AIR
        return self.curve.thresholds(scores, self.air.odds * np.maximum(heights, 0.0), other)[
            :, None
        ]

    def withholding(self, samples: RockSamples, rows: Integers) -> Boundary:
        """Return the boundary at some of all the samples, each predicted without its own hole."""
        placed = self.anisotropy.place_withheld(samples, rows)
        hidden = samples.groups_within(samples.are(self.split.rocks), rows)
        scores = self.scoring.at(np.minimum(placed, (np.inf, np.inf, self.air.floor)), hidden)
        return Boundary(self.split, self.curve.thresholds(scores), self.field_ranges)

    def distances(self, points: Floats) -> Floats:
        """Return the (points, 1) kriged signed distances, negative inside."""
        return -self.scoring.at(self.anisotropy.place(points))[:, 3:]


@dataclass(frozen=True, eq=False)
class Calibrated:
    """The method, as learned from one set of samples.

    Examples
    --------
    >>> points = [(x, 0, z) for x in range(0, 800, 100) for z in range(0, 50, 5)]
    >>> samples = RockSamples.of(points, ["ore" if z < 18 else "waste" for _, _, z in points])
    >>> boundaries = Calibrated.learned(samples).boundaries(Region.of([[350, 0, 2], [350, 0, 43]]))
    >>> boundaries.draw(seed=1, realization=0).spelled().tolist()
    ['ore', 'waste']
    """

    samples: RockSamples
    contacts: Sequence[Contact]

    @classmethod
    def learned(
        cls,
        samples: RockSamples,
        stated: Sequence[Group] = (),
        trials: ModelSelection | None = None,
    ) -> Calibrated:
        """Learn all but the `stated` start of the hierarchy, and what `trials` was told."""
        trials, contacts = trials or ModelSelection(samples), []
        with feedback.stage(0.0, 0.3):
            splits = build_hierarchy(samples, stated, trials.first_of)
        with feedback.stage(0.3, 1.0):
            for split in feedback.stages(splits):
                with feedback.stage(0.0, 0.7):
                    anisotropy = trials.anisotropy_of(split)
                with feedback.stage(0.7, 1.0):
                    contacts.append(Contact.learned(samples, split, anisotropy, trials.shape))
        return cls(samples, contacts)._with_real_spread()

    def _with_real_spread(self) -> Calibrated:
        """Return the method with fields under which amounts of rock vary as real errors do."""
        rows = self.samples.along_holes(2 * _PROBES, _PROBES_PER_HOLE)
        boundaries = [each.withholding(self.samples, rows) for each in self.contacts]
        contacts = [
            replace(each, field_ranges=field_ranges(each.reach, each.persistence, ratio))
            for each, ratio in zip(self.contacts, variance_ratios(self.samples, rows, boundaries))
        ]
        return replace(self, contacts=contacts)

    def with_field_range(self, major: float) -> Calibrated:
        """Return the method with this major range for every random field."""
        contacts = [
            replace(
                each, field_ranges=each.field_ranges.scaled(major / each.field_ranges.ranges[0])
            )
            for each in self.contacts
        ]
        return replace(self, contacts=contacts)

    def distances(self, region: Region, coarsen: bool = True) -> list[Floats]:
        """Return each split's kriged distance, which is negative inside."""
        distances = []
        for contact in feedback.stages(self.contacts):
            ramp = Band(contact.scoring.spacing).chance_outside
            refinement = Refinement(contact.reach, ramp, self.samples.points) if coarsen else None
            distances.append(evaluate(contact.distances, 1, region, refinement)[0])
        return distances

    def boundaries(self, region: Region, coarsen: bool = True) -> Boundaries:
        """Return what realizations are drawn from."""
        members = []
        for contact in feedback.stages(self.contacts):
            own = self.samples.points[self.samples.are(contact.split.rocks)]
            refinement = Refinement(contact.reach, ndtr, own) if coarsen else None
            thresholds = evaluate(contact.thresholds, 1, region, refinement)[0]
            thresholds[np.abs(thresholds) > -ndtri(_NEGLIGIBLE)] *= np.inf
            long_scale = LongScale(contact.indicator.long_ranges, contact.reach, own)
            members.append(Boundary(contact.split, thresholds, contact.field_ranges, long_scale))
        return Boundaries(self.samples, region, members)
