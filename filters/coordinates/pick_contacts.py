"""The Pick Contacts filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.stratigraphy.picks import contacts
from gossan.filters.core.bases.moved import ORIGINAL_ID, moved
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.polylines import lines_of
from gossan.filters.core.datasets.sample_arrays import hole_labels
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Choice, Text
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.declarations.typed_lists import labels_named
from gossan.filters.core.execution.filter import Filter


class PickContacts(Filter):
    """Find the top or the base of a unit in each hole, as picks for a surface.

    Each pick has its `elevation`, and the arrays of the unit's interval beside it. A hole that
    misses the unit, or starts or stops inside it, has no pick there.
    """

    title = "Pick Contacts"
    input = Input("Drillholes, or samples in their order along each hole.")
    outputs = (Output("Picks", POLYDATA),)

    array = ArrayName("input", "The logged categories.", lists=ROCKS)
    unit = Text("", "The unit's categories, with commas between. Empty takes the rarest category.")
    contact = Choice(("Top", "Base"), "The highest top in each hole, or the lowest base.")
    hole_array = ArrayName("input", WithSamples.hole_array.help, optional=True, advanced=True)

    def execute(self) -> Dataset:
        """Return a point for each hole that has the contact."""
        data = self.input.holding(self.array)
        rocks, holes = data.categories(self.array), hole_labels(data, self.hole_array)
        if holes is None:
            raise InputError("The Input does not say which hole is which. Choose a Hole Array.")
        logged = np.flatnonzero(rocks.known)
        if not len(logged):
            raise InputError(f"'{self.array}' has no value at any sample.")
        inside = np.isin(rocks.labels[logged], self._labels(rocks))
        rows, points = contacts(_ends(data)[logged], holes[logged], inside, self.contact == "Top")
        if not len(rows):
            raise InputError(f"No hole crosses the unit's {self.contact.lower()}. Check the Unit.")
        feedback.note(f"{len(rows):,} of {holes.max() + 1:,} holes have the contact.")
        picks = moved(data, logged[rows], points).without_arrays(ORIGINAL_ID)
        return picks.with_arrays({"elevation": points[:, 2].copy()})

    def _labels(self, rocks: Categories) -> list[int]:
        if self.unit.strip():
            return labels_named(rocks, self.unit)
        labels, counts = np.unique(rocks.labels[rocks.known], return_counts=True)
        rarest = int(labels[counts.argmin()])
        self.chose(unit=rocks.names[rarest])
        return [rarest]


def _ends(data: Dataset) -> Floats:
    """Return where each interval starts and ends; a sample does both at its own point."""
    if data.on_cells and (lines := lines_of(data)):
        vertices, counts = lines
        stops = np.cumsum(counts)
        return vertices[np.column_stack([stops - counts, stops - 1])]
    return np.stack([data.points, data.points], axis=1)
