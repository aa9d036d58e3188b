"""The Uncertainty Intervals filter."""

from __future__ import annotations

from gossan.algorithms.ensembles.intervals import Intervals
from gossan.algorithms.ensembles.moments import Moments
from gossan.algorithms.errors import InputError
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Number
from gossan.filters.core.declarations.ports import Output


class UncertaintyIntervals(ReadingRealizations):
    """Student's intervals about the mean of the realizations, such as those of a depth map.

    `<Array>_prediction_low`, `_high` and `_half_width` bound the true value: report these.
    `<Array>_mean_confidence_low`, `_high` and `_half_width` bound only the mean that endless
    realizations would give: they say whether there are enough. Also adds `<Array>_mean` and
    `_sample_std`. For skewed values, such as grades, use the percentiles of Summarize.
    """

    title = "Uncertainty Intervals"
    outputs = (Output("Intervals", "input"),)

    level = Number(95.0, "How often an interval should hold.", least=1, most=99.99, unit="percent")

    def execute(self) -> Dataset:
        """Stream the realizations."""
        ensemble, moments = self.read(self.mask), Moments(self.input.holding(self.array).size)
        if len(ensemble) < 2:
            raise InputError(f"'{self.array}' has one realization; an interval needs two or more.")
        for each in self.aligned(ensemble):
            moments.add(self.values(each, ensemble.name))
        self.require(moments.count.any())
        mean, found = moments.mean, Intervals.of(moments, self.level)
        arrays = {"mean": mean, "sample_std": found.sample_std}
        for kind, half in (("prediction", found.prediction), ("mean_confidence", found.confidence)):
            arrays.update({f"{kind}_low": mean - half, f"{kind}_high": mean + half})
            arrays[f"{kind}_half_width"] = half
        named = {f"{ensemble.name}_{name}": each for name, each in arrays.items()}
        return self.constant_part(ensemble).with_arrays(named)
