"""The Uncertainty Zone filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.categories import Column
from gossan.algorithms.domains.postprocessing.zones import typical_depth, u_coefficient
from gossan.algorithms.memory import Footprint
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.zones import DISTANCE_ARRAYS, MODEL_MASK, ZoneOptions
from gossan.filters.domains.models import kriged_distances, masked_rocks

_FROM_DISTANCES = ("C Band", "U Coefficient")


class UncertaintyZone(Filter):
    """Mark the part of a rock model that is near enough to a contact to be in doubt.

    Adds `<Array>_zone`, which ContactSim, Distance Simulation and Clean Image can keep to, and
    for the U coefficient, `<Array>_u`.
    """

    title = "Uncertainty Zone"
    footprint = Footprint(12)
    input = Input("A rock model. A band or a U coefficient needs its kriged signed distances too.")
    outputs = (Output("Model", "input"),)

    zoning = ZoneOptions()
    array = ArrayName("input", "The rock type, as text or codes.", lists=ROCKS)
    distance_arrays = DISTANCE_ARRAYS.only_when("zone", *_FROM_DISTANCES)
    mask = MODEL_MASK

    def execute(self) -> Dataset:
        """Mark the zone."""
        model = self.input.holding(self.array)
        rocks, distances = masked_rocks(model, self.array, self.mask), np.empty((model.size, 0))
        if self.zoning.zone in _FROM_DISTANCES:
            distances = kriged_distances(model, self.array, self.distance_arrays)[1]
            distances[~rocks.known] = np.nan
        rule = self.zoning.rule(model.grid, lambda: typical_depth(distances))
        zone = rule.cells(rocks.labels, distances, model.grid)
        self.chose(share_in_zone=float(zone.sum() / rocks.known.sum()))
        arrays: dict[str, Column] = {f"{self.array}_zone": zone.view(np.uint8)}
        if self.zoning.zone == "U Coefficient":
            arrays[f"{self.array}_u"] = u_coefficient(distances)
        return model.with_arrays(arrays)
