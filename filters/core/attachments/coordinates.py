"""Which coordinates a dataset is in, and where its locations came from."""

from __future__ import annotations

from dataclasses import dataclass

from gossan.algorithms import feedback
from gossan.filters.core.attachments.attachment import Attachment
from gossan.filters.core.datasets.dataset import Dataset


@dataclass(frozen=True, eq=False)
class Flattening(Attachment):
    """What Stratigraphic Coordinates used; no `style` means true elevations.

    Every filter passes it from any input to its outputs, so from flattened samples to a model.
    """

    note = "flattening"

    style: str = ""
    thickness: float = 0.0
    variogram: str = ""
    datum: str = ""  # the surface, top or base, from which levels count; version 0.1 lacks it

    @classmethod
    def behind(cls, data: Dataset) -> Flattening:
        """Return the flattening of a dataset, which has no style if there is none."""
        return cls.of(data) or cls()

    def check_alike(self, other: Flattening, these: str) -> None:
        """Warn if two flattenings give one place different levels."""
        texts = [
            f"{each.style} on the {each.datum} ({each.thickness:.4g})" for each in (self, other)
        ]
        if self.datum and other.datum and texts[0] != texts[1]:
            feedback.warn(
                f"{these} are flattened differently: {' and '.join(texts)}. Give both the same "
                "surfaces and settings."
            )


@dataclass(frozen=True, eq=False)
class Origin(Attachment):
    """The locations that some points were moved from: their number, and then their bounds."""

    note = "moved_from"

    on_cells: bool
    layout: list[float]


@dataclass(frozen=True, eq=False)
class Restoration(Attachment):
    """The shift that undoes the faults, for each name in the `array` of rocks by fault block."""

    note = "restoration"

    array: str
    shifts: dict[str, list[float]]
