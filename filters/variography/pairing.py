"""Parameters that filters of pairs of samples share, as bases to inherit from."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.coding import exceedances, indicators
from gossan.algorithms.variography.experimental import thinned
from gossan.algorithms.variography.measures import MEASURES
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import USE_MASK, grades, known_categories
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Integer, NumberList, Text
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


class Measuring(Pairing):
    """A filter that offers every measure of continuity."""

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

    def measured(self) -> tuple[Floats, str]:
        """Return the values to pair, and the measure as the algorithms name it."""
        data, array = self.data, self.array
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
        categories = known_categories(self.data, self.array)
        commonest = int(np.bincount(categories.labels[categories.known]).argmax())
        label = categories.label_of(self.category) if self.category.strip() else commonest
        self.chose(category=categories.names[label])
        return np.where(categories.known, categories.labels == label, np.nan)

    def _exceedances(self) -> Floats:
        values = grades(self.data, self.array)
        thresholds = self.thresholds or (float(np.nanmedian(values)),)
        self.chose(thresholds=thresholds)
        return exceedances(values, self.data.as_stored(self.array, thresholds))
