"""The Kriging filter."""

from __future__ import annotations

from gossan.algorithms.kriging.estimate import krige
from gossan.filters.core.conditioning import FromSamples, Searching
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.parameters import Choice, Number
from gossan.filters.core.variogram_source import UsingVariogram


class Kriging(Searching, UsingVariogram, FromSamples):
    """Estimate an array of the samples, with its kriging variance.

    Adds `<Array>` and `<Array>_variance` to the target.
    """

    title = "Kriging"

    type = Choice(
        ("Ordinary", "Simple"),
        "Ordinary kriging takes the mean from each neighbourhood; simple kriging is given it.",
    )
    mean = Number(0.0, "The mean of the array.", when=("type", "Simple"))

    def execute(self) -> Dataset:
        """Krige onto the target."""
        values, target = self.sample_values(), self.locations()
        variogram = self.model(self.data, self.array)
        estimate = krige(
            self.data.points,
            values,
            target,
            variogram,
            self.search(variogram.anisotropy),
            mean=self.mean if self.type == "Simple" else None,
            holes=self.holes(),
        )
        return self.target.with_arrays(
            {self.array: estimate.values, f"{self.array}_variance": estimate.variance}
        )
