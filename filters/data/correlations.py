"""The Correlations filter."""

from __future__ import annotations

from dataclasses import asdict
from itertools import combinations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.statistics import correlate
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import USE_MASK, grades
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, ArrayNames
from gossan.filters.core.declarations.ports import BAR_CHART, TABLE, Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.data.describing import ALL, columns_of, domains

_BOOKKEEPING = ("from", "to", "length", "depth", "hole", "mask", "x", "y", "z")


class Correlations(Filter):
    """Pearson's and Spearman's correlation of every pair of arrays, by domain.

    Each pair uses the samples that have both values.
    """

    title = "Correlations"
    input = Input("The samples: any dataset, with values on its points or its cells.")
    outputs = (Output("Correlations", TABLE), Output("Chart", BAR_CHART))

    arrays = ArrayNames("input", "The arrays to correlate. With none ticked, all the grades.")
    domain_array = ArrayName(
        "input", "Categories, such as rocks, to tell apart.", optional=True, lists=ROCKS
    )
    weight_array = ArrayName(
        "input",
        "The weight of each sample. None uses the weights that Decluster gave either array of a "
        "pair, if there are any.",
        optional=True,
        advanced=True,
    )
    use_mask = USE_MASK

    def execute(self) -> tuple[Table, Table]:
        """Correlate each pair in all samples, and in each domain."""
        data, names = self._chosen()
        data = data.inside_mask(self.use_mask)
        values, everything = {name: grades(data, name) for name in names}, np.full(data.size, True)
        members = {ALL: everything, **domains(data, self.domain_array, everything)}
        pairs, rows = list(combinations(names, 2)), []
        for first, second in feedback.stages(pairs):
            weights = sample_weights(data, first, self.weight_array)
            weights = sample_weights(data, second) if weights is None else weights
            for domain, inside in members.items():
                found = correlate(np.where(inside, values[first], np.nan), values[second], weights)
                row = {"first": first, "second": second, "domain": domain, **asdict(found)}
                rows.append({**row, "strength": found.strength})
        table = columns_of(rows)
        bars = dict(zip(members, np.reshape(table["spearman"], (len(pairs), -1)).T))
        chart = Chart("pair", list(bars), (), "Rank correlation", "", "Spearman's coefficient")
        return Table(table), Table({"pair": [" and ".join(pair) for pair in pairs], **bars}, chart)

    def _chosen(self) -> tuple[Dataset, list[str]]:
        data, names = self.input, list(dict.fromkeys(self.arrays))
        if not names:
            data = data.with_values
            names = [name for name in data.names if self._is_grade(data, name)]
            self.chose(arrays=names)
        if len(names) < 2:
            raise InputError("Tick two or more Arrays of numbers.")
        return data.holding(names[0]), names

    def _is_grade(self, data: Dataset, name: str) -> bool:
        values = data.values(name)
        return (
            name.lower() not in _BOOKKEEPING
            and name not in (self.domain_array, self.weight_array)
            and not name.endswith(("_weight", "_length"))
            and "_fraction_" not in name
            and (values.ndim, values.dtype.kind) == (1, "f")
            and bool(np.isfinite(values).any())
        )
