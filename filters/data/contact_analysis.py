"""The Contact Analysis filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.contacts import contact_distances, contact_profile
from gossan.algorithms.units import titled
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import hole_labels, known_categories
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import (
    ROCKS,
    ArrayName,
    Choice,
    Integer,
    Number,
    Text,
)
from gossan.filters.core.declarations.ports import LINE_CHART, Output
from gossan.filters.data.describing import OnWeightedGrades, domains

_OTHERS = "Other domains"


class ContactAnalysis(OnWeightedGrades):
    """Chart the mean grade against the distance to the contact between two domains.

    A step at the contact calls for a hard boundary, and a ramp for a soft one. The second output
    has each sample's `contact_distance`, negative in the first domain.
    """

    title = "Contact Analysis"
    outputs = (Output("Profile", LINE_CHART), Output("Samples", "input"))

    domain_array = ArrayName("input", "The categories, such as rocks.", lists=ROCKS)
    first_domain = Text("", "The domain on the left. Empty takes the one with the highest mean.")
    second_domain = Text("", "The domain on the right. Empty takes all the others.")
    bin_width = Number(
        0.0, "The step of distance; 0 follows the samples' spacing.", least=0, unit="length"
    )
    bins = Integer(10, "The number of steps on either side.", least=1, most=10_000)
    distance = Choice(
        ("Automatic", "Down Hole", "Nearest"),
        "Measure to a contact in the sample's own hole, or to the nearest anywhere. Automatic is "
        "down the hole if the samples name their holes.",
        advanced=True,
    )
    hole_array = ArrayName("input", WithSamples.hole_array.help, optional=True, advanced=True)

    def execute(self) -> tuple[Table, Dataset]:
        """Find the contacts, and bin the samples around them."""
        values, weights = self.weighted_values()
        sides = self._sides(values, weights)
        holes = None if self.distance == "Nearest" else hole_labels(self.data, self.hole_array)
        if self.distance == "Down Hole" and holes is None:
            raise InputError("Distances down the hole need a Hole Array.")
        first, second = sides
        distances = contact_distances(self.data.points, sides[first], sides[second], holes)
        width = self.bin_width or self._bin_width(distances, holes is not None)
        self.chose(first_domain=first, second_domain=second, bin_width=width)
        self.chose(distance="Nearest" if holes is None else "Down Hole")
        profile = contact_profile(distances, values, weights, width, self.bins)
        columns = {
            "distance": profile.distances,
            "count": profile.counts,
            first: np.where(profile.distances < 0, profile.means, np.nan),
            second: np.where(profile.distances > 0, profile.means, np.nan),
        }
        names = [first, second]
        units = {"distance": self.coordinate_unit, "mean": self.unit}
        x_title = titled("Distance to contact", self.coordinate_unit)
        y_title = titled(f"Mean of {self.array}", self.unit)
        chart = Chart("distance", names, names, "Contact", x_title, y_title)
        samples = self.data.with_arrays({"contact_distance": distances})
        samples = samples.with_units({"contact_distance": self.coordinate_unit})
        return Table(columns, chart, units=units), samples

    def _sides(self, values: Floats, weights: Floats) -> dict[str, Booleans]:
        categories = known_categories(self.data, self.domain_array)
        graded = domains(self.data, self.domain_array, weights > 0)
        means = {name: np.average(values[at], weights=weights[at]) for name, at in graded.items()}
        richest = max(means, key=lambda name: means[name], default=categories.names[0])
        first = categories.label_of(self.first_domain.strip() or richest)
        sides = {categories.names[first]: categories.labels == first}
        if self.second_domain.strip():
            second = categories.label_of(self.second_domain)
            sides[categories.names[second]] = categories.labels == second
        else:
            others = categories.known & (categories.labels != first)
            present = np.unique(categories.labels[others])
            sides[categories.names[present[0]] if len(present) == 1 else _OTHERS] = others
        if len(sides) < 2 or not all(inside.any() for inside in sides.values()):
            raise InputError(
                f"A contact needs samples of two domains of '{self.domain_array}', and "
                f"{' and '.join(sides)} do not give that. Choose another First or Second Domain."
            )
        return sides

    def _bin_width(self, distances: Floats, down_hole: bool) -> float:
        """Return a sample's length down the hole, and else what spans most of the samples."""
        lengths = np.sort(np.abs(distances[np.abs(distances) > 0]))
        if not len(lengths):
            return 1.0
        beside = 2 * np.quantile(lengths, 0.01) if down_hole else 0.0
        spanning = np.quantile(lengths, 0.5 if down_hole else 0.9) / self.bins
        width = beside * max(round(spanning / beside), 1) if beside else spanning
        return float(f"{width:.2g}")
