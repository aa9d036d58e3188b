"""The Rescale Ratios filter."""

from __future__ import annotations

from gossan.algorithms.memory import Footprint
from gossan.filters.anisotropy.settings import LimitingRatios
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.options.local_field import MAJOR, stored_field, with_field


class RescaleRatios(LimitingRatios):
    """Stretch the ratios of an anisotropy field between new limits, and keep its directions."""

    title = "Rescale Ratios"
    footprint = Footprint(120)
    input = Input("A dataset with an anisotropy field.")
    outputs = (Output("Field", "input"),)

    def execute(self) -> Dataset:
        """Return the input with new ratios."""
        field = stored_field(self.input)
        rescaled = self.ratio_limits().apply(field.proportions, field.flat)
        return with_field(self.input.holding(MAJOR), field.axes, rescaled, field)
