"""Where a filter's variogram comes from."""

from __future__ import annotations

from gossan.algorithms.errors import InputError
from gossan.algorithms.variography.model import Variogram
from gossan.algorithms.variography.text import format_variogram, parse_variogram
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.filter import Filter
from gossan.filters.core.parameters import Text


def attach_variogram(samples: Dataset, array: str, variogram: Variogram) -> Dataset:
    """Return the samples with a model of one array attached, for filters downstream."""
    return samples.attach(f"variogram_{array}", format_variogram(variogram))


class UsingVariogram(Filter):
    """A filter that needs a variogram model."""

    variogram = Text(
        "",
        "The model, such as 0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0), with practical "
        "ranges and then azimuth, dip and rake. Empty uses the model attached to the samples, "
        "or else fits one.",
    )

    def model(self, samples: Dataset, array: str) -> Variogram:
        """Return the model that the user typed, or else the one attached for this array."""
        text = self.variogram.strip() or samples.attached(f"variogram_{array}")
        if not text:
            raise InputError("Give a Variogram.")
        variogram = parse_variogram(text)
        self.chose(variogram=format_variogram(variogram))
        return variogram
