"""The Accuracy Plot filter."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.ensembles.accuracy import TruthRanks, goodness, testable_probabilities
from gossan.algorithms.errors import InputError
from gossan.filters.core.attachments.units import shared_unit
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ArrayName, Number
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Input, Output
from gossan.filters.core.execution import ranks


class AccuracyPlot(ReadingRealizations):
    """Check realizations against withheld data: an 80% interval should hold 80% of them.

    Points under the diagonal mean that the realizations are too sure of themselves, and points
    over it that they are too vague.
    """

    title = "Accuracy Plot"
    withheld = Input("True values that the simulation was not given: points or a block model.")
    outputs = (Output("Accuracy", LINE_CHART), Output("Scores", TABLE))

    true_array = ArrayName(
        "withheld", "The true values. None takes the array named like the Array.", optional=True
    )
    max_distance = Number(
        0.01,
        "For realizations at points: how far a withheld value may lie from the nearest. In a "
        "block model it is compared with the cell that holds it.",
        least=0,
        unit="length",
        advanced=True,
    )

    def execute(self) -> tuple[Table, Table]:
        """Rank the truth among the realizations."""
        ensemble = self.read(self.mask)
        if len(ensemble) < 2:
            raise InputError(f"'{self.array}' has one realization only. Connect a simulation.")
        if self.is_categorical():
            raise InputError(f"'{self.array}' holds categories. Check those with Validate Domains.")
        name = self.true_array or ensemble.name
        withheld = self.withheld.holding(name)
        unit = shared_unit([(self.input, self.array), (withheld, name)])
        truth = withheld.numbers(name)
        rows, locations = self._matches(self.input.holding(self.array), withheld.points)
        ranked = TruthRanks(truth[rows])
        for each in self.aligned(ensemble):
            ranked.add(self.values(each, ensemble.name)[locations])
        known = ranked.moments.count > 0
        count = ranks.total(int(known.sum()))
        self._check(count, int(np.sum(~np.isnan(truth))), ranks.total(ranked.honoured))
        levels = testable_probabilities(len(ensemble))
        shares = ranks.total(ranked.inside(levels)) / count
        errors, variances = (ranked.moments.mean - ranked.truth)[known], ranked.moments.variance
        sums = np.array([errors.sum(), errors @ errors, variances[known].sum()])
        bias, squared_error, variance = ranks.total(sums) / count
        scores = {
            "points": count,
            "realizations": len(ensemble),
            "inside_80": np.interp(0.8, levels, shares, right=np.nan),
            "goodness": goodness(levels, shares),
            "mean_error": bias,
            "rmse": np.sqrt(squared_error),
            "rms_std": np.sqrt(variance),
        }
        chart = Chart(
            "probability",
            ("ideal",),
            ("inside",),
            f"Accuracy of {ensemble.name}",
            "Probability of the interval",
            "Share of true values inside",
        )
        return (
            Table({"probability": levels, "inside": shares, "ideal": levels}, chart),
            Table({key: [value] for key, value in scores.items()}, units={"error": unit}),
        )

    def _matches(self, model: Dataset, points: Floats) -> tuple[Integers, Integers]:
        """Return the withheld points that fall to this rank, and its locations for them."""
        gaps, found = np.full(len(points), np.inf), np.zeros(len(points), np.int64)
        if grid := model.grid:
            if model.require_grid().counts[2] == 1 and not np.ptp(points[:, 2]):
                level = grid.corners()[:, 2].mean()  # 2-D data need no elevations to match
                points = np.column_stack([points[:, :2], np.full(len(points), level)])
            found = grid.locate(points)
            gaps[found >= 0] = 0.0
        elif model.size:
            gaps, found = cKDTree(model.points).query(points)
        every = np.array(ranks.gather(gaps))
        rows = np.flatnonzero((every.argmin(axis=0) == ranks.rank()) & (gaps <= self.max_distance))
        return rows, found[rows]

    def _check(self, compared: int, offered: int, honoured: int) -> None:
        if not compared:
            raise InputError(
                "No withheld value lies at a simulated location. Simulate onto the withheld "
                "points or a block model around them, or raise Max Distance."
            )
        if compared < offered:
            feedback.warn(
                f"{offered - compared:,} of {offered:,} withheld values lie at no simulated "
                "location, and are left out."
            )
        if honoured > compared / 10:
            feedback.warn(
                f"Every realization repeats {honoured:,} of the {compared:,} true values. If the "
                "simulation was given those, the plot flatters it."
            )
