"""The Swath Plot filter."""

from __future__ import annotations

from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.ensembles.bands import bands
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.kriging.swaths import Swaths
from gossan.algorithms.samples import Samples
from gossan.algorithms.units import titled
from gossan.algorithms.workflows.declustering import declustered_weights
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.attachments.units import shared_unit
from gossan.filters.core.bases.ensemble import EnsembleFilter
from gossan.filters.core.datasets.dataset import FRACTION, Dataset
from gossan.filters.core.datasets.sample_arrays import domain_labels, known_categories
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import (
    GRADES,
    ROCKS,
    ArrayName,
    ArrayNames,
    Choice,
    Flag,
    Number,
    Numbers,
    Offered,
)
from gossan.filters.core.declarations.ports import LINE_CHART, ExtraInput, Input, Output
from gossan.filters.data.describing import picked_domain

_ANGLES = {"Easting": (90.0, 0.0), "Northing": (0.0, 0.0), "Elevation": (0.0, 90.0)}


class SwathPlot(EnsembleFilter):
    """Compare estimates with their samples in parallel slices, to show local bias and smoothing.

    The samples' mean is given plain and declustered: by their weights from Decluster, or else by
    automatic cells. The model's locations count by their `fraction` and `volume`, if they have any.
    """

    title = "Swath Plot"
    samples = Input("The samples.")
    model = Input("The estimated model.")
    simulation = ExtraInput("Realizations of the Array, whose P10, P50 and P90 are drawn too.")
    outputs = (Output("Swaths", LINE_CHART),)

    array = ArrayName("samples", "The array of the samples.", lists=GRADES)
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
    domain_array = ArrayName(
        "samples", "The domains, to compare in one.", optional=True, lists=ROCKS, group="Domains"
    )
    domain = Offered("", "Blank takes the one with most samples.", group="Domains")
    model_domain_array = ArrayName(
        "model",
        "The model's domains. None takes the array named like the Domain Array, or its mode.",
        optional=True,
        lists=ROCKS,
        group="Domains",
        advanced=True,
    )

    def step_count(self) -> Any:
        """Return 0 with a Simulation. Without, there are swaths for each of the Model's steps."""
        return 0 if self._input_information("simulation") else None

    def execute(self) -> Table:
        """Average the model and the samples in each slice."""
        names, domain = self.model_arrays or (self.array,), self._domain()
        model = self.model.holding(names[0])
        estimates = {name: _numbers(model, name) for name in names}
        estimated = _sizes(model) * np.isfinite(estimates[names[0]])
        sizes = estimated * self._inside(model, domain)
        place = f" in {domain}" if domain else ""
        if not (rows := np.flatnonzero(sizes > 0)).size:
            raise InputError(f"'{names[0]}' has no value anywhere in the model{place}.")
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
        points, values, declustered = self._samples_in(model, estimated > 0, domain)
        for name, weights in (("declustered", declustered), ("samples", np.ones(len(values)))):
            columns[name], counts = swaths.means(points, values, weights)
            means[name] = np.average(values, weights=weights)
        self.chose(means={name: float(mean) for name, mean in means.items()})
        band = self._band(swaths, model, estimated > 0, domain) if self.simulation else {}
        unit = shared_unit([(self.samples, self.array), *((model, name) for name in names)])
        units = {"position": self.coordinate_unit, "mean": unit}
        series = [*list(means)[:-1], *band]
        hues = {name: len(names) + 1 for name in band}
        chart = Chart(
            "position",
            series,
            markers=("samples",),
            title=f"Swath plot of {self.array}{place}",
            x_title=titled(self.direction.replace("Other", "Distance"), units["position"]),
            y_title=titled(f"Mean {self.array}", units["mean"]),
            dotted=list(band)[::2],
            hues={**hues, "samples": len(names)},
        )
        columns.update(band, sample_count=counts, model_count=locations)
        return Table(columns, chart, units=units)

    def _domain(self) -> str:
        if not self.domain_array:
            self.offered.clear()
            if self.domain.strip() or self.model_domain_array:
                raise InputError("A Domain needs the samples' Domain Array.")
            return ""
        data = self.samples.holding(self.array)
        domains = known_categories(data, self.domain_array)
        return picked_domain(self, domains, data.has_value(self.array), self.domain)

    def _inside(self, model: Dataset, domain: str) -> Booleans | bool:
        """Return which of a model's locations are in a domain of the samples."""
        if not domain:
            return True
        likely = (
            self.model_domain_array,
            *(self.domain_array + end for end in ("", "_mode", "_class")),
        )
        if not (name := next((each for each in likely if each in model.names), "")):
            raise InputError(
                f"{model.label} has no '{self.domain_array}'. Choose the Model Domain Array."
            )
        data, theirs = self.samples.holding(self.array), model.categories(name)
        wanted = data.categories(self.domain_array).names.index(domain)
        labels = domain_labels(data, self.domain_array, model, name)
        return np.array([*(labels[each] == wanted for each in theirs.names), False])[theirs.labels]

    def _band(
        self, swaths: Swaths, model: Dataset, estimated: Booleans, domain: str
    ) -> dict[str, Floats]:
        """Return the spread of the realizations' means, each in its own realization of a domain."""
        assert self.simulation, "a band needs one"
        numbered = (name for name in self.simulation.names if name.rstrip("_01") == self.array)
        first = self.array if self.input_times("simulation") else min(numbered, default=self.array)
        ensemble, means = self.ensemble("simulation", first), []
        if len(ensemble) == 1:
            feedback.warn("The Simulation has one realization only, so it shows no band.")
        for each in ensemble:
            sizes = _sizes(each) * self._inside(each, domain)
            points = each.target().points(rows := np.flatnonzero(sizes > 0))
            is_compared = _lie_in(model, estimated, points) if model.grid else True
            values = _numbers(each, ensemble.name)[rows]
            means.append(swaths.means(points, values, sizes[rows] * is_compared)[0])
        return bands(means, "simulated_")

    def _samples_in(
        self, model: Dataset, estimated: Booleans, domain: str
    ) -> tuple[Floats, Floats, Floats]:
        """Return the points, values and declustering weights of the samples to compare with."""
        data = self.samples.holding(self.array)
        values = _numbers(data, self.array)
        kept = np.isfinite(values)
        if domain:
            kept &= data.categories(self.domain_array).spelled() == domain
        if self.inside_only and model.grid:
            kept &= _lie_in(model, estimated, data.points)
            feedback.note(f"{kept.sum():,} samples lie in estimated cells.")
        if not kept.any():
            raise InputError(
                f"No sample with a value of '{self.array}' lies in an estimated cell. Check the "
                "coordinates, or untick Inside Only."
            )
        samples = Samples(data.points, values, weights=sample_weights(data, self.array)).take(kept)
        return samples.points, samples.values, declustered_weights(samples)


def _lie_in(model: Dataset, cells: Booleans, points: Floats) -> Booleans:
    grid = model.require_grid()
    return np.append(cells, False)[grid.locate(grid.leveled(points))]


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
