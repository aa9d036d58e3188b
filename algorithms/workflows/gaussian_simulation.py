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
from gossan.algorithms.covariance.text import format_variogram
from gossan.algorithms.geometry.target import Target, TargetLike, nearest_locations
from gossan.algorithms.kriging.likelihood import VariogramBelief
from gossan.algorithms.preparation.normal_scores import normal_scores
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.grades import (
    GaussianGrade,
    GaussianSimulation,
    Scoring,
    Secondary,
)
from gossan.algorithms.simulation.regional import RegionalField
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.variography.draft import Draft
from gossan.algorithms.variography.tidying import tidied
from gossan.algorithms.workflows.declustering import declustered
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
            if scoring.table and known[each.name].count
            if variograms.add_regional or not variograms.stated(each.name)
        ]
        with feedback.stage(0.0, 0.1):
            regional = _regional_field([scores[name] for name in uncertain])
        beliefs = dict(zip(uncertain, regional.beliefs if regional else ()))
        models, grades = {}, {}
        for domain, scoring, guide in zip(domains, scorings, guides):
            name, belief = domain.name, beliefs.get(domain.name)
            if belief and not (variograms.follows_field or variograms.stated(name)):
                local = belief.local
            else:
                local = variograms.of(enough_to_fit(scores[name], simulated), name)
                if scoring.table:
                    local = local.with_sill(belief.local.sill if belief else 1.0)
            models[name] = _with_long_scale(local, belief, name) if belief else local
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


def _regional_field(scores: Sequence[Samples]) -> RegionalField | None:
    """Fit the scores of all domains together, and then each from there."""
    if not scores:
        return None
    with feedback.silenced():  # samples that coincide have been told of
        own = [each.distinct() for each in scores]
        pooled = (
            scores[0].replace(values=np.fmax.reduce([each.values for each in scores])).distinct()
        )
    prior = VariogramBelief.prior(pooled.points)
    with feedback.stage(0.0, 0.3):
        common = prior.given(pooled)
    with feedback.stage(0.3, 1.0):
        fits = (common.akin(prior).given(each) for each in feedback.stages(own))
        return RegionalField(own, list(fits) if len(own) > 1 else [common], common)


def _with_long_scale(local: Variogram, belief: VariogramBelief, domain: str) -> Variogram:
    """Return the whole model that realizations follow, and put it on record."""
    model = tidied(replace(local, structures=(*local.structures, belief.regional())), Draft())
    feedback.chose(domain, variogram=format_variogram(model))
    feedback.note(
        "Each realization draws its own mean and long scale, as far as the samples allow."
    )
    return model
