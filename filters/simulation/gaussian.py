"""The base of the simulations that work on normal scores."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.simulation.conditioning import Conditioning
from gossan.algorithms.simulation.grades import (
    GaussianGrade,
    GaussianSimulation,
    Scoring,
    Secondary,
)
from gossan.algorithms.simulation.stencils import Resources
from gossan.filters.core.attachments.prepared import score_name
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Flag, Number, Text
from gossan.filters.simulation.nesting import Domain, Members, Nested


class OnScores(Nested):
    """A filter that takes grades to normal scores, simulates those, and takes them back."""

    variogram = Text(
        "",
        "The model of the normal scores, such as 0.1 nugget + 0.9 spherical(300, 200, 100; 90, "
        "0, 0), with practical ranges and then azimuth, dip and rake; it is scaled to a sill of "
        "1. Empty uses the model attached for the scores, or else fits one.",
    )
    normal_scores = Flag(
        True,
        "Whether to transform the samples. If not, or without samples, the values are Gaussian, "
        "with the Mean and the variogram's own sill.",
        group="Samples",
        advanced=True,
    )
    mean = Number(
        0.0,
        "The mean, if there are no samples or Normal Scores is off.",
        group="Samples",
        advanced=True,
    )

    def simulation(
        self, scores: Conditioning, domain: Domain, variogram: Variogram, resources: Resources
    ) -> GaussianSimulation:
        """Return the simulation of one domain's scores."""
        raise NotImplementedError

    def secondaries(
        self, domains: Sequence[Domain], scorings: Sequence[Scoring], weights: Floats
    ) -> Sequence[Secondary | None]:
        """Return each domain's secondary variable, if it has one."""
        return [None] * len(domains)

    def realization(
        self, arrays: Sequence[str] = (), secondary_values: Floats | None = None
    ) -> Dataset:
        """Draw this step. The plan depends on the target's named `arrays`."""
        members = self.members()
        grades = self.planned(lambda: self._plan(members), arrays, *members)
        draws = {
            name: partial(
                grade.draw,
                self.step,
                self.seed,
                f"{self.purpose}/{name}",
                secondary_values=secondary_values,
            )
            for name, grade in grades.items()
        }
        return self.assembled(members, draws)

    def _plan(self, members: Members) -> dict[str, GaussianGrade]:
        domains, transformed = self.domains(members), self.has_samples and self.normal_scores
        if transformed:
            weights = self.weights(np.isfinite(self.sample_values()))
            scorings = self.scorings(domains, weights)
        else:
            weights = np.ones(len(domains[0].values))
            scorings = [Scoring.about(self.mean, each.values) for each in domains]
        secondaries = self.secondaries(domains, scorings, weights)
        simulated = [
            secondary.residuals(scoring.scores) if secondary else scoring.scores
            for scoring, secondary in zip(scorings, secondaries)
        ]
        feedback.checkpoint()
        attached_as = score_name(self.array) if transformed else self.array
        models = self.variograms(domains, attached_as, simulated, weights if transformed else None)
        resources, grades = self.resources(), {}
        for domain, scoring, secondary, model in zip(domains, scorings, secondaries, models):
            simulate = partial(
                self.simulation,
                domain=domain,
                variogram=model.with_sill(1.0) if transformed else model,
                resources=resources,
            )
            samples = self.conditioning(domain.values, domain.target)
            feedback.checkpoint()
            grades[domain.name] = GaussianGrade(
                samples, domain.target, scoring, simulate, secondary
            )
        return grades
