"""The base of the typed notes that one filter leaves on a dataset for another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from gossan.filters.core.datasets.dataset import Dataset

Self = TypeVar("Self", bound="Attachment")


@dataclass(frozen=True, eq=False)
class Attachment:
    """Plain values stored in field data under `note`, for a whole dataset or for one array."""

    note: ClassVar[str]

    @classmethod
    def of(cls: type[Self], data: Dataset, array: str = "") -> Self | None:
        """Return what is attached, if anything."""
        stored = data.attached(cls._key(array))
        return cls(**stored) if stored else None

    @classmethod
    def carried(cls, result: Dataset, sources: Sequence[Dataset]) -> Dataset:
        """Return a result with all of this kind that it lacks and one of its sources has."""
        for source in (*sources[::-1], result):
            result = result.with_notes_of(source, cls.note)
        return result

    def attached_to(self, data: Dataset, array: str = "") -> Dataset:
        """Return the dataset with this attached, for filters downstream."""
        return data.attach(self._key(array), vars(self))

    @classmethod
    def _key(cls, array: str) -> str:
        return f"{cls.note}_{array}" if array else cls.note
