"""The base of the filters that compare samples two by two."""

from __future__ import annotations

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.variography.experimental import thinned
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import USE_MASK
from gossan.filters.core.declarations.parameters import ArrayName, Integer
from gossan.filters.core.declarations.ports import Input
from gossan.filters.core.execution.filter import Filter


class Pairing(Filter):
    """A filter that compares the samples two by two."""

    input = Input("The samples: any dataset, with values on its points or its cells.")

    array = ArrayName("input", "The array to study.")
    max_samples = Integer(
        0,
        "If there are more samples, this many are drawn at random; 0 uses all.",
        least=0,
        advanced=True,
    )

    use_mask = USE_MASK

    @property
    def data(self) -> Dataset:
        """The samples inside their mask, at the locations that carry the array."""
        return self.input.holding(self.array).inside_mask(self.use_mask)

    def affordable(self, values: Floats) -> Floats:
        """Return the values, with NaN for the samples beyond Max Samples."""
        kept = thinned(values, self.max_samples) if self.max_samples else values
        if kept is not values:
            feedback.note(f"The pairs are those of {self.max_samples:,} samples drawn at random.")
        return kept
