"""The Significant Intercepts filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.drillholes.intercepts import intercepts
from gossan.algorithms.preparation.weights import weighted_quantiles
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import segments
from gossan.filters.core.datasets.hole_logs import log_of
from gossan.filters.core.datasets.sample_arrays import grades
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import GRADES, ArrayName, Number
from gossan.filters.core.declarations.ports import POLYDATA, TABLE, Input, Output
from gossan.filters.core.execution.filter import Filter


class SignificantIntercepts(Filter):
    """List the stretches of drillholes that make a cut-off grade, the most metal first.

    Each has its length along the hole, its mean and highest grade, and its middle. Core that was
    not assayed counts as zero.
    """

    title = "Significant Intercepts"
    input = Input("Drillholes: lines that have `hole`, `from` and `to`.")
    outputs = (Output("Table", TABLE), Output("Intercepts", POLYDATA))

    array = ArrayName("input", "The grade.", lists=GRADES)
    cutoff = Number(0.0, "The least grade. 0 takes that of the richest tenth of the core.", least=0)
    min_length = Number(0.0, "Shorter intercepts are left out.", least=0, unit="length")
    max_dilution = Number(
        2.0, "The longest unbroken waste that an intercept may carry.", least=0, unit="length"
    )

    def execute(self) -> tuple[Table, Dataset]:
        """Find the intercepts."""
        (log, core), data = log_of(self.input), self.input.holding(self.array)
        values, lengths = grades(data, self.array)[core.rows], core.bottoms - core.tops
        richest = weighted_quantiles(values, lengths * np.isfinite(values), 0.9)
        self.chose(cutoff=(cutoff := self.cutoff or float(f"{richest:.2g}")))
        holes, least = log.holes.labels[core.rows], data.as_stored(self.array, cutoff)
        found = intercepts(holes, core.tops, core.bottoms, values, least, self.max_dilution)
        spans = core.bottoms[found[:, 1]] - core.tops[found[:, 0]]
        found, spans = (each[spans >= self.min_length - 1e-9] for each in (found, spans))
        if not len(found):
            feedback.warn(f"No intercept makes {cutoff:g} over {self.min_length:g}.")
        parts = [slice(first, last + 1) for first, last in found]
        metal = np.array([np.nansum(values[each] * lengths[each]) for each in parts])
        order = np.argsort(-metal.round(9), kind="stable")
        first, last = found[order].T
        named, starts, ends = (
            log.holes.relabelled(holes[first]),
            core.starts[first],
            core.ends[last],
        )
        columns = {
            "from": core.tops[first].round(6),
            "to": core.bottoms[last].round(6),
            "length": spans[order].round(6),
            self.array: (metal / spans)[order],
            "highest": np.array([np.nanmax(values[each]) for each in parts])[order],
            "grade_times_length": metal[order],
        }
        places = dict(zip("xyz", ((starts + ends) / 2).T))
        units = {"grade": data.unit(self.array), "length": data.length_unit}
        table = Table({"hole": named.spelled(), **columns, **places}, units=units)
        return table, segments(
            starts, ends, {self.array: columns[self.array], "hole": named, **columns}
        )
