"""Where a filter's variogram comes from."""

from __future__ import annotations

import hashlib

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.preparation.coding import indicators
from gossan.algorithms.variography.automatic import fit_automatically
from gossan.algorithms.variography.model import Variogram
from gossan.algorithms.variography.text import format_variogram, parse_variogram
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.filter import Filter
from gossan.filters.core.parameters import Text
from gossan.filters.core.sample_arrays import hole_labels

_SHARE_OF_PROGRESS = 0.02


def attach_variogram(samples: Dataset, array: str, variogram: Variogram) -> Dataset:
    """Return the samples with a model of one array attached, for filters downstream."""
    return samples.attach(f"variogram_{array}", format_variogram(variogram))


def variogram_values(samples: Dataset, array: str) -> Floats:
    """Return what an array's variogram is of: its numbers, or its categories' indicators."""
    if samples.is_categorical(array):
        return indicators(samples.categories(array))
    return samples.numbers(array)


class UsingVariogram(Filter):
    """A filter that needs a variogram model."""

    variogram = Text(
        "",
        "The model, such as 0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0), with practical "
        "ranges and then azimuth, dip and rake. Empty uses the model attached to the samples, "
        "or else fits one.",
    )

    def model(
        self,
        samples: Dataset,
        array: str,
        values: Floats | None = None,
        *,
        holes: Integers | None = None,
        field: AnisotropyField | None = None,
        label: str = "variogram",
    ) -> Variogram:
        """Return the model that is typed, or else attached under the name `array`, or else fitted.

        The fit is to `values`, a row per sample with NaN for those to leave out; by default, to
        the array. It follows `field`, and is cached by its data alone. The model goes on record
        under `label`.
        """
        if text := self.variogram.strip() or samples.attached(f"variogram_{array}"):
            variogram = parse_variogram(text)
        else:
            if holes is None:
                holes = hole_labels(samples, getattr(self, "hole_array", ""))
            values = variogram_values(samples, array) if values is None else values
            variogram = self._fitted(samples.points, values, holes, field)
            if field and field.source == getattr(self, "array", array):
                variogram = field.on_minor_axis(variogram)
            feedback.note(f"The variogram of '{array}' was fitted automatically.")
        self.chose(**{label: format_variogram(variogram)})
        return variogram

    def _fitted(
        self, points: Floats, values: Floats, holes: Integers | None, field: AnisotropyField | None
    ) -> Variogram:
        digest, turns = hashlib.sha256(), field.turns(points) if field else ()
        for part in (points, values, () if holes is None else holes, turns):
            digest.update(np.ascontiguousarray(part, dtype=np.float64).data)
        with feedback.stage(0.0, _SHARE_OF_PROGRESS):
            return self.cached(
                f"variogram {digest.hexdigest()}",
                lambda: fit_automatically(points, values, holes, field=field),
                ignoring=(*self.parameters, *self.inputs),
            )
