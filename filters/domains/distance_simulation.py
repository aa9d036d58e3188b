"""The Distance Simulation filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.signed_distance import direct
from gossan.algorithms.domains.signed_distance.implicit import ImplicitRocks
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.memory import Footprint
from gossan.algorithms.preparation.normal_scores import NormalScores
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.sequential import Sequencing
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.simulation.stencils import Resources
from gossan.algorithms.simulation.turning_bands import TurningBands
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.bases.samples import WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Choice, Integer, Text
from gossan.filters.core.options.distances import DistanceOptions
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.core.options.rocks import CellOptions
from gossan.filters.core.options.zones import ZoneOptions


class DistanceSimulation(FromSamples):
    """Simulate each rock's signed distance, and give each place the rock of least distance.

    Adds realizations of `<Array>` to the target, and `<Array>_zone`. Outside the zone they are
    the implicit model.
    """

    title = "Distance Simulation"
    array = FromSamples.array.listing(ROCKS)
    target = WHOLE_TARGET  # as a path and a U coefficient need it
    are_rocks = True

    cells = CellOptions()
    distances = DistanceOptions()
    zoning = ZoneOptions()
    draws = RealizationOptions()
    method = Choice(("Turning Bands", "SGS"), "How the normal scores of the distances are drawn.")
    zone = ZoneOptions.zone.with_default("C Band")
    zone_array = ArrayName(
        "target",
        "Confines the zone to the locations where this array is positive.",
        optional=True,
        advanced=True,
    )
    score_variogram = Text(
        "",
        "One model for the normal scores of every rock's distances; it is scaled to a sill of 1. "
        "Empty fits one for each rock.",
    )
    lines = Integer(
        direct.LINES,
        "How many lines each structure has. Too few leave streaks.",
        least=1,
        advanced=True,
        when=("method", "Turning Bands"),
    )

    def footprint_now(self) -> Footprint:
        """Return the footprint, which grows with the number of rocks."""
        return self.cells.footprint_of_distances()

    def execute(self) -> Dataset:
        """Draw one realization."""
        with feedback.stage(0.0, 0.5):
            simulation = self.draws.shared("distances", lambda: self._prepare(self.cells.samples()))
        with feedback.stage(0.5, 1.0):
            rocks = simulation.draw(self.draws.seed_for(self.array), self.step)
        zone = simulation.zone.view(np.uint8)
        return Simulated().added(self.target, {self.array: rocks, f"{self.array}_zone": zone})

    def _prepare(self, samples: RockSamples) -> direct.DistanceRealizations:
        with feedback.stage(0.0, 0.2):
            interpolation = self.distances.interpolation(samples)
        with feedback.stage(0.2, 0.6):
            model = ImplicitRocks.interpolated(
                samples, self.cells.region(), interpolation, self.cells.coarsen
            )
        metric, resources = interpolation.metric, Resources()
        followed = Metric() if metric.field and self.method != "SGS" else metric
        if followed is not metric:
            feedback.warn("Turning bands cannot follow the anisotropy field. Choose SGS to do so.")

        def make_field(data: Samples, free: Target, variogram: Variogram) -> direct.Field:
            search = direct.spread_over_holes(
                self.distances.search.along(variogram.anisotropy, "scores"), samples
            )
            if self.method == "SGS":
                sequencing = Sequencing(search, field=metric.field)
                return SequentialGaussian(data, free, variogram, sequencing, resources)
            return TurningBands(data, free, variogram, search, resources, lines=self.lines)

        with feedback.stage(0.6, 1.0):
            scores = direct.distance_scores(samples, metric)
            variograms = [
                self._variogram(samples, samples.present[row], scores[row], followed)
                for row in feedback.stages(range(len(scores)))
            ]
        return direct.DistanceRealizations.of(
            model, self._zone(model, metric), scores, variograms, make_field, self.cells.honor_cells
        )

    def _zone(self, model: ImplicitRocks, metric: Metric) -> Booleans:
        grid = model.region.whole
        rule = self.zoning.rule(grid, lambda: direct.usual_band(model.samples, metric))
        zone = rule.cells(model.rocks(self.cells.honor_cells).labels, model.distances.T, grid)
        if self.zone_array:
            zone &= self.target.numbers(self.zone_array) > 0
        self.chose(locations_in_zone=int(zone.sum()))
        return zone

    def _variogram(
        self, samples: RockSamples, label: int, scores: NormalScores, metric: Metric
    ) -> Variogram:
        typed = self.score_variogram.strip()
        model = parse_variogram(typed) if typed else direct.score_variogram(samples, scores, metric)
        self.chose(**{f"score_variogram_{samples.rocks.names[label]}": format_variogram(model)})
        return model
