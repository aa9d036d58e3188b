"""The Classifier C filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import Column
from gossan.algorithms.domains.common.boundaries import Boundaries
from gossan.algorithms.memory import Footprint
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ROCKS, Choice, Flag
from gossan.filters.core.options.classifier import ClassifierOptions
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.core.options.rocks import CellOptions


class ClassifierC(FromSamples):
    """Simulate rock bodies that honour the holes, with uncertain contacts between them.

    Adds realizations of `<Array>` to the target, and `<Array>_zone`, which is 1 wherever they
    can differ.
    """

    title = "Classifier C"
    array = FromSamples.array.listing(ROCKS)
    are_rocks = True

    cells = CellOptions()
    classifier = ClassifierOptions()
    draws = RealizationOptions()
    method = Choice(
        ("Automatic", *ClassifierOptions.method.choices),
        f"{ClassifierOptions.method.help} Automatic is Calibrated, unless a C or a Beta was "
        "given in Signed Distance C or in the Hierarchy.",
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

    def footprint_now(self) -> Footprint:
        """Return the least memory that a cell was measured to take, with its outputs."""
        return Footprint(3 + self.cells.rock_count() * (8.3 if self.classifier.is_fixed else 5.3))

    def execute(self) -> Dataset:
        """Draw one realization."""
        with feedback.stage(0.0, 0.95):
            boundaries, arrays = self.draws.shared("boundaries", self._prepare)
        with feedback.stage(0.95, 1.0):
            rocks = boundaries.draw(self.draws.seed_for(self.array), self.step)
        return Simulated().added(self.target, {self.array: rocks, **arrays})

    def _prepare(self) -> tuple[Boundaries, dict[str, Column]]:
        samples, region = self.cells.samples(), self.cells.region()
        with feedback.stage(0.0, 0.3):
            method = self.classifier.set_up(samples)
        with feedback.stage(0.3, 0.7 if self.output_distances else 1.0):
            boundaries = method.boundaries(region, self.cells.coarsen)
        if self.cells.honor_cells:
            boundaries = boundaries.honoring_cells()
        names = samples.rocks.names
        arrays: dict[str, Column] = {f"{self.array}_zone": boundaries.zone.view(np.uint8)}
        if self.output_distances:
            with feedback.stage(0.7, 1.0):
                distances = method.distances(region, self.cells.coarsen)
            for boundary, distance in zip(boundaries.members, distances):
                inside = "+".join(names[label] for label in boundary.split.inside)
                arrays[f"{self.array}_distance_{inside}"] = distance
        if self.output_probabilities:
            for name, chances in zip(names, boundaries.probabilities()):
                arrays[f"{self.array}_p_{name}"] = chances
        return boundaries, arrays
