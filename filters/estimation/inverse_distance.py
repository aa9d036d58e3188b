"""The Inverse Distance filter."""

from __future__ import annotations

from gossan.algorithms.kriging import estimators
from gossan.algorithms.memory import Footprint
from gossan.algorithms.samples import Samples
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import GRADES, Flag, Number
from gossan.filters.core.options.boundaries import OUTPUT_NAME, DomainOptions, diagnostics_of
from gossan.filters.core.options.search import NeighborhoodOptions


class InverseDistance(FromSamples):
    """Estimate an array of the samples with weights that fall as a power of the distance.

    Adds `<Array>` to the target. Distances are measured in the search radii, so unequal radii
    make the weights anisotropic.
    """

    title = "Inverse Distance"
    array = FromSamples.array.listing(GRADES)
    footprint = Footprint(16, 8)

    neighborhood = NeighborhoodOptions()
    domains = DomainOptions()
    power = Number(2.0, "Higher powers favour the nearest samples more.", least=0)
    output_name = OUTPUT_NAME
    diagnostics = Flag(
        False, "Also add the number of <Array>_samples and _holes used, and their mean _distance."
    )

    def execute(self) -> Dataset:
        """Estimate onto the target."""
        samples = self.with_values(self.sample_values())
        found = self.domains.estimated(self._estimator, samples, diagnostics=self.diagnostics)
        name = self.output_name.strip() or self.array
        model = self.target.with_arrays({name: found.values, **diagnostics_of(name, found)})
        return model.with_units({name: unit} if (unit := self.data.unit(self.array)) else {})

    def _estimator(self, samples: Samples, domain: str) -> estimators.Estimator:
        return estimators.InverseDistance(self.neighborhood.by_distance(domain), self.power)
