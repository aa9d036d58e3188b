"""The Normal Scores filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.normal_scores import TIES, normal_scores
from gossan.algorithms.units import titled
from gossan.filters.core.attachments.prepared import AttachedScores, score_name
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import Choice, Integer, Number
from gossan.filters.core.declarations.ports import LINE_CHART, Output
from gossan.filters.data.describing import OnWeightedGrades

_CHARTED_SCORES = np.arange(-80, 81) / 20
_TAILS = ("Data", "Extend")


class NormalScores(OnWeightedGrades):
    """Transform an array to a standard normal distribution, keeping its order.

    Adds `<Array>_score`, and attaches the table by which Back Transform and the simulations
    return to the array's units.
    """

    title = "Normal Scores"
    outputs = (Output("Samples", "input"), Output("Transform", LINE_CHART))

    ties = Choice(
        TIES,
        "How equal values, such as those at a detection limit, are ranked: at random, by the mean "
        "of the samples around them, or not at all.",
    )
    lower_tail = Choice(_TAILS, "Whether values go back no lower than the data, or extend below.")
    lowest = Number(0.0, "The least possible value.", when=("lower_tail", "Extend"))
    upper_tail = Choice(_TAILS, "Whether values go back no higher than the data, or extend above.")
    highest = Number(100.0, "The greatest possible value.", when=("upper_tail", "Extend"))
    seed = Integer(1, "Each seed ranks ties another way.", advanced=True, when=("ties", *TIES[:2]))

    def execute(self) -> tuple[Dataset, Table]:
        """Transform."""
        values, weights = self.weighted_values()
        if np.nanmin(values) == np.nanmax(values):
            raise InputError(f"'{self.array}' is the same at every sample, so it has no order.")
        lowest = self.lowest if self.lower_tail == "Extend" else None
        highest = self.highest if self.upper_tail == "Extend" else None
        result = normal_scores(
            values,
            weights,
            ties=self.ties,
            seed=self.seed,
            points=self.data.points if self.ties == "Local Mean" else None,
            lowest=lowest,
            highest=highest,
        )
        samples = self.data.with_arrays({score_name(self.array): result.scores})
        curve = {"score": _CHARTED_SCORES, "value": result.table.back(_CHARTED_SCORES)}
        y_title = titled(self.array, self.unit)
        chart = Chart("score", ["value"], (), "Normal scores", "Score", y_title)
        table = Table(curve, chart, units={"value": self.unit})
        attached = AttachedScores(result.table, self.weight_array, (lowest, highest))
        return attached.attached_to(samples, self.array), table
