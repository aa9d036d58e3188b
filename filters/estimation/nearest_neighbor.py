"""The Nearest Neighbor filter."""

from __future__ import annotations

from typing import Any

from gossan.algorithms.categories import Column
from gossan.algorithms.kriging.classification import most_probable
from gossan.algorithms.kriging.estimators import Estimator, InverseDistance
from gossan.algorithms.memory import Footprint
from gossan.algorithms.preparation.coding import indicators
from gossan.algorithms.samples import Samples
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.options.boundaries import OUTPUT_NAME, DomainOptions
from gossan.filters.core.options.search import NeighborhoodOptions


class NearestNeighbor(FromSamples):
    """Give each location the value or category of the nearest sample.

    Adds `<Array>` and the sample's `<Array>_distance` to the target. The mean of this model is a
    declustered mean of the samples, against which to check other estimates.
    """

    title = "Nearest Neighbor"
    footprint = Footprint(16, 8)

    neighborhood = NeighborhoodOptions()
    domains = DomainOptions()
    output_name = OUTPUT_NAME

    # One sample leaves these nothing to choose, so they are constants here, and not in the panel.
    max_neighbors: Any = 1
    min_neighbors: Any = 1
    max_per_octant: Any = 0
    max_per_hole: Any = 0
    later_passes: Any = ()
    hole_array: Any = ""

    def execute(self) -> Dataset:
        """Copy the samples onto the target."""
        data = self.data
        categories = data.categories(self.array) if data.is_categorical(self.array) else None
        values = indicators(categories) if categories else self.sample_values()
        found = self.domains.estimated(self._estimator, self.with_values(values), diagnostics=True)
        nearest: Column = found.values
        if categories:
            nearest = categories.relabelled(most_probable(found.values))
        name = self.output_name.strip() or self.array
        arrays = {name: nearest, f"{name}_distance": found.diagnostics["distance"]}
        units = {name: unit} if (unit := data.unit(self.array)) else {}
        return self.target.with_arrays(arrays).with_units(units)

    def _estimator(self, samples: Samples, domain: str) -> Estimator:
        return InverseDistance(self.neighborhood.by_distance(domain))
