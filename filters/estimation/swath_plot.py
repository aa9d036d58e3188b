"""The Swath Plot filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.kriging.swaths import Swaths
from gossan.algorithms.samples import Samples
from gossan.algorithms.units import titled
from gossan.algorithms.workflows.declustering import declustered_weights
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.attachments.units import shared_unit
from gossan.filters.core.datasets.dataset import FRACTION, Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import (
    ArrayName,
    ArrayNames,
    Choice,
    Flag,
    Number,
    Numbers,
)
from gossan.filters.core.declarations.ports import LINE_CHART, Input, Output
from gossan.filters.core.execution.filter import Filter

_ANGLES = {"Easting": (90.0, 0.0), "Northing": (0.0, 0.0), "Elevation": (0.0, 90.0)}


class SwathPlot(Filter):
    """Compare a model with its samples in parallel slices, to show local bias and smoothing.

    The samples' mean is given plain and declustered: by their weights from Decluster, or else by
    automatic cells. The model's locations count by their `fraction` and `volume`, if they have any.
    """

    title = "Swath Plot"
    samples = Input("The samples.")
    model = Input("The estimated model.")
    outputs = (Output("Swaths", LINE_CHART),)

    array = ArrayName("samples", "The array of the samples.")
    model_arrays = ArrayNames(
        "model", "The estimates to compare. None ticked takes the array of the same name."
    )
    direction = Choice((*_ANGLES, "Other"), "The direction along which the slices follow.")
    angles = Numbers(
        (45.0, 0.0), "Its azimuth and dip.", unit="degrees", when=("direction", "Other")
    )
    width = Number(0.0, "The width of a slice; 0 gives about twenty.", least=0, unit="length")
    inside_only = Flag(
        True, "Leave out the samples that lie in no estimated cell of a block model.", advanced=True
    )

    def execute(self) -> Table:
        """Average the model and the samples in each slice."""
        names = self.model_arrays or (self.array,)
        model = self.model.holding(names[0])
        estimates = {name: _numbers(model, name) for name in names}
        sizes = _sizes(model) * np.isfinite(estimates[names[0]])
        if not (rows := np.flatnonzero(sizes > 0)).size:
            raise InputError(f"'{names[0]}' has no value anywhere in the model.")
        centers = model.target().points(rows)
        direction = axes_from_angles((*_ANGLES.get(self.direction, self.angles), 0.0))[0]
        swaths = Swaths.across(centers, direction, self.width, model.grid)
        self.chose(width=swaths.width)

        columns, means = {"position": swaths.centers}, {}
        for name, values in estimates.items():
            columns[f"model_{name}"], locations = swaths.means(centers, values[rows], sizes[rows])
            means[f"model_{name}"] = np.ma.average(
                np.ma.masked_invalid(values[rows]), 0, sizes[rows]
            )
        points, values, declustered = self._samples_in(model, sizes > 0)
        for name, weights in (("declustered", declustered), ("samples", np.ones(len(values)))):
            columns[name], counts = swaths.means(points, values, weights)
            means[name] = np.average(values, weights=weights)
        self.chose(means={name: float(mean) for name, mean in means.items()})
        unit = shared_unit([(self.samples, self.array), *((model, name) for name in names)])
        units = {"position": self.coordinate_unit, "mean": unit}
        chart = Chart(
            "position",
            series=list(means)[:-1],
            markers=("samples",),
            title=f"Swath plot of {self.array}",
            x_title=titled(self.direction.replace("Other", "Distance"), units["position"]),
            y_title=titled(f"Mean {self.array}", units["mean"]),
        )
        columns.update(sample_count=counts, model_count=locations)
        return Table(columns, chart, units=units)

    def _samples_in(self, model: Dataset, estimated: np.ndarray) -> tuple[Floats, Floats, Floats]:
        """Return the points, values and declustering weights of the samples to compare with."""
        data = self.samples.holding(self.array)
        values = _numbers(data, self.array)
        kept = np.isfinite(values)
        if self.inside_only and model.grid:
            cells = model.grid.locate(model.grid.leveled(data.points))
            kept &= (cells >= 0) & estimated[cells]
            feedback.note(f"{kept.sum():,} samples lie in estimated cells.")
        if not kept.any():
            raise InputError(
                f"No sample with a value of '{self.array}' lies in an estimated cell. Check the "
                "coordinates, or untick Inside Only."
            )
        samples = Samples(data.points, values, weights=sample_weights(data, self.array)).take(kept)
        return samples.points, samples.values, declustered_weights(samples)


def _numbers(data: Dataset, name: str) -> Floats:
    if data.is_categorical(name):
        raise InputError(
            f"'{name}' of {data.label} holds categories, which have no mean. Plot an indicator "
            "against its probability instead."
        )
    return data.numbers(name)


def _sizes(model: Dataset) -> Floats:
    """Return how much each location of the model counts."""
    mask = model.mask()
    sizes = np.ones(model.size) if mask is None else mask.astype(np.float64)
    for name in (FRACTION, "volume"):
        if name in model.names:
            sizes *= np.nan_to_num(model.numbers(name))
    return sizes
