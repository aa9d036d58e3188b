"""The Indicator Kriging filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.classification import most_probable
from gossan.algorithms.kriging.estimate import Estimate
from gossan.algorithms.kriging.indicators import (
    category_probabilities,
    class_means,
    corrections,
    exceedance_probabilities,
    expected_values,
)
from gossan.algorithms.memory import Footprint
from gossan.algorithms.preparation.coding import exceedances, indicators
from gossan.algorithms.preparation.weights import usable_weights, weighted_quantiles
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.declustering import declustered_weights
from gossan.algorithms.workflows.variogram_sources import Variograms
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.attachments.variograms import indicator_models
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import known_numbers
from gossan.filters.core.declarations.parameters import Choice, NumberList, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.boundaries import DomainOptions, diagnostics_of
from gossan.filters.core.options.kriging import KrigingOptions

_USUAL_QUANTILES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


class IndicatorKriging(FromSamples):
    """Estimate the probability of each category, or of a value above each threshold.

    For categories, adds `<Array>_p_<name>`, and the most probable as `<Array>`; Classify gives a
    map that keeps their proportions. For numbers, adds `<Array>_p_above_<threshold>`, and the
    E-type estimate as `<Array>`.
    """

    title = "Indicator Kriging"
    footprint = Footprint(48, 8)

    kriging = KrigingOptions()
    domains = DomainOptions()
    kind = Choice(
        ("Automatic", "Continuous", "Categorical"),
        "Automatic takes text and named codes as categories, and integers too if there are no "
        "thresholds.",
    )
    thresholds = NumberList(
        (),
        "For numbers. Empty takes the deciles and the 95th percentile.",
        when=("kind", "Automatic", "Continuous"),
    )
    type = Choice(
        ("Ordinary", "Simple"),
        "Ordinary kriging takes the proportions from each neighbourhood. Simple kriging takes "
        "the declustered ones of all samples, or of the domain.",
    )
    indicator_variograms = TextList(
        (),
        "A model for each category or threshold that has its own. The others share one model, "
        "and so one solution.",
        columns=("Category or Threshold", "Variogram"),
        advanced=True,
    )

    def execute(self) -> Dataset:
        """Krige the indicators, and correct them to probabilities."""
        data, categorical = self.data, self.kind == "Categorical"
        if self.kind == "Automatic":
            whole = data.values(self.array).dtype.kind in "iu" and not self.thresholds
            categorical = whole or data.is_categorical(self.array)
            self.chose(kind="Categorical" if categorical else "Continuous")
        if categorical:
            return self._of_categories(data.categories(self.array))
        return self._of_thresholds(known_numbers(data, self.array))

    def _of_categories(self, categories: Categories) -> Dataset:
        is_typed = self.kriging.variograms.typed()
        own = {} if is_typed else indicator_models(self.data, self.array, categories)
        for name, text in rows_of(self.indicator_variograms, 2):
            own[categories.label_of(name)] = text
        found = self._kriged(indicators(categories), own)
        probabilities = _noting_corrections(found.values, category_probabilities(found.values))
        likeliest = categories.relabelled(most_probable(probabilities))
        return self._output(likeliest, list(categories.names), probabilities, found)

    def _of_thresholds(self, values: Floats) -> Dataset:
        weights = usable_weights(values, sample_weights(self.data, self.array))
        usual = weighted_quantiles(values, weights, _USUAL_QUANTILES)
        thresholds = np.unique(self.thresholds or [float(f"{each:.4g}") for each in usual])
        self.chose(thresholds=thresholds)
        names = [f"{threshold:.10g}" for threshold in thresholds]
        own = {_position(name, names): text for name, text in rows_of(self.indicator_variograms, 2)}
        thresholds = self.data.as_stored(self.array, thresholds)
        found = self._kriged(exceedances(values, thresholds), own)
        probabilities = _noting_corrections(found.values, exceedance_probabilities(found.values))
        expected = self._expected(probabilities, values, thresholds)
        return self._output(expected, [f"above_{name}" for name in names], probabilities, found)

    def _expected(self, probabilities: Floats, values: Floats, thresholds: Floats) -> Floats:
        """Return the E-type estimate, from each domain's own declustered class means."""
        samples = self._weighted(values)
        if not (array := self.kriging.domains.domain_array):
            return expected_values(
                probabilities, class_means(values, declustered_weights(samples), thresholds)
            )
        expected, of_target = np.full(self.target.size, np.nan), self.domains.of_target()
        domains = self.data.categories(array)
        for label in np.unique(domains.labels[domains.known & samples.complete]):
            own, here = samples.only(domains.labels == label), of_target == label
            means = class_means(
                own.values, declustered_weights(own, domains.names[label]), thresholds
            )
            expected[here] = expected_values(probabilities[here], means)
        return expected

    def _weighted(self, values: Floats) -> Samples:
        return self.with_values(values).replace(weights=sample_weights(self.data, self.array))

    def _kriged(self, coded: Floats, own: dict[int, str]) -> Estimate:
        """Krige the columns that share a model together."""
        models = [own.get(column, "") for column in range(coded.shape[1])]
        kriged = np.empty((self.target.size, len(models)))
        for model in feedback.stages(sorted(set(models), reverse=True)):
            columns = np.flatnonzero(np.array(models) == model)
            plan = self.kriging.plan(self.type)
            if model:
                plan = replace(plan, variograms=Variograms.always(parse_variogram(model)))
            samples_of = self._weighted if self.type == "Simple" else self.with_values
            found = self.domains.estimated(plan, samples_of(coded[:, columns]))
            kriged[:, columns] = found.values
        return replace(found, values=kriged)

    def _output(self, main: Column, names: list[str], chances: Floats, found: Estimate) -> Dataset:
        arrays = {f"{self.array}_p_{name}": each.copy() for name, each in zip(names, chances.T)}
        return self.target.with_arrays(
            {self.array: main, **arrays, **diagnostics_of(self.array, found)}
        )


def _position(threshold: str, names: list[str]) -> int:
    try:
        return names.index(f"{float(threshold):.10g}")
    except ValueError:
        raise InputError(
            f"Indicator Variograms names '{threshold}', but the thresholds are {', '.join(names)}."
        ) from None


def _noting_corrections(kriged: Floats, probabilities: Floats) -> Floats:
    changes = corrections(kriged, probabilities)
    counts, largest = zip(*ranks.gather((len(changes), changes.max(initial=0.0))))
    feedback.note(f"{sum(counts):,} locations needed a correction, of at most {max(largest):.3f}.")
    return probabilities
