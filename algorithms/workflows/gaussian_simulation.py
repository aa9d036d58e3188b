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
    lacking_variance,
)
from gossan.algorithms.simulation.regional import RegionalField
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.workflows.declustering import declustered
from gossan.algorithms.workflows.likelihood_fitting import regional_field
from gossan.algorithms.workflows.nesting import (
    Domain,
    Members,
    assembled,
    enough_to_fit,
    members_of,
    normal_scorings,
    split_into_domains,
)
from gossan.algorithms.workflows.variogram_sources import AUTOMATIC, Variograms, VariogramsLike

_PLAINLY_SMOOTH = 0.25  # of the variance, lacking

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
    regional: RegionalField | None = None
    uncertain: Sequence[str] = ()  # the domains of the regional field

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
        """Find each domain's variogram, and set up its simulation from the `honored` samples.

        Where no variogram is stated, each realization draws its own mean and long scale too.
        """
        guides: Sequence[Secondary | None] = secondaries or [None] * len(domains)
        simulated = [
            guide.residuals(scoring.scores) if guide else scoring.scores
            for scoring, guide in zip(scorings, guides)
        ]
        feedback.checkpoint()
        scores = {
            each.name: each.samples.replace(values=own) for each, own in zip(domains, simulated)
        }
        known = {each.name: honored(each.samples, each.target) for each in domains}
        uncertain = [
            each.name
            for each, scoring in zip(domains, scorings)
            if scoring.table and known[each.name].varies
            if variograms.draws_regional(each.name)
        ]
        with feedback.stage(0.0, 0.1):
            regional = regional_field([scores[name] for name in uncertain], variograms.field)
        beliefs = dict(zip(uncertain, regional.beliefs if regional else ()))
        models, grades = {}, {}
        for domain, scoring, guide in zip(domains, scorings, guides):
            name, belief = domain.name, beliefs.get(domain.name)
            own = enough_to_fit(scores[name], simulated)
            local, models[name] = variograms.local_and_whole(own, name, belief)
            if scoring.table and not belief:
                local = models[name] = local.with_sill(1.0)
            feedback.checkpoint()
            simulate = partial(_simulation, method, domain, local)
            grades[name] = GaussianGrade(known[name], domain.target, scoring, simulate, guide)
        return cls(
            grades, models, bool(scorings[0].table), domains[0].target.size, regional, uncertain
        )

    def draw(
        self,
        realization: int,
        seed: int,
        members: Members,
        purpose: str = "",
        secondary: Floats | None = None,
    ) -> Floats:
        """Return a grade for each location that a simulated domain holds, and else NaN."""
        drawn = self.regional.draw(realization, seed, purpose) if self.regional else ()
        trends = dict(zip(self.uncertain, drawn))

        def draw(name: str, inside: Booleans | None) -> Floats:
            key = realization, seed, f"{purpose}/{name}"
            return self.grades[name].draw(*key, inside, secondary, trends.get(name))

        simulated = {name: inside for name, inside in members.items() if name in self.grades}
        return assembled(self.size, simulated, draw)


def simulate_grades(
    samples: Samples,
    target: TargetLike,
    domains: ArrayLike | Categories | None = None,
    variograms: VariogramsLike = AUTOMATIC,
    method: Method = sequential_gaussian,
) -> Callable[[int, int], Floats]:
    """Decluster, score and fit each domain, and return what draws a realization from a seed.

    >>> rocks = ["ox", "ox", "vein", "vein"]
    >>> samples = Samples.of([[0, 0], [1, 0], [3, 0], [4, 0]], [1, 2, 40, 50], domains=rocks)
    >>> places = [[x, 1] for x in range(4)]
    >>> draw = simulate_grades(samples, places, rocks, "sph(3)")
    >>> (draw(0, 69069) > 10).tolist()
    [False, False, True, True]
    """
    members = members_of(samples.domains_at(Target.of(target), domains))
    parts = split_into_domains(declustered(samples), Target.of(target), members)
    variograms = Variograms.given(variograms)
    grades = GaussianGrades.planned(parts, normal_scorings(parts), variograms, method)
    return partial(grades.draw, members=members)


def secondaries_of(
    domains: Sequence[Domain],
    scorings: Sequence[Scoring],
    target: Target,
    values: Floats,
    at_samples: Floats | None = None,
    correlation: float = 0.0,
    is_estimate: bool | None = None,
) -> list[Secondary]:
    """Return how each domain's scores go with a variable that has `values` all over the target.

    Unless given, it is read at the samples from the nearest location, and correlated there. An
    estimate is smoother than the variable itself; if that is not known, it is told by being so.
    """
    found, is_sampled = [], at_samples is not None
    if at_samples is None:
        at_samples = values[nearest_locations(target, domains[0].samples.points)]
    for domain, scoring in zip(domains, scorings):
        own = domain.samples
        spread = values[(domain.target if len(domain.target.active) else target).active]
        sampled = np.where(own.complete, at_samples, np.nan)
        table = (normal_scores(sampled, own.weights) if own.count else normal_scores(spread)).table
        lacking = 0.0 if is_estimate is False else lacking_variance(table, spread)
        if not (is_estimate or (is_sampled and lacking > _PLAINLY_SMOOTH)):
            table, lacking = table if is_sampled else normal_scores(spread).table, 0.0
        secondary = Secondary.measured(table, at_samples, scoring.scores, own.weights)
        found.append(
            replace(secondary, correlation=correlation or secondary.correlation, lacking=lacking)
        )
        if lacking:
            (feedback.note if is_estimate else feedback.warn)(
                f"The secondary lacks {lacking:.0%} of the variance that it has at the samples. It "
                "was taken for an estimate, and each realization adds that error."
            )
        feedback.chose(domain.name, correlation=round(float(found[-1].correlation), 4))
    return found


def _simulation(
    method: Method, domain: Domain, variogram: Variogram, scores: Samples
) -> GaussianSimulation:
    return method(scores, domain, variogram)
