"""The Signed Distance C filter."""

from __future__ import annotations

from gossan.algorithms.domains.common.distances import Band, Metric, signed_distances
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.filters.core.attachments.distances import SignedDistances
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.intervals import warn_of_long_intervals
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Number, Numbers
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.rocks import RockOptions, stated_shape


class SignedDistanceC(Filter):
    """Measure, for each rock, every sample's distance to the nearest on the other side.

    Adds `<Array>_distance_<name>` for each rock that is logged: negative inside it, and at least
    C from zero. Classifier C and Implicit Model take over the settings from here.
    """

    title = "Signed Distance C"
    input = Input("The samples: any dataset, with a rock type on its points or its cells.")
    outputs = (Output("Distances", "input"),)

    array = ArrayName("input", "The rock type, as text or codes.", lists=ROCKS)
    c = Number(
        0.0,
        "Added to every distance, which opens a band of uncertainty about each contact.",
        least=0,
        unit="length",
    )
    beta = Number(
        1.0,
        "Multiplies distances inside and divides those outside; above 1 it enlarges the rock.",
        above=0,
        advanced=True,
    )
    ranges = Numbers(
        (0.0, 0.0, 0.0),
        "How far the bodies run along their major, intermediate and minor axes. Distances are "
        "true along the major axis, and stretched across it. Zeros measure true distances.",
        least=0,
        group="Anisotropy",
    )
    angles = RockOptions.angles

    def execute(self) -> Dataset:
        """Measure the distances."""
        data = self.input.holding(self.array)
        rocks = data.categories(self.array)
        warn_of_long_intervals(data, self.array, are_rocks=True)
        metric = Metric(stated_shape(self.ranges, self.angles) or Ellipsoid())
        distances = signed_distances(data.points, rocks, metric, Band(self.c, self.beta))
        logged = sorted(set(rocks.labels[rocks.known].tolist()))
        arrays = {f"{self.array}_distance_{rocks.names[label]}": label for label in logged}
        names = {name: rocks.names[label] for name, label in arrays.items()}
        note = SignedDistances(self.array, self.c, self.beta, self.ranges, self.angles, names)
        columns = {name: distances[:, label] for name, label in arrays.items()}
        return note.attached_to(data.with_arrays(columns))
