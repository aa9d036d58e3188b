"""The Interpolate Anisotropy filter."""

from __future__ import annotations

from gossan.algorithms.memory import Footprint
from gossan.algorithms.workflows.field_averaging import Averaging, interpolate, suggested_radius
from gossan.filters.core.attachments.anisotropy import field_of, with_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Choice, Integer, Number
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import AVERAGE


class InterpolateAnisotropy(Filter):
    """Carry an anisotropy field onto a block model, samples or any other target.

    Estimators and simulators follow the field of their target.
    """

    title = "Interpolate Anisotropy"
    footprint = Footprint(200)
    field = Input("A dataset with an anisotropy field.")
    target = Input(
        "Where the field is wanted: the cells of a block model, or the points of anything else.",
        split=True,
    )
    outputs = (Output("Field", "target"),)

    weights = Choice(
        ("Inverse Distance", "Gaussian", "Nearest"),
        "Inverse distance honours each ellipsoid, and Gaussian weights smooth them.",
    )
    power = Number(
        2.0,
        "The power of the distance; 0 weighs the neighbours equally.",
        least=0,
        most=20,
        when=("weights", "Inverse Distance"),
    )
    neighbors = Integer(
        8, "How many ellipsoids are averaged.", least=1, when=("weights", "Inverse Distance")
    )
    radius = Number(
        0.0,
        "The standard deviation of the weights. 0 takes a thirtieth of the field's size.",
        least=0,
        unit="length",
        when=("weights", "Gaussian"),
    )
    average = AVERAGE

    def execute(self) -> Dataset:
        """Return the target with the field."""
        field, radius = field_of(self.field), 0.0
        if self.weights == "Gaussian":
            radius = self.radius or suggested_radius(field)
            self.chose(radius=radius)
        neighbors = 1 if self.weights == "Nearest" else self.neighbors
        averaging = Averaging(radius, self.power, neighbors, self.average == "Log-Euclidean")
        axes, ratios = interpolate(field, self.target.target(), averaging)
        return with_field(self.target, axes, ratios, field)
