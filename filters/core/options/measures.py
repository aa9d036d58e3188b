"""The settings that choose a measure of continuity."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.coding import exceedances, indicators
from gossan.algorithms.variography.measures import MEASURES
from gossan.filters.core.bases.pairing import Pairing
from gossan.filters.core.datasets.sample_arrays import grades, known_categories
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ArrayName, Choice, NumberList, Text


class MeasureOptions(Options[Pairing]):
    """The measure, and how indicators are coded for it."""

    measure = Choice(
        (*MEASURES, "Indicator", "Multiphase"),
        "What to compute for each lag. The multiphase variogram is the sum of all categories' "
        "indicator variograms; it is also what Variogram gives for named categories.",
    )
    second_array = ArrayName(
        "input", "The array to cross with the first.", when=("measure", "Cross Variogram")
    )
    category = Text(
        "",
        "The category to code. Empty takes the commonest of named categories.",
        when=("measure", "Indicator"),
    )
    thresholds = NumberList(
        (),
        "The grade to code at; with none, the median. The variograms of several are summed.",
        when=("measure", "Indicator"),
    )

    def values(self) -> tuple[Floats, str]:
        """Return the values to pair, and the measure as the algorithms name it."""
        data, array = self.filter.data, self.filter.array
        named = data.is_categorical(array)
        if self.measure == "Multiphase" or (self.measure == "Variogram" and named):
            return indicators(known_categories(data, array)), "Variogram"
        if self.measure == "Indicator":
            by_category = named or self.category.strip()
            return self._category() if by_category else self._exceedances(), "Variogram"
        if self.measure == "Cross Variogram":
            both = [grades(data, name) for name in (array, self.second_array)]
            return np.column_stack(both), self.measure
        return grades(data, array), self.measure

    def _category(self) -> Floats:
        if self.thresholds:
            raise InputError("Categories have no Thresholds. Remove them, and give a Category.")
        categories = known_categories(self.filter.data, self.filter.array)
        commonest = int(np.bincount(categories.labels[categories.known]).argmax())
        label = categories.label_of(self.category) if self.category.strip() else commonest
        feedback.chose(category=categories.names[label])
        return np.where(categories.known, categories.labels == label, np.nan)

    def _exceedances(self) -> Floats:
        values = grades(self.filter.data, self.filter.array)
        thresholds = self.thresholds or (float(np.nanmedian(values)),)
        feedback.chose(thresholds=thresholds)
        return exceedances(values, self.filter.data.as_stored(self.filter.array, thresholds))
