"""The SNESIM filter."""

from __future__ import annotations

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.memory import Footprint
from gossan.algorithms.patterns.learning import CELLS
from gossan.algorithms.patterns.sequential import PatternSimulation
from gossan.algorithms.patterns.snesim import TrainingImage, snesim
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, ArrayNames, NumberList
from gossan.filters.core.declarations.ports import Input, OptionalInput, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.execution.lookahead import drawn_ahead
from gossan.filters.core.options.patterns import PatternOptions
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.domains.models import rock_model


class SNESIM(Filter):
    """Simulate categories that have the patterns of a training image, such as channels.

    Adds realizations of `<Array>` to the target. A cell of the image stands for a cell of the
    target, whatever their sizes.
    """

    title = "SNESIM"
    footprint = Footprint(8, 32, cells=CELLS)
    training_image = Input("A block model, 2-D or 3-D, that shows the shapes to reproduce.")
    target = Input("The block model to fill.")
    samples = OptionalInput("Hard data: a cell that holds samples takes their commonest category.")
    second_image = OptionalInput("Another training image, of any size, with the same Array.")
    outputs = (Output("Model", "target"),)

    draws = RealizationOptions()
    patterns = PatternOptions()
    array = ArrayName("training_image", "The categories, as text or codes.", lists=ROCKS)
    mask = FromSamples.mask
    proportions = NumberList(
        (),
        "The share of each category to aim at, in the order of their codes. Empty takes those of "
        "the training images.",
        least=0,
        advanced=True,
    )
    further_arrays = ArrayNames(
        "training_image",
        "More training images on the same grid, such as a noisy one beside a smooth one.",
        group="Several Images",
        advanced=True,
    )
    weights = NumberList(
        (),
        "The weight of each image: Array, the Further Arrays, then the Second Image. Empty weighs "
        "them equally.",
        least=0,
        group="Several Images",
        advanced=True,
    )

    def execute(self) -> Dataset:
        """Draw one realization."""
        with feedback.stage(0.0, 0.2):
            simulation = self.draws.shared("patterns", self._learn)
        seed = self.draws.seed_for(self.array)
        with feedback.stage(0.2, 1.0):
            labels = drawn_ahead(
                self, lambda step: simulation.draw(seed, step), simulation.bytes_each
            )
        return Simulated().added(self.target, {self.array: simulation.legend.relabelled(labels)})

    def _learn(self) -> PatternSimulation:
        grid, images = self.target.require_grid(), self._images()
        simulation = snesim(
            images,
            grid,
            self.patterns.settings(),
            data=self.patterns.hard_data(grid, self.array, images[0].categories),
            mask=self.target.mask(self.mask),
            proportions=self.proportions or None,
        )
        self.patterns.record(simulation)
        self.chose(proportions=simulation.proportions[0].tolist())
        return simulation

    def _images(self) -> list[TrainingImage]:
        sources = [(self.training_image, name) for name in (self.array, *self.further_arrays)]
        if self.second_image:
            sources.append((self.second_image, self.array))
        weights = self.weights or [1.0] * len(sources)
        if len(weights) != len(sources):
            raise InputError(
                f"There are {len(weights)} Weights for {len(sources)} training images."
            )
        return [
            TrainingImage(*rock_model(source, name), weight)
            for (source, name), weight in zip(sources, weights)
        ]
