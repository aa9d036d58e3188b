"""The Top Cut filter."""

from __future__ import annotations

from typing import Any

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.top_cut import cut_effects
from gossan.algorithms.preparation.weights import weighted_quantiles
from gossan.algorithms.units import titled
from gossan.filters.core.attachments.prepared import weight_name
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Choice, Number, TextList
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Output
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.data.describing import ALL, OnWeightedGrades, columns_of, domains

_CURVE_FROM, _CURVE_STEPS = 0.9, 100


class TopCut(OnWeightedGrades):
    """Cap outlying high grades, and report the metal that this removes.

    Adds `<Array>_cut`, which keeps the array's declustering weights. The chart shows the metal
    lost and the coefficient of variation of all samples against the cut.
    """

    title = "Top Cut"
    outputs = (Output("Samples", "input"), Output("Curve", LINE_CHART), Output("Summary", TABLE))

    method = Choice(("Percentile", "Value"), "How the cut is given.")
    percentile = Number(
        99.0, "The weighted percentile to cut at.", above=0, most=100, when=("method", "Percentile")
    )
    value = Number(1.0, "The grade to cut at.", when=("method", "Value"))
    domain_array = ArrayName(
        "input", "Categories that are each cut on their own.", optional=True, lists=ROCKS
    )
    domain_cuts = TextList(
        (),
        "The grade to cut at in domains that differ from the rest.",
        columns=("Domain", "Cut"),
        advanced=True,
    )

    def execute(self) -> tuple[Dataset, Table, Table]:
        """Cut each domain; samples of no domain, and masked ones, take the cut of all."""
        values, weights = self.weighted_values()
        stated, rows = self._stated_cuts(), []
        cuts = np.full(len(values), self._cut(values, weights))
        for name, inside in domains(self.data, self.domain_array, np.isfinite(values)).items():
            own = values[inside], weights[inside]
            cuts[inside] = stated[name] if name in stated else self._cut(*own)
            rows.append(_summary(name, *own, cuts[inside]))
        rows.insert(0, _summary(ALL, values, weights, cuts))
        self.chose(cuts={row["domain"]: row["cut"] for row in rows[1:] or rows})
        name = f"{self.array}_cut"
        every = self.input.holding(self.array)
        arrays = {name: np.minimum(every.numbers(self.array), cuts)}
        if weight_name(self.array) in every.names:
            arrays[weight_name(name)] = every.numbers(weight_name(self.array))
        summary = Table(columns_of(rows), units={"cut": self.unit})
        return self.data.with_arrays(arrays), self._curve(values, weights), summary

    def _cut(self, values: Floats, weights: Floats) -> float:
        if self.method == "Value":
            return self.value
        return float(weighted_quantiles(values, weights, self.percentile / 100))

    def _stated_cuts(self) -> dict[str, float]:
        rows = rows_of(self.domain_cuts, 2)
        if rows and not self.domain_array:
            raise InputError("Domain Cuts needs a Domain Array.")
        cuts = {}
        for domain, text in rows:
            categories = self.data.categories(self.domain_array)
            name = categories.names[categories.label_of(domain)]
            try:
                cuts[name] = float(text)
            except ValueError:
                cuts[name] = np.nan
            if np.isnan(cuts[name]):
                raise InputError(f"The cut of '{name}' in Domain Cuts is not a number: '{text}'.")
        return cuts

    def _curve(self, values: Floats, weights: Floats) -> Table:
        lowest, highest = weighted_quantiles(values, weights, (_CURVE_FROM, 1))
        cuts = np.linspace(lowest, highest, _CURVE_STEPS)
        chart = Chart(
            "cut",
            ["metal_lost"],
            title="Top cut",
            x_title=titled(f"Cut of {self.array}", self.unit),
            y_title="Metal lost (%)",
            right_axis=["cv"],
            right_title="Coefficient of variation",
        )
        effects = vars(cut_effects(values, weights, cuts))
        return Table({"cut": cuts, **effects}, chart, units={"cut": self.unit})


def _summary(domain: str, values: Floats, weights: Floats, cuts: Floats) -> dict[str, Any]:
    before, after = (
        cut_effects(each, weights, [np.inf]) for each in (values, np.minimum(values, cuts))
    )
    return {
        "domain": domain,
        "cut": np.nan if (cuts != cuts[0]).any() else cuts[0],
        "count": int(np.isfinite(values).sum()),
        "samples_cut": int((values > cuts).sum()),
        "mean": before.mean[0],
        "cut_mean": after.mean[0],
        "cv": before.cv[0],
        "cut_cv": after.cv[0],
        "metal_lost": 100 * (1 - after.mean[0] / before.mean[0]) if before.mean[0] > 0 else np.nan,
    }
