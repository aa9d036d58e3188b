"""The Smooth Anisotropy filter."""

from __future__ import annotations

from gossan.algorithms.memory import Footprint
from gossan.algorithms.workflows.field_averaging import Averaging, interpolate, suggested_radius
from gossan.filters.anisotropy.interpolate_anisotropy import InterpolateAnisotropy
from gossan.filters.core.attachments.anisotropy import MAJOR, field_of, with_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import AVERAGE


class SmoothAnisotropy(Filter):
    """Smooth an anisotropy field with Gaussian weights, and fill its gaps."""

    title = "Smooth Anisotropy"
    footprint = Footprint(200)
    input = Input("A dataset with an anisotropy field.")
    outputs = (Output("Field", "input"),)

    radius = InterpolateAnisotropy.radius.only_when()
    average = AVERAGE

    def execute(self) -> Dataset:
        """Return the input with its field smoothed."""
        field, data = field_of(self.input), self.input.holding(MAJOR)
        radius = self.radius or suggested_radius(field)
        self.chose(radius=radius)
        averaging = Averaging(radius, log_euclidean=self.average == "Log-Euclidean")
        return with_field(data, *interpolate(field, data.target(), averaging), field)
