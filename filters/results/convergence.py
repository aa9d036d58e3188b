"""The Convergence filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.ensembles.convergence import running_statistics, settled_after
from gossan.algorithms.ensembles.moments import ratio
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import power, titled
from gossan.filters.core.bases.ensemble import Ensemble
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import Text
from gossan.filters.core.declarations.ports import LINE_CHART, Output


class Convergence(ReadingRealizations):
    """Chart how a model's mean, or a rock's proportion, settles as realizations are added.

    It speaks for the whole model. The tails at single blocks need more realizations.
    """

    title = "Convergence"
    outputs = (Output("Convergence", LINE_CHART),)

    category = Text("", "For categories: the one to follow. Empty takes the one that varies most.")

    def execute(self) -> Table:
        """Reduce each realization to one figure."""
        ensemble = self.read(self.mask)
        if len(ensemble) < 2:
            raise InputError(f"'{self.array}' has one realization only. Connect a simulation.")
        unit = self.input.unit(self.array)
        if self.is_categorical():
            label, figures = self._proportions(ensemble)
        else:
            label = titled(f"Mean {ensemble.name}", unit)
            figures = np.array([self.mean(each, ensemble.name) for each in ensemble])
        if len(empty := np.flatnonzero(np.isnan(figures))):
            raise InputError(f"Realization {empty[0]} has no '{self.array}' inside the mask.")
        if settled := settled_after(figures):
            self.chose(settled_after=settled)
        else:
            feedback.note("The variance has not settled to 5% over five realizations. Draw more.")
        chart = Chart(
            "realizations",
            ("mean", "P10", "P90", "variance"),
            ("value",),
            f"Convergence of {ensemble.name}",
            "Realizations",
            label,
            ("variance",),
            titled("Variance", power(unit, 2)),
        )
        return Table(running_statistics(figures), chart, units={"value": unit})

    def _proportions(self, ensemble: Ensemble) -> tuple[str, Floats]:
        names, amounts = self.amounts(ensemble)
        shares = ratio(amounts, amounts.sum(axis=1, keepdims=True))
        name = self.category.strip() or names[np.nanstd(shares, axis=0).round(12).argmax()]
        if name not in names:
            raise InputError(f"There is no category '{name}'. Choose from: {', '.join(names)}.")
        self.chose(category=name)
        return f"Proportion of {name}", shares[:, names.index(name)]
