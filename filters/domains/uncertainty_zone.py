"""The Uncertainty Zone filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.categories import Column
from gossan.algorithms.domains.postprocessing.zones import typical_depth, u_coefficient
from gossan.algorithms.memory import Footprint
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.domains.models import kriged_distances, masked_rocks
from gossan.filters.domains.rocks import only_when
from gossan.filters.domains.zoning import DISTANCE_ARRAYS, MODEL_MASK, Zoning

_FROM_DISTANCES = ("C Band", "U Coefficient")


class UncertaintyZone(Zoning):
    """Mark the part of a rock model that is near enough to a contact to be in doubt.

    Adds `<Array>_zone`, which ContactSim, Distance Simulation and Clean Image can keep to, and
    for the U coefficient, `<Array>_u`.
    """

    title = "Uncertainty Zone"
    footprint = Footprint(12)
    input = Input("A rock model. A band or a U coefficient needs its kriged signed distances too.")
    outputs = (Output("Model", "input"),)

    array = ArrayName("input", "The rock type, as text or codes.")
    distance_arrays = only_when(DISTANCE_ARRAYS, "zone", *_FROM_DISTANCES)
    mask = MODEL_MASK.with_default("")

    def execute(self) -> Dataset:
        """Mark the zone."""
        model = self.input.holding(self.array)
        rocks, distances = masked_rocks(model, self.array, self.mask), np.empty((model.size, 0))
        if self.zone in _FROM_DISTANCES:
            distances = kriged_distances(model, self.array, self.distance_arrays)[1]
            distances[~rocks.known] = np.nan
        rule = self.zone_rule(model.grid, lambda: typical_depth(distances))
        zone = rule.cells(rocks.labels, distances, model.grid)
        self.chose(share_in_zone=float(zone.sum() / rocks.known.sum()))
        arrays: dict[str, Column] = {f"{self.array}_zone": zone.view(np.uint8)}
        if self.zone == "U Coefficient":
            arrays[f"{self.array}_u"] = u_coefficient(distances)
        return model.with_arrays(arrays)
