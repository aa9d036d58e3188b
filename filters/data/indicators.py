"""The Indicators filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.preparation.coding import exceedances, indicators
from gossan.algorithms.preparation.weights import usable_weights
from gossan.algorithms.units import titled
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import grades, known_categories
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import NumberList
from gossan.filters.core.declarations.ports import BAR_CHART, Output
from gossan.filters.data.describing import OnWeightedGrades


class Indicators(OnWeightedGrades):
    """Code categories, or grades above thresholds, as ones and zeros.

    Adds `<Array>_is_<name>` for each category, or `<Array>_above_<threshold>`. The chart shows
    their weighted proportions.
    """

    title = "Indicators"
    outputs = (Output("Samples", "input"), Output("Proportions", BAR_CHART))

    thresholds = NumberList(
        (),
        "The grades to code at. With none, text and whole numbers are categories, and other "
        "numbers are coded at their median.",
    )

    def execute(self) -> tuple[Dataset, Table]:
        """Code the array."""
        data = self.data
        if self.thresholds or not self._is_codes():
            values = grades(data, self.array)
            thresholds = sorted(set(self.thresholds)) or [float(f"{np.nanmedian(values):.4g}")]
            self.chose(thresholds=thresholds)
            columns = exceedances(values, data.as_stored(self.array, thresholds))
            names = [f"{x:.12g}" for x in thresholds]
            arrays = [f"{self.array}_above_{name}" for name in names]
            names = [f"> {name}" for name in names]
        else:
            categories = known_categories(data, self.array)
            columns, names = indicators(categories), list(categories.names)
            arrays = [f"{self.array}_is_{name}" for name in names]
        weights = usable_weights(columns[:, 0], sample_weights(data, self.array, self.weight_array))
        table = {
            "indicator": names,
            "count": (columns == 1).sum(axis=0),
            "proportion": weights @ np.nan_to_num(columns) / weights.sum(),
        }
        x_title = titled(self.array, self.unit)
        chart = Chart("indicator", ["proportion"], (), "Proportions", x_title, "Proportion")
        return data.with_arrays(dict(zip(arrays, columns.T))), Table(table, chart)

    def _is_codes(self) -> bool:
        if self.data.is_categorical(self.array):
            return True
        values = grades(self.data, self.array)
        return not (values[np.isfinite(values)] % 1).any()
