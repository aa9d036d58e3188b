"""The Column Means filter."""

from __future__ import annotations

import re

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.stratigraphy.columns import Span, column_means, map_of
from gossan.algorithms.units import METRES_PER_FOOT
from gossan.filters.coordinates.places import horizon_of
from gossan.filters.core.attachments.coordinates import Flattening
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Flag, Number
from gossan.filters.core.declarations.ports import IMAGE, Input, OptionalInput, Output
from gossan.filters.core.execution.filter import Filter

FILL_SHARE, DATUM_NOTE = "fill_share", "datum"
_VELOCITY = re.compile(r"(?<![a-z])(vel[a-z]*|v[ps]|vint|speed)(?![a-z])", re.IGNORECASE)
_SLOWNESS = re.compile(r"(?<![a-z])(dt[cs]?o?|slowness|sonic)(?![a-z])", re.IGNORECASE)
_SLOWEST = 1000.0  # m/s; no fill is slower, and no slowness as high
_WELL_COVERED = 0.8


class ColumnMeans(Filter):
    """Average each column of a block model from a horizon upward, into a map per realization.

    The map has `<Array>`, the `thickness` averaged, and the `coverage`: the share of that rock
    which has values. To a datum, it also has the `fill_share` of the sum. Summarize after this
    filter, not before: the spread of a mean cannot be had from the spreads of its cells.
    """

    title = "Column Means"
    input = Input("A block model: one estimate, or realizations.")
    horizon = OptionalInput("Where columns start, at true elevations: a wireframe, or picks.")
    topography = OptionalInput("The ground, at true elevations: a wireframe, or collars.")
    outputs = (Output("Map", IMAGE),)

    array = ArrayName("input", "The array to average.")
    mean = Choice(
        ("Automatic", "Harmonic", "Arithmetic"),
        "Velocity needs the harmonic mean, which is distance over time; slowness and grades need "
        "the arithmetic. Automatic is harmonic for lengths per second or, without a unit, for "
        "an array named like velocity, Vp or Vs.",
    )
    heights = Choice(
        ("Automatic", "Above Horizon", "Elevations"),
        "What the model's z is. Automatic takes heights above the horizon if the model comes "
        "from Stratigraphic Coordinates.",
    )
    to_datum = Flag(False, "Average up to a seismic datum, in place of the ground.")
    datum = Number(0.0, "The datum's elevation.", unit="length", when=("to_datum", True))
    fill_value = Number(
        3500.0,
        "The value between the ground and the datum: the velocity of the static correction. "
        "For an array of slowness, a velocity in m/s is converted.",
        when=("to_datum", True),
    )

    def output_grid(self, port: int) -> Grid:
        """Return the map's grid."""
        return map_of(self.input.holding(self.array).require_grid())

    def execute(self) -> Dataset:
        """Collapse one realization."""
        data, plan = self.input.holding(self.array), self.output_grid(0)
        values, mask = data.numbers(self.array), data.mask()
        values = values if mask is None else np.where(mask, values, np.nan)
        found = column_means(data.require_grid(), values, self._span(plan), self._is_harmonic())
        if np.isnan(found.means).all():
            raise InputError(
                f"'{self.array}' has no value between the horizon and the ground. Check Heights "
                "and the Datum."
            )
        if (coverage := np.nanmean(found.coverage)) < _WELL_COVERED:
            feedback.warn(
                f"Only {coverage:.0%} of the rock in the columns has values; the rest is taken to "
                "be like it. Look at 'coverage', or extend the model."
            )
        arrays = {self.array: found.means, "thickness": found.thickness, "coverage": found.coverage}
        if not self.to_datum:
            return block_model(plan, arrays)
        arrays[FILL_SHARE] = found.fill_share
        return block_model(plan, arrays).attach(DATUM_NOTE, self.datum)

    def _is_harmonic(self) -> bool:
        if self.mean != "Automatic":
            return self.mean == "Harmonic"
        unit = self.input.unit(self.array)
        harmonic = unit.endswith("/s") if unit else bool(_VELOCITY.search(self.array))
        if not unit and self.array.upper() == "V":
            feedback.warn("'V' was averaged as vanadium. For a velocity, set Mean to Harmonic.")
        self.chose(mean="Harmonic" if harmonic else "Arithmetic")
        return harmonic

    def _fill(self) -> float:
        """Return the Fill Value in the array's unit."""
        unit = self.input.unit(self.array).lower()
        if not self.to_datum or self.fill_value < _SLOWEST or self._is_harmonic():
            return self.fill_value
        if unit.startswith(("us", "µs")) or (not unit and _SLOWNESS.search(self.array)):
            slowness = 1e6 * (1.0 if unit.endswith("m") else METRES_PER_FOOT) / self.fill_value
            self.chose(fill_value=round(slowness, 3))
            return slowness
        feedback.warn(f"'{self.array}' is no velocity, but is filled with {self.fill_value:g}.")
        return self.fill_value

    def _is_flattened(self) -> bool:
        if self.heights != "Automatic":
            return self.heights == "Above Horizon"
        style = Flattening.behind(self.input).style
        if style in ("Proportional", "Onlap"):
            raise InputError(
                f"The model is in {style} coordinates, whose z is not a height above one surface. "
                "Flatten on the horizon, or return to true blocks with Refold."
            )
        self.chose(heights="Above Horizon" if style else "Elevations")
        return bool(style)

    def _span(self, plan: Grid) -> Span:
        variogram = Flattening.behind(self.input).variogram
        floor, ground = self.cached(
            "surfaces", lambda: self._surfaces(plan, variogram), ("input",), also=(plan, variogram)
        )
        datum = self.datum if self.to_datum else None
        if not self._is_flattened():
            return Span(floor, ground, datum, self._fill())
        if floor is None:
            if self.topography or self.to_datum:
                raise InputError(
                    "Connect the Horizon on which the model was flattened, to place the ground "
                    "and the datum above it."
                )
            return Span(0.0)
        ground, top = (None if each is None else each - floor for each in (ground, datum))
        return Span(0.0, ground, top, self._fill())

    def _surfaces(self, plan: Grid, variogram: str) -> list[Floats | None]:
        surfaces = horizon_of(self.horizon, variogram), horizon_of(self.topography)
        return [each.at(plan.centers()) if each else None for each in surfaces]
