"""The Variogram Reproduction filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.ensembles.axis_steps import axis_steps
from gossan.algorithms.ensembles.bands import bands
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.coding import indicators
from gossan.algorithms.preparation.normal_scores import ScoreTable, normal_scores
from gossan.algorithms.units import power, titled
from gossan.algorithms.variography.experimental import gridded_variogram
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import Choice, Integer, Text
from gossan.filters.core.declarations.ports import LINE_CHART, Input, OptionalInput, Output
from gossan.filters.core.options.reproduction import ReproductionOptions


class VariogramReproduction(ReadingRealizations):
    """Compare the variograms of realizations on a grid with the model, along its three axes.

    Lines are the model and points the median realization. Categories are compared by their
    multiphase variogram.
    """

    title = "Variogram Reproduction"
    input = Input("Realizations on a block model.")
    samples = OptionalInput("The samples, whose distribution turns grades into normal scores.")
    outputs = (Output("Variograms", LINE_CHART),)

    compared = ReproductionOptions()
    variogram = Text("", "The model to compare with. Empty takes the one that the simulation used.")
    compare = Choice(
        ("Automatic", "Normal Scores", "Values"),
        "What the model describes. Automatic takes normal scores after a conditional SGS or "
        "Turning Bands.",
        advanced=True,
    )
    lag_count = Integer(12, "The number of lags along each axis.", least=1, most=200, advanced=True)
    max_realizations = Integer(20, "How many realizations to measure.", least=1, advanced=True)

    def execute(self) -> Table:
        """Measure the variograms of the first realizations."""
        grid = self.input.holding(self.array).require_grid()
        ensemble = self.compared.read()
        ensemble = replace(ensemble, count=min(len(ensemble), self.max_realizations))
        model, categorical = self._model(), self.is_categorical()
        table = (
            None if categorical else self._score_table(self.compared.sample_array or ensemble.name)
        )
        steps = axis_steps(grid, model.anisotropy, self.lag_count)
        if not steps:
            raise InputError(f"A block model of {grid.counts} cells is too small for a variogram.")
        self.chose(realizations=len(ensemble), **{f"{k}_step": v[0] for k, v in steps.items()})
        measured: dict[str, list[Floats]] = {axis: [] for axis in steps}
        for each in self.aligned(ensemble):
            values = self._values(each, ensemble.name, categorical, table)
            for axis, (step, count) in steps.items():
                measured[axis].append(gridded_variogram(grid, values, step, count).values[0])
        axes = np.repeat(list(steps), [count for _, count in steps.values()])
        lags = np.array([step * (k + 1) for step, count in steps.values() for k in range(count)])
        vectors = lags @ grid.steps
        figures = {"model": model.gamma(vectors), **bands(np.hstack(list(measured.values())))}
        columns = {"axis": axes, "distance": np.linalg.norm(vectors, axis=1)}
        for axis in steps:
            columns.update(
                {f"{axis}_{k}": np.where(axes == axis, v, np.nan) for k, v in figures.items()}
            )
        unit = "" if table else power(self.input.unit(self.array), 2)
        chart = Chart(
            "distance",
            [f"{axis}_model" for axis in steps],
            [f"{axis}_P50" for axis in steps],
            f"Variogram reproduction of {ensemble.name}",
            titled("Distance", self.coordinate_unit),
            "Variogram of normal scores" if table else titled("Variogram", unit),
        )
        return Table(columns, chart, units={"distance": self.coordinate_unit, "variogram": unit})

    @property
    def _simulated(self) -> Simulated:
        return Simulated.of(self.input, self.array) or Simulated()

    def _model(self) -> Variogram:
        models, compared = self._simulated.variograms, self.compared
        own = models.get(compared.domain.strip()) if compared.domain_array else None
        if not (text := self.variogram.strip() or own or models.get("")):
            raise InputError(
                f"No simulation of '{self.array}' with one variogram is on record. Give the "
                "Variogram, or choose a Domain."
            )
        model = parse_variogram(text)
        self.chose(variogram=format_variogram(model))
        return model

    def _score_table(self, name: str) -> ScoreTable | None:
        gaussian = self._simulated.of_scores
        if self.compare == "Values" or (self.compare == "Automatic" and not gaussian):
            return None
        if not self.samples:
            raise InputError(
                "The model describes normal scores. Connect the Samples, or set Compare to Values."
            )
        samples = self.samples.holding(name)
        values = samples.numbers(name)
        weights = self.compared.weights(samples, name, ~np.isnan(values))
        return normal_scores(values[weights > 0], weights[weights > 0]).table

    def _values(
        self, realization: Dataset, name: str, categorical: bool, table: ScoreTable | None
    ) -> Floats:
        values = (
            indicators(realization.categories(name)) if categorical else realization.numbers(name)
        )
        values = table.forward(values) if table else values.copy()
        if (counted := self.counted(realization)) is not None:
            values[~counted] = np.nan
        self.require(np.isfinite(values).any())
        return values
