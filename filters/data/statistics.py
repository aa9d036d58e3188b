"""The Statistics filter."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.preparation.statistics import (
    cumulative,
    describe,
    histogram,
    histogram_edges,
)
from gossan.algorithms.units import titled
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Choice, Integer
from gossan.filters.core.declarations.ports import BAR_CHART, LINE_CHART, TABLE, Output
from gossan.filters.data.describing import ALL, OnWeightedGrades, columns_of, domains

_CURVE_STEPS = 200
_MOST_LABELS = 7
_SKEWED = 1.0  # the coefficient of variation from which linear bins hide most of the values

Groups = dict[str, tuple[Floats, Floats]]


class Statistics(OnWeightedGrades):
    """Weighted statistics of an array by domain, with its histogram and cumulative distribution.

    Samples of no domain count only among all samples.
    """

    title = "Statistics"
    outputs = (
        Output("Summary", TABLE),
        Output("Histogram", BAR_CHART),
        Output("Distribution", LINE_CHART),
    )

    domain_array = ArrayName(
        "input", "Categories, such as rocks, to tell apart.", optional=True, lists=ROCKS
    )
    bins = Integer(20, "The number of bars in the histogram.", least=1, most=10_000)
    scale = Choice(
        ("Automatic", "Linear", "Logarithmic"),
        "The charts' scale of values. Automatic is logarithmic for skewed, positive values.",
    )

    def execute(self) -> tuple[Table, ...]:
        """Describe all samples, and each domain."""
        values, weights = self.weighted_values()
        members = {ALL: weights > 0, **domains(self.data, self.domain_array, weights > 0)}
        groups = {name: (values[inside], weights[inside]) for name, inside in members.items()}
        summary = [{"domain": name, **asdict(describe(*each))} for name, each in groups.items()]
        skewed = summary[0]["cv"] > _SKEWED and summary[0]["lower_quartile"] > 0
        logarithmic = skewed if self.scale == "Automatic" else self.scale == "Logarithmic"
        self.chose(scale="Logarithmic" if logarithmic else "Linear")
        return (
            Table(columns_of(summary), units={"value": self.unit}),
            self._histogram(groups, histogram_edges(groups[ALL][0], self.bins, logarithmic)),
            self._distribution(groups, logarithmic),
        )

    def _histogram(self, groups: Groups, edges: Floats) -> Table:
        shares = {name: 100 * histogram(*each, edges) for name, each in groups.items()}
        labels = [""] * (len(edges) - 1)
        for index in range(0, len(labels), -(-len(labels) // _MOST_LABELS)):
            labels[index] = f"{float(f'{edges[index]:.3g}'):g}"
        series = list(shares)[1:] or [ALL]
        x_title = f"{titled(self.array, self.unit)}, from"
        chart = Chart("label", series, (), "Histogram", x_title, "Percent of domain")
        columns = {"label": labels, "from": edges[:-1], "to": edges[1:], **shares}
        return Table(columns, chart, units={"value": self.unit})

    def _distribution(self, groups: Groups, logarithmic: bool) -> Table:
        levels = histogram_edges(groups[ALL][0], _CURVE_STEPS, logarithmic)
        levels = levels[levels > 0] if logarithmic else levels
        shares = {name: 100 * cumulative(*each, levels) for name, each in groups.items()}
        axes = {"value": levels, **({"log10_value": np.log10(levels)} if logarithmic else {})}
        x_title = "log10 of " * logarithmic + titled(self.array, self.unit)
        series = [*list(shares)[1:], ALL]  # the domains first, for the histogram's colours
        chart = Chart(list(axes)[-1], series, (), "Distribution", x_title, "Percent at or below")
        return Table({**axes, **shares}, chart, units={"value": self.unit})
