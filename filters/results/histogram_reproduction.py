"""The Histogram Reproduction filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.ensembles.bands import bands
from gossan.algorithms.ensembles.frequencies import category_volumes
from gossan.algorithms.ensembles.moments import ratio
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.weights import weighted_quantiles
from gossan.algorithms.units import titled
from gossan.filters.core.attachments.units import shared_unit
from gossan.filters.core.bases.ensemble import Ensemble
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Input, Output
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.reproduction import ReproductionOptions

_LEVELS = np.arange(1, 100) / 100


class HistogramReproduction(ReadingRealizations):
    """Compare the distribution of each realization with that of the declustered samples.

    Charts cumulative frequencies, or the proportions of categories. The second output compares
    means and standard deviations, or again the proportions, with their bias.
    """

    title = "Histogram Reproduction"
    samples = Input("The samples that the realizations should resemble.")
    outputs = (Output("Distribution", LINE_CHART), Output("Statistics", TABLE))

    compared = ReproductionOptions()

    def execute(self) -> tuple[Table, Table]:
        """Measure each realization as the samples are."""
        ensemble = self.compared.read()
        name = self.compared.sample_array or ensemble.name
        compare = self._of_categories if self.is_categorical() else self._of_numbers
        return compare(ensemble, self.samples.holding(name), name)

    def _of_categories(
        self, ensemble: Ensemble, samples: Dataset, name: str
    ) -> tuple[Table, Table]:
        logged = samples.categories(name)
        wanted = category_volumes(logged, self.compared.weights(samples, name, logged.known))
        names, amounts = self.amounts(ensemble)
        if not wanted.keys() & set(names):
            raise InputError(f"The samples' '{name}' has none of: {', '.join(names)}.")
        absent = [each for each in wanted if each not in names]
        shares = np.pad(ratio(amounts, amounts.sum(axis=1)[:, None]), ((0, 0), (0, len(absent))))
        rows = [*names, *absent]
        columns = _compared(np.array([wanted.get(each, 0.0) for each in rows]), shares)
        chart = Chart(
            "category",
            markers=("samples", "P10", "P50", "P90"),
            title=f"Proportions of {ensemble.name}",
            y_title="Proportion",
        )
        return Table({"category": rows, **columns}, chart), Table({"category": rows, **columns})

    def _of_numbers(self, ensemble: Ensemble, samples: Dataset, name: str) -> tuple[Table, Table]:
        values = samples.numbers(name)
        weights = self.compared.weights(samples, name, ~np.isnan(values))
        values, weights = values[weights > 0], weights[weights > 0]
        edges, center = np.unique(weighted_quantiles(values, weights, _LEVELS)), values @ weights

        def sums(values: Floats, weights: Floats) -> Floats:
            classes = np.bincount(np.searchsorted(edges, values), weights, len(edges) + 1)
            offsets = values - center
            return np.array([offsets @ weights, offsets**2 @ weights, *classes.cumsum()])

        rows = (self.counted_values(each, ensemble.name) for each in ensemble)
        simulated = ranks.total(np.array([sums(each, np.ones(len(each))) for each in rows]))
        self.require(simulated[:, -1].any())
        every = np.vstack([sums(values, weights), simulated])
        every = ratio(every[:, :-1], every[:, -1:])
        spread = np.sqrt(np.maximum(every[:, 1] - every[:, 0] ** 2, 0.0))
        moments = np.column_stack([center + every[:, 0], spread])
        units = {"value": shared_unit([(self.input, self.array), (samples, name)])}
        where = f" in {self.compared.domain}" if self.compared.domain_array else ""
        chart = Chart(
            "value",
            ("samples", "P10", "P50", "P90"),
            title=f"Distribution of {ensemble.name}{where}",
            x_title=titled(ensemble.name, units["value"]),
            y_title="Cumulative frequency",
        )
        curves = {"value": edges, "samples": every[0, 2:], **bands(every[1:, 2:])}
        statistics = {"statistic": ["mean", "std"], **_compared(moments[0], moments[1:])}
        return Table(curves, chart, units=units), Table(statistics, units=units)


def _compared(samples: Floats, realizations: Floats) -> dict[str, Floats]:
    mean = np.nanmean(realizations, axis=0)
    return {
        "samples": samples,
        **bands(realizations),
        "mean": mean,
        "bias": ratio(mean, samples) - 1,
    }
