"""The Experimental Variogram filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.units import power, titled
from gossan.algorithms.variography.curves import curve_columns
from gossan.algorithms.variography.measures import Variables
from gossan.filters.core.bases.pairing import Pairing
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.ports import LINE_CHART, Output
from gossan.filters.core.options.directions import DirectionOptions
from gossan.filters.core.options.measures import MeasureOptions
from gossan.filters.variography.pair_counts import with_pair_counts


class ExperimentalVariogram(Pairing):
    """Chart how samples differ with the distance between them, in several directions.

    Each row has its `direction`, `lag`, mean `distance`, `pairs` and `value`. `Uncorrelated` is
    the level that independent samples would give: for a variogram, the variance.
    """

    title = "Experimental Variogram"
    outputs = (Output("Variogram", LINE_CHART),)

    measuring = MeasureOptions()
    along = DirectionOptions()

    def execute(self) -> Table:
        """Compute the measure in each direction."""
        values, measure = self.measuring.values()
        columns = curve_columns(self.along.curves(values, measure))
        names = list(dict.fromkeys(columns["direction"].tolist()))
        plateau = Variables.of(values, len(values), measure).plateau
        columns["Uncorrelated"] = np.full(len(columns["lag"]), plateau)
        units = {"distance": self.coordinate_unit, "value": self._unit()}
        axes = titled("Distance", units["distance"]), titled(self.measuring.measure, units["value"])
        chart = Chart("distance", [*names, "Uncorrelated"], names, self.array, *axes)
        return with_pair_counts(Table(columns, chart, units=units), names)

    def _unit(self) -> str:
        """Return the unit of the measure. Relative measures and those of indicators have none."""
        unit = self.data.unit(self.array)
        if self.measuring.measure == "Cross Variogram":
            other = self.data.unit(self.measuring.second_array)
            return f"{unit}·{other}" if unit and other else ""
        units = {"Variogram": power(unit, 2), "Covariance": power(unit, 2), "Madogram": unit}
        return units.get(self.measuring.measure, "")
