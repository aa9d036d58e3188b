"""Simulating a grade directly, in domains whose boundaries are hard or soft."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable, ClassVar

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.preparation.normal_scores import ScoreTable
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.dss import (
    DirectSequential,
    lognormal_histogram,
    moments_of,
    standardized,
)
from gossan.algorithms.simulation.sequential import Sequencing
from gossan.algorithms.simulation.stencils import Resources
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
    of_scores: ClassVar[bool] = False

    @classmethod
    def planned(
        cls,
        domains: Sequence[Domain],
        histograms: Sequence[ScoreTable],
        variograms: Variograms,
        sequencing: Callable[[Variogram, str], Sequencing],
        honored: Callable[[Samples, Target], Samples],
        resources: Resources,
        *,
        soft: bool = False,
        mean: float = 1.0,
    ) -> DirectGrades:
        """Set up each domain's simulation. Without histograms, they are lognormal about `mean`."""
        if not histograms and mean <= 0:
            raise InputError(f"Without Samples the Mean must be positive, not {mean:g}.")
        values = [each.samples.values for each in domains]
        residuals = [standardized(*pair) for pair in zip(values, histograms)] or values
        if soft:
            pooled = domains[0].samples.replace(values=np.fmax.reduce(residuals))
            models = {EVERYWHERE: replace(variograms, calibrate=False).of(pooled)}
        else:
            models = {
                each.name: variograms.of(
                    enough_to_fit(each.samples.replace(values=own), residuals), each.name
                )
                for each, own in zip(domains, residuals)
            }
        simulations, scaled = {}, {}
        for number, (name, model) in enumerate(models.items()):
            part = slice(None) if soft else slice(number, number + 1)
            own = domains[part]
            tables = histograms[part] or [lognormal_histogram(mean, model.sill)] * len(own)
            target = _united([each.target for each in own])
            samples = honored(
                domains[0].samples.replace(values=np.fmax.reduce(values[part])), target
            )
            simulations[name] = DirectSequential(
                samples,
                target,
                model,
                tables,
                sequencing(model, name),
                resources,
                sample_classes=np.isfinite(values[part]).argmax(axis=0)[samples.rows],
            )
            for domain, table in zip(own, tables):
                scaled[domain.name] = model.with_sill(moments_of(table)[1] or model.sill)
        return cls(simulations, scaled, domains[0].target.size)

    def draw(self, realization: int, seed: int, members: Members, purpose: str = "") -> Floats:
        """Return a grade for each location that a simulated domain holds, and else NaN."""

        def draw(name: str, classes: np.ndarray | None = None) -> Floats:
            return self.simulations[name].draw(realization, seed, f"{purpose}/{name}", classes)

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
