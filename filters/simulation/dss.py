"""The DSS filter."""

from __future__ import annotations

from collections.abc import Sequence

from gossan.algorithms.errors import InputError
from gossan.algorithms.memory import Footprint
from gossan.algorithms.simulation.grades import Scoring
from gossan.algorithms.simulation.sequential import NODES
from gossan.algorithms.workflows.direct_simulation import DirectGrades
from gossan.algorithms.workflows.nesting import EVERYWHERE, Domain, Members
from gossan.filters.core.bases.samples import OPTIONAL_SAMPLES, WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import GRADES, Choice, Number
from gossan.filters.core.options.conditioning import ConditioningOptions
from gossan.filters.core.options.histograms import HistogramOptions
from gossan.filters.core.options.nesting import NestingOptions
from gossan.filters.core.options.paths import PathOptions


class DSS(FromSamples):
    """Simulate a grade by direct sequential simulation, with a variogram of the grade itself.

    Each time step is one realization of `<Array>`. Without samples the histogram is lognormal,
    with the Mean, and the variogram's sill as its variance.
    """

    title = "DSS"
    array = FromSamples.array.listing(GRADES)
    footprint = Footprint(8, 48, active=NODES)
    samples = OPTIONAL_SAMPLES
    target = WHOLE_TARGET

    paths = PathOptions()
    conditioning = ConditioningOptions()
    nesting = NestingOptions()
    histograms = HistogramOptions()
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
        return self.nesting.realization(self._plan)

    def _plan(self, members: Members) -> DirectGrades:
        domains = self.nesting.domains(members)
        soft = self.boundaries == "Soft" and EVERYWHERE not in members
        if soft and any(map(str.strip, self.nesting.domain_variograms)):
            raise InputError("Soft contacts take one Variogram. Empty the Domain Variograms.")
        return DirectGrades.planned(
            domains,
            self._scorings(domains) if self.samples else [],
            self.nesting.variograms(domains, self.array, self.paths.field.followed()),
            self.paths.sequencing,
            self.conditioning.honored,
            self.paths.resources(),
            soft=soft,
            mean=self.mean,
        )

    def _scorings(self, domains: Sequence[Domain]) -> list[Scoring]:
        every = domains[0].samples.replace(values=self.sample_values())
        pooled = [Domain(EVERYWHERE, every, domains[0].target)]
        sources = pooled if self.histogram == "Global" else domains
        return list(self.histograms.scorings(sources)) * (len(domains) // len(sources))
