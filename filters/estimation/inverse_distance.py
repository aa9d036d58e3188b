"""The Inverse Distance filter."""

from __future__ import annotations

from gossan.algorithms.kriging import estimators
from gossan.algorithms.kriging.samples import Observations
from gossan.algorithms.memory import Footprint
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Flag, Number
from gossan.filters.estimation.estimating import Estimating


class InverseDistance(Estimating):
    """Estimate an array of the samples with weights that fall as a power of the distance.

    Adds `<Array>` to the target. Distances are measured in the search radii, so unequal radii
    make the weights anisotropic.
    """

    title = "Inverse Distance"
    footprint = Footprint(16, 8)

    power = Number(2.0, "Higher powers favour the nearest samples more.", least=0)
    diagnostics = Flag(
        False, "Also add the number of <Array>_samples and _holes used, and their mean _distance."
    )

    def execute(self) -> Dataset:
        """Estimate onto the target."""
        samples = self.observations(self.sample_values())
        found = self.estimated(self.estimator, samples, diagnostics=self.diagnostics)
        return self.with_estimate({self.array: found.values}, found)

    def estimator(self, samples: Observations, domain: str) -> estimators.Estimator:
        """Return inverse distance in the filter's search."""
        return estimators.InverseDistance(self.neighborhood_by_distance(domain), self.power)
