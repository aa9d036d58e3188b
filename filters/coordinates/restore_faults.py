"""The Restore Faults filter, and its inverse."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.filters.core.attachments.coordinates import Restoration
from gossan.filters.core.bases.moved import CarryingBack, moved
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.execution.filter import Filter


class RestoreFaults(Filter):
    """Move a Geological Model's cells or samples back to where they lay before its faults.

    Restore both, estimate or simulate by rock, and return the result with Undo Fault Restoration.
    A rock that is younger than a fault is not moved by it.
    """

    title = "Restore Faults"
    input = Input("The Model or the Samples of Geological Model.")
    outputs = (Output("Restored", POLYDATA),)

    def execute(self) -> Dataset:
        """Return the locations that have a rock, as points."""
        if not (restoration := Restoration.of(self.input)):
            raise InputError(
                f"{self.input.label} has no faults to restore. Connect the Model or the Samples "
                "of a Geological Model that has Faults."
            )
        data = self.input.holding(restoration.array)
        domains = data.categories(restoration.array)
        rows = np.flatnonzero(domains.known)
        shifts = np.array([restoration.shifts[name] for name in domains.names])
        return moved(data, rows, data.target().points(rows) + shifts[domains.labels[rows]])


class UndoFaultRestoration(CarryingBack):
    """Return estimates or realizations from restored coordinates to today's.

    Connect as Target what went into Restore Faults.
    """

    title = "Undo Fault Restoration"
