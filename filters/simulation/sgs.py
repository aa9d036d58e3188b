"""The SGS filter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.memory import Footprint
from gossan.algorithms.preparation.normal_scores import normal_scores
from gossan.algorithms.simulation.conditioning import Conditioning, nearest_locations
from gossan.algorithms.simulation.grades import Scoring, Secondary
from gossan.algorithms.simulation.sequential import NODES
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.simulation.stencils import Resources
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Number
from gossan.filters.simulation.gaussian import OnScores
from gossan.filters.simulation.nesting import Domain
from gossan.filters.simulation.sequential import SequentialSimulation


class SGS(SequentialSimulation, OnScores):
    """Simulate a grade by sequential Gaussian simulation.

    Each time step is one realization of `<Array>`, in the samples' units.
    """

    title = "SGS"
    footprint = Footprint(8, 48, active=NODES)

    secondary_array = ArrayName(
        "target",
        "An array of the target to co-simulate with, such as a geophysical model or the "
        "realizations of another metal. The samples take it from their own array of that name "
        "if it is complete, or else from the nearest location. The variogram is then that of "
        "what the secondary leaves unexplained.",
        optional=True,
        group="Co-simulation",
        advanced=True,
    )
    correlation = Number(
        0.0,
        "The correlation of the two arrays' normal scores; 0 measures it at the samples.",
        least=-1,
        most=1,
        group="Co-simulation",
        advanced=True,
    )

    def simulation(
        self, scores: Conditioning, domain: Domain, variogram: Variogram, resources: Resources
    ) -> SequentialGaussian:
        """Return the sequential simulation of one domain."""
        sequencing = self.sequencing(variogram, domain.label(""))
        return SequentialGaussian(scores, domain.target, variogram, sequencing, resources)

    def execute(self) -> Dataset:
        """Draw one realization."""
        if not (name := self.secondary_array):
            return self.realization()
        values, active = self.target.numbers(name), self.target.target(self.mask).active
        if gaps := np.isnan(values[active]).sum():
            raise InputError(f"'{name}' of Target lacks a value at {gaps:,} locations. Mask them.")
        return self.realization(() if self._sampled_secondary() else [name], values)

    def secondaries(
        self, domains: Sequence[Domain], scorings: Sequence[Scoring], weights: Floats
    ) -> Sequence[Secondary | None]:
        """Return how each domain's scores go with the Secondary Array."""
        if not (name := self.secondary_array):
            return super().secondaries(domains, scorings, weights)
        if not (self.has_samples or self.correlation):
            raise InputError("Without Samples, a Secondary Array needs its Correlation.")
        if self.has_samples and not self.normal_scores:
            raise InputError("A Secondary Array needs Normal Scores on.")
        values, sampled = self.target.numbers(name), self._sampled_secondary()
        points = self.data.points if self.has_samples else np.empty((0, 3))
        target, found = self.locations(), []
        at_samples = (
            self.data.numbers(name) if sampled else values[nearest_locations(target, points)]
        )
        for domain, scoring in zip(domains, scorings):
            if sampled:
                known = normal_scores(
                    np.where(np.isnan(domain.values), np.nan, at_samples), weights
                )
            else:
                known = normal_scores(
                    values[(domain.target if len(domain.target.active) else target).active]
                )
            secondary = Secondary.measured(known.table, at_samples, scoring.scores, weights)
            found.append(replace(secondary, correlation=self.correlation or secondary.correlation))
            self.chose(**{domain.label("correlation"): round(float(found[-1].correlation), 4)})
        return found

    def _sampled_secondary(self) -> bool:
        """Whether every sample of the Array has its own value of the secondary."""
        if not (self.has_samples and self.secondary_array in self.data.names):
            return False
        gaps = np.isnan(self.data.numbers(self.secondary_array)) & ~np.isnan(self.sample_values())
        return not gaps.any()
