"""Simulating a grade through its normal scores, declustered and fitted domain by domain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.target import Target, TargetLike, nearest_locations
from gossan.algorithms.preparation.normal_scores import normal_scores
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.grades import (
    GaussianGrade,
    GaussianSimulation,
    Scoring,
    Secondary,
)
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.workflows.declustering import declustered
from gossan.algorithms.workflows.nesting import (
    Domain,
    Members,
    assembled,
    domain_variograms,
    members_of,
    normal_scorings,
    split_into_domains,
)
from gossan.algorithms.workflows.variogram_sources import Variograms

# Returns the simulation of a domain, given the scores to honour and their variogram.
Method = Callable[[Samples, Domain, Variogram], GaussianSimulation]


def sequential_gaussian(
    scores: Samples, domain: Domain, variogram: Variogram
) -> GaussianSimulation:
    """Return SGS with the usual search."""
    return SequentialGaussian(scores, domain.target, variogram)


@dataclass(frozen=True, eq=False)
class GaussianGrades:
    """The realizations of a grade in all domains, and the model that each domain follows."""

    grades: dict[str, GaussianGrade]
    variograms: dict[str, Variogram]
    of_scores: bool
    size: int

    @classmethod
    def planned(
        cls,
        domains: Sequence[Domain],
        scorings: Sequence[Scoring],
        variograms: Variograms,
        method: Method,
        honored: Callable[[Samples, Target], Samples] = lambda samples, _: samples.distinct(),
        secondaries: Sequence[Secondary] = (),
    ) -> GaussianGrades:
        """Find each domain's variogram, and set up its simulation from the `honored` samples."""
        guides: Sequence[Secondary | None] = secondaries or [None] * len(domains)
        simulated = [
            guide.residuals(scoring.scores) if guide else scoring.scores
            for scoring, guide in zip(scorings, guides)
        ]
        feedback.checkpoint()
        models, grades = domain_variograms(domains, simulated, variograms), {}
        for domain, scoring, guide in zip(domains, scorings, guides):
            if scoring.table:
                models[domain.name] = models[domain.name].with_sill(1.0)
            samples = honored(domain.samples, domain.target)
            feedback.checkpoint()
            simulate = partial(_simulation, method, domain, models[domain.name])
            grades[domain.name] = GaussianGrade(samples, domain.target, scoring, simulate, guide)
        return cls(grades, models, bool(scorings[0].table), domains[0].target.size)

    def draw(
        self,
        realization: int,
        seed: int,
        members: Members,
        purpose: str = "",
        secondary: Floats | None = None,
    ) -> Floats:
        """Return a grade for each location that a simulated domain holds, and else NaN."""

        def draw(name: str, inside: Booleans | None) -> Floats:
            return self.grades[name].draw(realization, seed, f"{purpose}/{name}", inside, secondary)

        members = {name: members[name] for name in members if name in self.grades}
        return assembled(self.size, members, draw)


def simulate_grades(
    samples: Samples,
    target: TargetLike,
    domains: ArrayLike | Categories | None = None,
    variograms: Variograms | Variogram | None = None,
    method: Method = sequential_gaussian,
) -> Callable[[int, int], Floats]:
    """Decluster, score and fit each domain, and return what draws a realization from a seed.

    >>> from gossan.algorithms.covariance.text import parse_variogram
    >>> rocks = ["ox", "ox", "vein", "vein"]
    >>> samples = Samples.of([[0, 0], [1, 0], [3, 0], [4, 0]], [1, 2, 40, 50], domains=rocks)
    >>> places = [[x, 1] for x in range(4)]
    >>> draw = simulate_grades(samples, places, rocks, parse_variogram("sph(3)"))
    >>> (draw(0, 69069) > 10).tolist()
    [False, False, True, True]
    """
    members = members_of(samples.domains_at(Target.of(target), domains))
    parts = split_into_domains(declustered(samples), Target.of(target), members)
    if isinstance(variograms, Variogram):
        variograms = Variograms.always(variograms)
    variograms = variograms or Variograms(calibrate=True)
    grades = GaussianGrades.planned(parts, normal_scorings(parts), variograms, method)
    return partial(grades.draw, members=members)


def secondaries_of(
    domains: Sequence[Domain],
    scorings: Sequence[Scoring],
    target: Target,
    values: Floats,
    at_samples: Floats | None = None,
    correlation: float = 0.0,
) -> list[Secondary]:
    """Return how each domain's scores go with a variable that has `values` all over the target.

    Unless given, it is read at the samples from the nearest location, and correlated there.
    """
    found, is_sampled = [], at_samples is not None
    if at_samples is None:
        at_samples = values[nearest_locations(target, domains[0].samples.points)]
    for domain, scoring in zip(domains, scorings):
        own = domain.samples
        if is_sampled:
            known = normal_scores(np.where(own.complete, at_samples, np.nan), own.weights)
        else:
            known = normal_scores(
                values[(domain.target if len(domain.target.active) else target).active]
            )
        secondary = Secondary.measured(known.table, at_samples, scoring.scores, own.weights)
        found.append(replace(secondary, correlation=correlation or secondary.correlation))
        feedback.chose(domain.name, correlation=round(float(found[-1].correlation), 4))
    return found


def _simulation(
    method: Method, domain: Domain, variogram: Variogram, scores: Samples
) -> GaussianSimulation:
    return method(scores, domain, variogram)
