"""The Classifier C filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import Column
from gossan.algorithms.domains.common.boundaries import Boundaries
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Choice, Flag
from gossan.filters.core.execution.realizations import SimulationFilter
from gossan.filters.domains.classifying import Classifying
from gossan.filters.domains.rocks import OntoTarget


class ClassifierC(SimulationFilter, Classifying, OntoTarget):
    """Simulate rock bodies that honour the holes, with uncertain contacts between them.

    Adds realizations of `<Array>` to the target, and `<Array>_zone`, which is 1 wherever they
    can differ.
    """

    title = "Classifier C"
    keeps_all_distances = False

    method = Choice(
        ("Automatic", *Classifying.method.choices),
        f"{Classifying.method.help} Automatic is Calibrated, unless a C or a Beta was given in "
        "Signed Distance C or in the Hierarchy.",
    )
    output_distances = Flag(
        False,
        "Add `<Array>_distance_<rocks>` for each split: the kriged signed distance, negative in "
        "those rocks.",
        advanced=True,
    )
    output_probabilities = Flag(
        False,
        "Add `<Array>_p_<name>`: the share of each rock that many realizations tend to.",
        advanced=True,
    )

    def bytes_per_cell(self, rocks: int) -> float:
        """Return the least memory that a cell was measured to take, with its outputs."""
        return 3 + rocks * (8.3 if self.is_fixed else 5.3)

    def execute(self) -> Dataset:
        """Draw one realization."""
        with feedback.stage(0.0, 0.95):
            boundaries, arrays = self.shared("boundaries", self._prepare)
        with feedback.stage(0.95, 1.0):
            rocks = boundaries.draw(self.seed_for(self.array), self.step)
        return self.target.with_arrays({self.array: rocks, **arrays})

    def _prepare(self) -> tuple[Boundaries, dict[str, Column]]:
        samples, region = self.rock_samples(), self.region()
        with feedback.stage(0.0, 0.3):
            method = self.classifier(samples)
        with feedback.stage(0.3, 0.7 if self.output_distances else 1.0):
            boundaries = method.boundaries(region, self.coarsen)
        if self.honor_cells:
            boundaries = boundaries.honoring_cells()
        names = samples.rocks.names
        arrays: dict[str, Column] = {f"{self.array}_zone": boundaries.zone.view(np.uint8)}
        if self.output_distances:
            with feedback.stage(0.7, 1.0):
                distances = method.distances(region, self.coarsen)
            for boundary, distance in zip(boundaries.members, distances):
                inside = "+".join(names[label] for label in boundary.split.inside)
                arrays[f"{self.array}_distance_{inside}"] = distance
        if self.output_probabilities:
            for name, chances in zip(names, boundaries.probabilities()):
                arrays[f"{self.array}_p_{name}"] = chances
        return boundaries, arrays
