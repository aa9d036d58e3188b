"""What Signed Distance C and Calibrate C leave for the filters that model rocks."""

from __future__ import annotations

from dataclasses import dataclass

from gossan.algorithms import feedback
from gossan.filters.core.attachments.attachment import Attachment
from gossan.filters.core.datasets.dataset import Dataset


@dataclass(frozen=True, eq=False)
class SignedDistances(Attachment):
    """How the rocks of `array` were measured; `rocks` names the rock of each distance array."""

    note = "signed_distances"

    array: str
    c: float
    beta: float
    ranges: tuple[float, ...]
    angles: tuple[float, ...]
    rocks: dict[str, str]

    @classmethod
    def behind(cls, samples: Dataset, array: str) -> SignedDistances | None:
        """Return the note, if the array is its rocks or one of its distances."""
        found = cls.of(samples)
        return found if found and array in (found.array, *found.rocks) else None


@dataclass(frozen=True, eq=False)
class CalibratedC(Attachment):
    """The rows of a hierarchy, end to end, and the anisotropy, as found from `count` samples."""

    note = "calibrated_c"

    hierarchy: list[str]
    ranges: tuple[float, ...]
    angles: tuple[float, ...]
    count: int | None = None  # files of version 0.1 lack it

    def check(self, count: int) -> None:
        """Warn if the samples are no longer those that were calibrated."""
        if self.count not in (None, count):
            feedback.warn(
                f"Calibrate C worked from {self.count:,} samples, and these are {count:,}. Its "
                "choices are used as they are; put it after any filter that selects samples."
            )
