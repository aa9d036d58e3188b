"""The Global Kriging filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.kriging import dual
from gossan.algorithms.memory import Footprint
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import GRADES, Choice, Flag, Number
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.boundaries import count_unestimated
from gossan.filters.core.options.variograms import VariogramOptions


class GlobalKriging(FromSamples):
    """Krige from all samples at once, which gives the smooth surfaces that implicit models need.

    This is radial basis function interpolation; the variogram `power(1)` is the linear basis.
    Adds `<Array>` to the target. It takes up to 15,000 samples.
    """

    title = "Global Kriging"
    array = FromSamples.array.listing(GRADES)
    footprint = Footprint(24, 8)

    variograms = VariogramOptions()
    type = Choice(
        ("Ordinary", "Simple", "Linear Trend"),
        "The mean is an unknown constant, or given, or an unknown plane.",
    )
    mean = Number(0.0, "The mean of the array.", when=("type", "Simple"))
    output_variance = Flag(
        False, "Also add <Array>_variance, which takes far longer than the estimate."
    )

    def execute(self) -> Dataset:
        """Factorize once, and evaluate on the target."""
        values, target = self.sample_values(), self.locations()
        dual.check_size(
            int(np.isfinite(values).sum()), ranks.total(target.active_count), self.output_variance
        )
        variogram = self.variograms.source(self.data, self.array).of(self.with_values(values))
        with feedback.stage(0.02, 0.3):
            interpolator = dual.GlobalKriging(
                self.data.points,
                values,
                variogram,
                mean=self.mean if self.type == "Simple" else None,
                trend=self.type == "Linear Trend",
            )
        with feedback.stage(0.3, 1.0):
            found = interpolator.onto(target, self.output_variance)
        count_unestimated(found.values, target)
        variance = {f"{self.array}_variance": found.variance} if self.output_variance else {}
        return self.target.with_arrays({self.array: found.values, **variance})
