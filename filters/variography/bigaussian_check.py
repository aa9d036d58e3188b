"""The Bigaussian Check filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.normal_scores import normal_scores
from gossan.algorithms.units import titled
from gossan.algorithms.variography.curves import curve_columns
from gossan.algorithms.variography.measures import BIGAUSSIAN_RATIO, madogram_ratio
from gossan.filters.core.bases.pairing import Pairing
from gossan.filters.core.datasets.sample_arrays import grades
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.ports import LINE_CHART, Output
from gossan.filters.core.options.directions import DirectionOptions


class BigaussianCheck(Pairing):
    """Check whether pairs of normal scores are bivariate normal, as Gaussian simulation assumes.

    If they are, the madogram over the root of the variogram is 0.564 at every lag. Lower ratios
    point to mixed domains or sharp contacts. Passing does not prove a multi-Gaussian field.
    """

    title = "Bigaussian Check"
    outputs = (Output("Ratio", LINE_CHART),)

    along = DirectionOptions()

    def execute(self) -> Table:
        """Compute both measures of the unweighted normal scores."""
        values = grades(self.data, self.array)
        if np.nanmin(values) == np.nanmax(values):
            raise InputError(f"'{self.array}' is the same at every sample, so it has no scores.")
        scores = normal_scores(values).scores
        variograms, madograms = [
            self.along.curves(scores, measure)
            for measure in feedback.stages(("Variogram", "Madogram"))
        ]
        columns = curve_columns(
            {
                name: replace(curve, values=madogram_ratio(madograms[name].values, curve.values))
                for name, curve in variograms.items()
            }
        )
        names = list(dict.fromkeys(columns["direction"].tolist()))
        columns["Bigaussian"] = np.full(len(columns["lag"]), BIGAUSSIAN_RATIO)
        y_title = "Madogram / root of variogram"
        x_title = titled("Distance", self.coordinate_unit)
        chart = Chart("distance", [*names, "Bigaussian"], names, self.array, x_title, y_title)
        return Table(columns, chart, units={"distance": self.coordinate_unit})
