"""The SGS filter."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.memory import Footprint
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.grades import GaussianSimulation, Scoring, Secondary
from gossan.algorithms.simulation.sequential import NODES
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.workflows.gaussian_simulation import GaussianGrades, secondaries_of
from gossan.algorithms.workflows.nesting import Domain, Members
from gossan.filters.core.attachments.coverage import Outline
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.bases.samples import OPTIONAL_SAMPLES, WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import GRADES, ArrayName, Number
from gossan.filters.core.options.conditioning import ConditioningOptions
from gossan.filters.core.options.histograms import ScoreOptions
from gossan.filters.core.options.nesting import NestingOptions
from gossan.filters.core.options.paths import PathOptions


class SGS(FromSamples):
    """Simulate a grade by sequential Gaussian simulation.

    Each time step is one realization of `<Array>`, in the samples' units.
    """

    title = "SGS"
    array = FromSamples.array.listing(GRADES)
    footprint = Footprint(8, 48, active=NODES)
    samples = OPTIONAL_SAMPLES
    target = WHOLE_TARGET

    paths = PathOptions()
    conditioning = ConditioningOptions()
    nesting = NestingOptions()
    scores = ScoreOptions()
    secondary_array = ArrayName(
        "target",
        "An array of the target to co-simulate with, such as a geophysical model or the "
        "realizations of another metal. The samples take it from their own array of that name "
        "if it is complete, or else from the nearest location. The variogram is then that of "
        "what the secondary leaves unexplained. What an estimate has smoothed away is simulated.",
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

    def execute(self) -> Dataset:
        """Draw one realization."""
        if not (name := self.secondary_array):
            return self.nesting.realization(self._plan)
        values, active = self.target.numbers(name), self.target.target(self.mask).active
        if gaps := np.isnan(values[active]).sum():
            raise InputError(f"'{name}' of Target lacks a value at {gaps:,} locations. Mask them.")
        arrays = () if self._sampled_secondary() else [name]
        return self.nesting.realization(self._plan, arrays, secondary=values)

    def _plan(self, members: Members) -> GaussianGrades:
        domains, scorings, variograms = self.scores.prepared(members, self.paths.field.followed())
        resources, secondaries = self.paths.resources(), self._secondaries(domains, scorings)

        def method(scores: Samples, domain: Domain, model: Variogram) -> GaussianSimulation:
            sequencing = self.paths.sequencing(model, domain.name)
            return SequentialGaussian(scores, domain.target, model, sequencing, resources)

        return GaussianGrades.planned(
            domains, scorings, variograms, method, self.conditioning.honored, secondaries
        )

    def _secondaries(
        self, domains: Sequence[Domain], scorings: Sequence[Scoring]
    ) -> list[Secondary]:
        if not (name := self.secondary_array):
            return []
        if not (self.samples or self.correlation):
            raise InputError("Without Samples, a Secondary Array needs its Correlation.")
        if self.samples and not self.scores.transforms:
            raise InputError("A Secondary Array needs Normal Scores on.")
        values, target = self.target.numbers(name), self.locations()
        at_samples = self.data.numbers(name) if self._sampled_secondary() else None
        return secondaries_of(
            domains, scorings, target, values, at_samples, self.correlation, self._is_estimate()
        )

    def _is_estimate(self) -> bool | None:
        """Whether the secondary is an estimate or a realization, if a Gossan filter made it."""
        if not self.samples or Simulated.of(self.target, self.secondary_array):
            return False
        stems = self.secondary_array, self.secondary_array.removesuffix("_mean")
        return any(Outline.of(self.target, stem) for stem in stems) or None

    def _sampled_secondary(self) -> bool:
        """Whether every sample of the Array has its own value of the secondary."""
        if not (self.samples and self.secondary_array in self.data.names):
            return False
        gaps = np.isnan(self.data.numbers(self.secondary_array)) & ~np.isnan(self.sample_values())
        return not gaps.any()
