"""Direct simulation of signed distances (Cáceres et al. 2011).

Each rock's distances become normal scores, are simulated in the zone independently of the other
rocks', and are taken back to lengths. The rock of least distance wins.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable, Union

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans
from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.domains.common.boundaries import sampled_cells
from gossan.algorithms.domains.common.distances import Metric, signed_distances
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.signed_distance.implicit import ImplicitRocks
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.preparation.declustering import declustering_weights
from gossan.algorithms.preparation.normal_scores import NormalScores, ScoreTable, normal_scores
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.simulation.turning_bands import TurningBands
from gossan.algorithms.variography.draft import Draft, DraftStructure
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

Field = Union[TurningBands, SequentialGaussian]
FieldMaker = Callable[[Samples, Target, Variogram], Field]
LINES = 300
_MOST_PER_HOLE = 4
_NUGGET = 1e-4


@dataclass(frozen=True, eq=False)
class DistanceRealizations:
    """A base model, the zone where it varies, and each rock's field of scores and their table."""

    base: Categories
    zone: Booleans
    free: Target
    rocks: dict[int, tuple[Field, ScoreTable]]

    @classmethod
    def of(
        cls,
        model: ImplicitRocks,
        zone: Booleans,
        scores: Sequence[NormalScores],
        variograms: Sequence[Variogram],
        make_field: FieldMaker,
        honor_cells: bool = True,
    ) -> DistanceRealizations:
        """Prepare to simulate in a zone of a model; scores and variograms are by present rock."""
        samples, varying = model.samples, zone.copy()
        if honor_cells:
            varying[sampled_cells(samples, model.region)[0]] = False
        free, rocks = model.region.target.within(varying), {}
        if not len(free.active):
            feedback.warn("No location lies in the zone, so nothing varies. Widen the zone.")
            scores = []
        for label, scored, variogram in zip(samples.present, scores, variograms):
            conditioning = Samples.of(samples.points, scored.scores, samples.holes).distinct()
            rocks[label] = make_field(conditioning, free, variogram.with_sill(1.0)), scored.table
        return cls(model.rocks(honor_cells), zone, free, rocks)

    def draw(self, seed: int, realization: int = 0) -> Categories:
        """Return the rock at each location."""
        labels, cells = self.base.labels.copy(), self.free.active
        least = np.full(len(cells), np.inf)
        for label in feedback.stages(list(self.rocks)):
            field, table = self.rocks[label]
            scores = field.draw(realization, seed, f"distance to {self.base.names[label]}")
            distances = table.back(scores[cells])
            labels[cells[distances < least]] = label
            least = np.fmin(least, distances)
        return self.base.relabelled(labels)


def distance_scores(samples: RockSamples, metric: Metric) -> list[NormalScores]:
    """Return the declustered normal scores of the distances to each rock that is present."""
    distances = signed_distances(samples.points, samples.rocks, metric)
    weights = declustering_weights(samples.points)
    # Rounding keeps equal distances equal, so that they share a score wherever the origin is.
    return [
        normal_scores(distances[:, label].round(6), weights, ties="Shared")
        for label in samples.present
    ]


def score_variogram(samples: RockSamples, scores: NormalScores, metric: Metric) -> Variogram:
    """Fit the scores with one smooth structure, along the metric's axes if it has any.

    A distance is a smooth function of place, and any more nugget would show as speckle.
    """
    shape = metric.ellipsoid
    oriented = len(set(shape.ranges)) > 1 and not metric.field
    structure = DraftStructure("cubic", angles=shape.angles if oriented else (None,) * 3)
    draft = Draft(_NUGGET, (structure,))
    return fit_automatically(
        samples.points, scores.scores, samples.holes, draft=draft, field=metric.field
    )


def usual_band(samples: RockSamples, metric: Metric) -> float:
    """Return a C that leaves the contacts room: twice the distance between holes."""
    return 2 * metric.spacing(samples)


def spread_over_holes(search: Search, samples: RockSamples) -> Search:
    """Return the search with a quota per hole, if it has none, that still lets it be filled."""
    share = -(-search.max_neighbors // samples.hole_count)
    return replace(search, max_per_hole=search.max_per_hole or max(_MOST_PER_HOLE, share))
