"""What a simulation says of the array that it drew."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from gossan.algorithms.categories import Column
from gossan.filters.core.attachments.attachment import Attachment
from gossan.filters.core.attachments.note_names import PREFIX
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.vtk_arrays import true_names


@dataclass(frozen=True, eq=False)
class Simulated(Attachment):
    """An array that holds realizations.

    Attributes
    ----------
    variograms
        The model that each domain should reproduce, where one can be stated.
    of_scores
        Whether those describe the array's normal scores.
    domain_array
        The array of domains that it was drawn inside.
    order
        How many arrays of the dataset were simulated before it.
    """

    note = "simulated"

    variograms: dict[str, str] = field(default_factory=dict)
    of_scores: bool = False
    domain_array: str = ""
    order: int = 0

    @classmethod
    def all_of(cls, data: Dataset) -> dict[str, Simulated]:
        """Return those of all arrays, the latest first."""
        prefix = f"{PREFIX}{cls.note}_"
        notes = (name for name in true_names(data.vtk.GetFieldData()) if name.startswith(prefix))
        arrays = (name.removeprefix(prefix) for name in notes)
        found = {name: each for name in arrays if (each := cls.of(data, name))}
        return dict(sorted(found.items(), key=lambda item: -item[1].order))

    def added(self, data: Dataset, arrays: Mapping[str, Column]) -> Dataset:
        """Return the dataset with more arrays, of which this describes the first."""
        order = 1 + max((each.order for each in self.all_of(data).values()), default=-1)
        return replace(self, order=order).attached_to(data.with_arrays(arrays), next(iter(arrays)))
