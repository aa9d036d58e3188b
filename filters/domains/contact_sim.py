"""The ContactSim filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.domains.postprocessing.zones import usual_buffer
from gossan.algorithms.memory import Footprint
from gossan.algorithms.patterns.contactsim import CONTACT_SETTINGS, ContactSimulation, contactsim
from gossan.algorithms.patterns.learning import CELLS
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Flag
from gossan.filters.core.declarations.ports import Input, OptionalInput, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.execution.lookahead import drawn_ahead
from gossan.filters.core.options.patterns import PatternOptions
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.core.options.zones import BUFFER_DISTANCE, MODEL_MASK
from gossan.filters.domains.models import rock_model


class ContactSim(Filter):
    """Redraw the contacts of an interpreted block model, in the style that they already have.

    Replaces `<Array>` by realizations. Adds `<Array>_zone`, 1 where they are drawn, and
    `<Array>_contact`, the rocks that meet there.
    """

    title = "ContactSim"
    footprint = Footprint(8, cells=CELLS)
    input = Input("The reference: a block model with one rock in each cell.")
    samples = OptionalInput("Drill data. They override the reference in the cells that hold them.")
    outputs = (Output("Model", "input"),)

    draws = RealizationOptions()
    patterns = PatternOptions()
    array = ArrayName("input", "The rock type, as text or codes.", lists=ROCKS)
    distance = BUFFER_DISTANCE.with_default(-1.0)
    keep_thin_bodies = Flag(
        True,
        "Bodies up to four cells thick, and cap rocks up to eight, keep their core and their "
        "volume, except near samples that contradict the reference.",
    )
    zone_array = ArrayName(
        "input",
        "Confines the zone to the cells where this array is positive.",
        optional=True,
        advanced=True,
    )
    mask = MODEL_MASK
    servo = PatternOptions.servo.with_default(CONTACT_SETTINGS.servo)
    min_replicates = PatternOptions.min_replicates.with_default(CONTACT_SETTINGS.min_replicates)
    repairs = PatternOptions.repairs.with_default(CONTACT_SETTINGS.repairs)
    max_patterns = PatternOptions.max_patterns.with_default(CONTACT_SETTINGS.max_patterns)

    def execute(self) -> Dataset:
        """Draw one realization."""
        with feedback.stage(0.0, 0.4):
            simulation, zoned = self.draws.shared("patterns", self._learn)
        seed, patterns = self.draws.seed_for(self.array), simulation.patterns
        with feedback.stage(0.4, 1.0):
            labels = drawn_ahead(
                self, lambda step: simulation.draw(seed, step), patterns.bytes_each
            )
        return Simulated().added(zoned, {self.array: patterns.legend.relabelled(labels)})

    def _learn(self) -> tuple[ContactSimulation, Dataset]:
        model = self.input.holding(self.array)
        grid, reference = rock_model(model, self.array, self.mask)
        distance = self.distance if self.distance >= 0 else usual_buffer(grid)
        simulation = contactsim(
            reference,
            grid,
            distance,
            self.patterns.settings(),
            data=self.patterns.hard_data(grid, self.array, reference),
            within=model.mask(self.zone_array) if self.zone_array else None,
            keep_thin_bodies=self.keep_thin_bodies,
        )
        classes = simulation.classes
        self.patterns.record(simulation.patterns)
        self.chose(distance=distance, cells_in_zone=int(classes.known.sum()), classes=classes.count)
        return simulation, model.with_arrays(
            {f"{self.array}_zone": classes.known.view(np.uint8), f"{self.array}_contact": classes}
        )
