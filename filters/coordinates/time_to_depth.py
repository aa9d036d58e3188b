"""The Time To Depth filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.stratigraphy.maps import looked_up, nearest_nodes
from gossan.algorithms.stratigraphy.velocity import Conversion
from gossan.algorithms.units import METRES_IN, titled
from gossan.filters.coordinates.column_means import DATUM_NOTE, FILL_SHARE
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Flag, Number
from gossan.filters.core.declarations.ports import LINE_CHART, Input, OptionalInput, Output
from gossan.filters.core.execution.filter import Filter


class TimeToDepth(Filter):
    """Convert a seismic horizon from time to `depth` below the datum, and to `elevation`.

    Each realization of the mean velocity gives one of depth. Each node takes the nearest time;
    nodes beyond the times get no depth. The second output compares the result with drilled picks.
    """

    title = "Time To Depth"
    input = Input("A map of the mean velocity from the datum to the horizon, from Column Means.")
    times = Input("The horizon's times: a map, or points.")
    picks = OptionalInput("The horizon where it was drilled, to check or calibrate against.")
    outputs = (Output("Depth", "input"), Output("Ties", LINE_CHART))

    array = ArrayName("input", "The mean velocity, in lengths per second unless it has a unit.")
    time_array = ArrayName("times", "The time from the datum. Its sign is ignored.")
    travel = Choice(("Two Way", "One Way"), "Seismic picks are usually two-way, and are halved.")
    time_unit = Choice(("Milliseconds", "Seconds"), "The unit of the times and of their error.")
    datum = Number(
        0.0,
        "The elevation at time zero. 0 takes the datum of Column Means, if it used one.",
        unit="length",
    )
    calibrate = Flag(False, "Scale the rock's velocity so that each realization fits the Picks.")
    factor = Number(
        1.0,
        "What to multiply the rock's velocity by. The fill's is left alone.",
        above=0,
        when=("calibrate", False),
    )
    time_error = Number(
        0.0,
        "The error of a time. If given, `depth_error_from_time` is the depth that it amounts to.",
        least=0,
        advanced=True,
    )

    def execute(self) -> tuple[Dataset, Table]:
        """Convert one realization."""
        data, datum = self.input.holding(self.array), self._datum()
        conversion = self._conversion(data)
        nodes, picks = self._ties(data, conversion.depths())
        factor = self.factor
        if self.calibrate:
            if not len(nodes):
                raise InputError("Calibrate needs Picks where there are velocities and times.")
            factor = conversion.best_factor(nodes, datum - picks[:, 2])
            self.chose(factor=round(factor, 6))
        depths = conversion.depths(factor)
        arrays = {"depth": depths, "elevation": datum - depths, "one_way_time": conversion.times}
        if self.time_error:
            error = self.time_error * self._to_one_way_seconds
            arrays["depth_error_from_time"] = conversion.scaled(factor) * error
        x, y, drilled = picks.T.copy()
        converted = datum - depths[nodes]
        if len(nodes):
            self.chose(tie_rmse=round(float(np.sqrt(np.mean((converted - drilled) ** 2))), 4))
        ties = {"x": x, "y": y, "drilled": drilled, "converted": converted, "equal": drilled}
        unit = self.coordinate_unit
        axes = titled("Drilled", unit), titled("Converted", unit)
        title = "Converted against drilled elevations"
        chart = Chart("drilled", ["equal"], ["converted"], title, *axes)
        table = Table({**ties, "error": converted - drilled}, chart, units={"elevation": unit})
        units = {name: "s" if name == "one_way_time" else unit for name in arrays}
        return data.with_arrays(arrays).with_units(units), table

    @property
    def _to_one_way_seconds(self) -> float:
        seconds = 1e-3 if self.time_unit == "Milliseconds" else 1.0
        return seconds / 2 if self.travel == "Two Way" else seconds

    def _datum(self) -> float:
        averaged_to = self.input.attached(DATUM_NOTE)
        if averaged_to is not None and self.datum not in (0.0, averaged_to):
            raise InputError(
                f"The Datum is {self.datum:g}, but the velocities were averaged to "
                f"{averaged_to:g}. Use one datum in both."
            )
        datum = float(averaged_to or self.datum)
        self.chose(datum=datum)
        return datum

    def _conversion(self, data: Dataset) -> Conversion:
        velocities, horizon = data.numbers(self.array), self.times.holding(self.time_array)
        per_second = data.unit(self.array).removesuffix("/s")
        if per_second in METRES_IN and self.coordinate_unit not in ("", per_second):
            velocities = velocities * METRES_IN[per_second] / METRES_IN[self.coordinate_unit]
            feedback.note(f"Velocities were converted to {self.coordinate_unit}/s.")
        if (velocities <= 0).any():
            raise InputError(f"Velocities must be positive, but one is {np.nanmin(velocities):g}.")
        times = horizon.numbers(self.time_array)
        if (times < 0).any() and (times > 0).any():
            raise InputError(
                f"'{self.time_array}' has both signs, from {np.nanmin(times):g} to "
                f"{np.nanmax(times):g}. Remove its nulls, or any times above the datum."
            )
        nearest = nearest_nodes(horizon.grid or horizon.points, data.points, horizon.label)
        seconds = np.abs(looked_up(times, nearest)) * self._to_one_way_seconds
        if np.isnan(seconds * velocities).all():
            raise InputError(
                f"No place has both '{self.array}' and '{self.time_array}'. Check that Input and "
                "Times have values, and overlap."
            )
        if untimed := (np.isnan(seconds) & ~np.isnan(velocities)).sum():
            feedback.note(f"{untimed:,} nodes have no time, and so no depth.")
        fill = data.numbers(FILL_SHARE) if FILL_SHARE in data.names else np.zeros(data.size)
        return Conversion(velocities, seconds, fill)

    def _ties(self, data: Dataset, depths: Floats) -> tuple[Integers, Floats]:
        """Return the picks that have a converted depth, from the lowest up, and their nodes."""
        picks = self.picks.points if self.picks else np.empty((0, 3))
        picks = picks[np.argsort(picks[:, 2], kind="stable")]
        nodes = nearest_nodes(data.grid or data.points, picks, data.label)
        tied = ~np.isnan(looked_up(depths, nodes))
        return nodes[tied], picks[tied]
