"""The Rescale Ratios filter."""

from __future__ import annotations

from gossan.algorithms.memory import Footprint
from gossan.filters.core.attachments.anisotropy import MAJOR, stored_field, with_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import RatioLimitOptions


class RescaleRatios(Filter):
    """Stretch the ratios of an anisotropy field between new limits, and keep its directions."""

    title = "Rescale Ratios"
    footprint = Footprint(120)
    input = Input("A dataset with an anisotropy field.")
    outputs = (Output("Field", "input"),)

    rescaling = RatioLimitOptions()

    def execute(self) -> Dataset:
        """Return the input with new ratios."""
        field = stored_field(self.input)
        rescaled = self.rescaling.limits().apply(field.proportions, field.flat)
        return with_field(self.input.holding(MAJOR), field.axes, rescaled, field)
