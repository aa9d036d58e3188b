"""The Variance Split filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.ensembles.moments import ratio
from gossan.algorithms.ensembles.nesting import Components, NestedMoments
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import power
from gossan.filters.core.attachments.note_names import DOMAIN_NOTE
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import Flag, Integer
from gossan.filters.core.declarations.ports import BAR_CHART, Output
from gossan.filters.core.execution import ranks

_REMEDY = "Simulate several grade realizations inside each of several domain realizations"


class VarianceSplit(ReadingRealizations):
    """Split the variance of nested grade realizations between geology and grade.

    Adds `<Array>_geology_share`, and `_geology_variance` and `_grade_variance`, which add up to
    the variance over all realizations. The table has the split for a typical block and for the
    mean of the whole model.
    """

    title = "Variance Split"
    outputs = (Output("Model", "input"), Output("Shares", BAR_CHART))

    group_size = Integer(
        0,
        "How many consecutive realizations share a domain realization. 0 asks the simulation.",
        least=0,
        advanced=True,
    )
    unbiased = Flag(
        True,
        "Allow for the noise in the mean of a few grade realizations, which would otherwise be "
        "put down to the geology.",
        advanced=True,
    )

    def execute(self) -> tuple[Dataset, Table]:
        """Stream the realizations."""
        data, ensemble = self.input.holding(self.array), self.read(self.mask)
        local, overall, groups = NestedMoments(data.size), NestedMoments(1), set()
        for step, each in enumerate(self.aligned(ensemble)):
            groups.add(group := self._group(step, each))
            local.add(self.values(each, ensemble.name), group)
            overall.add([self.mean(each, ensemble.name)], group)
        self.require(local.total.count.any())
        if not 1 < len(groups) < len(ensemble):
            raise InputError(
                f"There are {len(ensemble)} grade realizations in {len(groups)} domain "
                f"realizations. {_REMEDY}."
            )
        self.chose(domain_realizations=len(groups))
        parts, variance = local.components(self.unbiased), local.total.variance
        share = parts.geology_share
        geology = np.where(variance == 0, 0.0, share * variance)
        arrays = {
            f"{ensemble.name}_geology_share": share,
            f"{ensemble.name}_geology_variance": geology,
            f"{ensemble.name}_grade_variance": variance - geology,
        }
        table = self._table(data, parts, overall.components(self.unbiased), ensemble.name)
        return self.constant_part(ensemble).with_arrays(arrays), table

    def _group(self, step: int, realization: Dataset) -> int:
        if self.group_size:
            return step // self.group_size
        notes = [
            each for each in ranks.gather(realization.attached(DOMAIN_NOTE)) if each is not None
        ]
        if not notes:
            raise InputError(f"The realizations are not nested. {_REMEDY}, or give a Group Size.")
        return int(notes[0])

    def _table(self, data: Dataset, local: Components, overall: Components, name: str) -> Table:
        known, counted = ~np.isnan(local.geology + local.grade), self.counted(data)
        known &= True if counted is None else counted
        sums = [local.geology[known].sum(), local.grade[known].sum(), known.sum()]
        geology, grade, count = ranks.total(np.array(sums))
        rows = Components(
            np.maximum(np.append(ratio(geology, count), overall.geology), 0.0),
            np.append(ratio(grade, count), overall.grade),
        )
        shares = {"geology_share": rows.geology_share, "grade_share": 1 - rows.geology_share}
        variances = {"geology_variance": rows.geology, "grade_variance": rows.grade}
        columns = {"scale": ["One block", "Whole model"], **shares, **variances}
        chart = Chart("scale", tuple(shares), title=f"Variance of {name}", y_title="Share")
        return Table(columns, chart, units={"variance": power(self.input.unit(self.array), 2)})
