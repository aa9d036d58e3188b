"""The DSS filter."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.memory import Footprint
from gossan.algorithms.preparation.normal_scores import ScoreTable
from gossan.algorithms.simulation.dss import DirectSequential, lognormal_histogram, standardized
from gossan.algorithms.simulation.sequential import NODES
from gossan.algorithms.simulation.stencils import Resources
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Choice, Number
from gossan.filters.simulation.nesting import EVERYWHERE, Domain, Members, Nested
from gossan.filters.simulation.sequential import SequentialSimulation


class _Plan(NamedTuple):
    domains: list[str]
    simulations: dict[str, DirectSequential]  # by domain; across soft contacts, one for all


class DSS(SequentialSimulation, Nested):
    """Simulate a grade by direct sequential simulation, with a variogram of the grade itself.

    Each time step is one realization of `<Array>`. Without samples the histogram is lognormal,
    with the Mean, and the variogram's sill as its variance.
    """

    title = "DSS"
    footprint = Footprint(8, 48, active=NODES)

    histogram = Choice(
        ("Per Domain", "Global"),
        "Whether each domain draws from the histogram of its own samples, or from that of all.",
        group="Domains",
    )
    boundaries = Choice(
        ("Hard", "Soft"),
        "Across a soft boundary, neighbours count by how far they lie from their own domain's "
        "mean. A hard contact hides them.",
        group="Domains",
    )
    mean = Number(1.0, "The mean, if there are no samples.", group="Samples", advanced=True)

    def execute(self) -> Dataset:
        """Draw one realization."""
        members = self.members()
        plan = self.planned(lambda: self._plan(members), (), *members)

        def draw(name: str, classes: np.ndarray | None = None) -> Floats:
            purpose = f"{self.purpose}/{name}"
            return plan.simulations[name].draw(self.step, self.seed, purpose, classes)

        if EVERYWHERE in members or EVERYWHERE not in plan.simulations:
            draws = {name: lambda _, name=name: draw(name) for name in plan.domains}
            return self.assembled(members, draws)
        classes = np.zeros(self.target.size, np.int32)
        for number, name in enumerate(plan.domains):
            classes[members[name]] = number
        grades = draw(EVERYWHERE, classes)
        return self.assembled(members, dict.fromkeys(plan.domains, lambda _: grades))

    def _plan(self, members: Members) -> _Plan:
        domains, resources = self.domains(members), self.resources()
        names = [each.name for each in domains]
        weights = self.weights(np.isfinite(self.sample_values())) if self.has_samples else None
        histograms = [] if weights is None else self._histograms(domains, weights)
        residuals = [
            standardized(each.values, histogram) for each, histogram in zip(domains, histograms)
        ] or [each.values for each in domains]
        if self.boundaries == "Hard" or names == [EVERYWHERE]:
            models = self.variograms(domains, self.array, residuals, weights)
            simulations = {
                each.name: self._simulation([each], model, histograms[k : k + 1], resources)
                for k, (each, model) in enumerate(zip(domains, models))
            }
            return _Plan(names, simulations)
        if any(map(str.strip, self.domain_variograms)):
            raise InputError("Soft contacts take one Variogram. Empty the Domain Variograms.")
        model = self.variogram_of(self.array, np.fmax.reduce(residuals))
        return _Plan(names, {EVERYWHERE: self._simulation(domains, model, histograms, resources)})

    def _histograms(self, domains: Sequence[Domain], weights: Floats) -> list[ScoreTable]:
        whole = [Domain(EVERYWHERE, self.sample_values(), domains[0].target)]
        sources = whole if self.histogram == "Global" else domains
        scorings = self.scorings(sources, weights)
        return [each.table for each in scorings if each.table] * (len(domains) // len(sources))

    def _simulation(
        self,
        domains: Sequence[Domain],
        model: Variogram,
        histograms: Sequence[ScoreTable],
        resources: Resources,
    ) -> DirectSequential:
        """Return one simulation of all these domains together."""
        if not histograms:
            if self.mean <= 0:
                raise InputError(f"Without Samples the Mean must be positive, not {self.mean:g}.")
            histograms = [lognormal_histogram(self.mean, model.sill)] * len(domains)
        target = domains[0].target
        if masks := [each.target.mask for each in domains if each.target.mask is not None]:
            target = Target(target.locations, np.logical_or.reduce(masks))
        values = np.array([each.values for each in domains])
        samples = self.conditioning(np.fmax.reduce(values), target)
        return DirectSequential(
            samples,
            target,
            model,
            histograms,
            self.sequencing(model, domains[0].label("") if len(domains) == 1 else ""),
            resources,
            sample_classes=np.isfinite(values).argmax(axis=0)[samples.rows],
        )
