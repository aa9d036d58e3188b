"""Simulating a grade directly, in domains whose boundaries are hard or soft."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable, ClassVar

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.dss import (
    DirectSequential,
    lognormal_histogram,
    moments_of,
    standardized,
)
from gossan.algorithms.simulation.grades import Scoring
from gossan.algorithms.simulation.regional import RegionalField
from gossan.algorithms.simulation.sequential import Sequencing
from gossan.algorithms.simulation.stencils import Resources
from gossan.algorithms.workflows.likelihood_fitting import regional_field
from gossan.algorithms.workflows.nesting import (
    EVERYWHERE,
    Domain,
    Members,
    assembled,
    enough_to_fit,
)
from gossan.algorithms.workflows.variogram_sources import Variograms


@dataclass(frozen=True, eq=False)
class DirectGrades:
    """The realizations of a grade in all domains, and each one's model in the grade's units."""

    simulations: dict[str, DirectSequential]  # by domain; across soft boundaries, one for all
    variograms: dict[str, Variogram]
    size: int
    regional: RegionalField | None = None
    uncertain: Sequence[str] = ()  # the domains of the regional field
    of_scores: ClassVar[bool] = False

    @classmethod
    def planned(
        cls,
        domains: Sequence[Domain],
        scorings: Sequence[Scoring],
        variograms: Variograms,
        sequencing: Callable[[Variogram, str], Sequencing],
        honored: Callable[[Samples, Target], Samples],
        resources: Resources,
        *,
        soft: bool = False,
        mean: float = 1.0,
    ) -> DirectGrades:
        """Set up each domain's simulation. Without scorings, histograms are lognormal about `mean`.

        Where no variogram is stated, each realization draws its own mean and long scale too.
        """
        histograms = [each.table for each in scorings if each.table]
        if not histograms and mean <= 0:
            raise InputError(f"Without Samples the Mean must be positive, not {mean:g}.")
        values = np.array([each.samples.values for each in domains])
        residuals = [standardized(*pair) for pair in zip(values, histograms)] or list(values)
        parts = (
            {EVERYWHERE: slice(None)}
            if soft
            else {each.name: slice(number, number + 1) for number, each in enumerate(domains)}
        )
        every, known, targets, scores = domains[0].samples, {}, {}, {}
        for name, part in parts.items():
            targets[name] = _united([each.target for each in domains[part]])
            known[name] = honored(every.replace(values=np.fmax.reduce(values[part])), targets[name])
            if known[name].varies and variograms.draws_regional(name):
                for domain, scoring in zip(domains[part], scorings[part]):
                    own = np.where(domain.samples.complete, scoring.scores, np.nan)
                    scores[domain.name] = every.replace(values=own)
        with feedback.stage(0.0, 0.1):
            regional = regional_field(list(scores.values()), variograms.field)
        beliefs = dict(zip(scores, regional.beliefs if regional else ()))
        beliefs.update({EVERYWHERE: regional.common} if regional else {})
        simulations, scaled = {}, {}
        for name, part in parts.items():
            pooled = every.replace(values=np.fmax.reduce(residuals[part]))
            local, model = variograms.local_and_whole(
                enough_to_fit(pooled, residuals), name, beliefs.get(name)
            )
            tables = histograms[part] or [lognormal_histogram(mean, model.sill)] * len(
                domains[part]
            )
            simulations[name] = DirectSequential(
                known[name],
                targets[name],
                local,
                tables,
                sequencing(local, name),
                resources,
                sample_classes=np.isfinite(values[part]).argmax(axis=0)[known[name].rows],
            )
            for domain, table in zip(domains[part], tables):
                scaled[domain.name] = model.with_sill(moments_of(table)[1] or model.sill)
        return cls(simulations, scaled, domains[0].target.size, regional, list(scores))

    def draw(self, realization: int, seed: int, members: Members, purpose: str = "") -> Floats:
        """Return a grade for each location that a simulated domain holds, and else NaN."""
        trends = self.regional.draw(realization, seed, purpose) if self.regional else ()

        def draw(name: str, classes: np.ndarray | None = None) -> Floats:
            own = [
                trend for each, trend in zip(self.uncertain, trends) if name in (each, EVERYWHERE)
            ]
            return self.simulations[name].draw(realization, seed, f"{purpose}/{name}", classes, own)

        members = {name: members[name] for name in members if name in self.variograms}
        if self.simulations.keys() == self.variograms.keys():
            return assembled(self.size, members, lambda name, _: draw(name))
        classes = np.zeros(self.size, np.int32)
        for name, inside in members.items():
            classes[inside] = list(self.variograms).index(name)
        grades = draw(EVERYWHERE, classes)
        return assembled(self.size, members, lambda *_: grades)


def _united(targets: Sequence[Target]) -> Target:
    masks = [each.mask for each in targets if each.mask is not None]
    return Target(targets[0].locations, np.logical_or.reduce(masks)) if masks else targets[0]
