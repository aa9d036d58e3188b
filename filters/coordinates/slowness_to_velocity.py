"""The Slowness To Velocity filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.stratigraphy.velocity import USUAL_SLOWNESS, velocity_of
from gossan.algorithms.units import METRES_PER_FOOT
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Number, Numbers
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter

_PER_FOOT, _PER_METRE = "Microseconds per Foot", "Microseconds per Metre"


class SlownessToVelocity(Filter):
    """Turn sonic slowness into `velocity`, in metres per second.

    Readings outside the limits, such as nulls and cycle skips, get no velocity, and are counted.
    """

    title = "Slowness To Velocity"
    input = Input("Sonic logs, or a model of slowness.")
    outputs = (Output("Velocity", "input"),)

    array = ArrayName("input", "The slowness, often named DT.")
    slowness_unit = Choice(
        ("Automatic", _PER_FOOT, _PER_METRE),
        "Automatic reads the unit that the LAS Reader found, and without one takes feet.",
    )
    limits = Numbers(
        USUAL_SLOWNESS,
        "The least and the most slowness that is believed, whatever the array's unit. Lower the "
        "first for carbonates and crystalline rock.",
        above=0,
        unit="microseconds per foot",
    )
    factor = Number(1.0, "The seismic velocity over the sonic one.", above=0)

    def execute(self) -> Dataset:
        """Add the velocity."""
        data = self.input.holding(self.array)
        slowness = data.numbers(self.array) * (METRES_PER_FOOT if self._is_per_metre() else 1.0)
        velocity = velocity_of(slowness, self.factor, self.limits)
        limits = "{:g} to {:g} microseconds per foot".format(*self.limits)
        if np.isnan(velocity).all():
            raise InputError(
                f"'{self.array}' has no value from {limits}. Check the Slowness Unit and Limits."
            )
        if dropped := np.isnan(velocity).sum() - np.isnan(slowness).sum():
            feedback.warn(f"{dropped:,} values of '{self.array}' lie outside {limits}.")
        return data.with_arrays({"velocity": velocity}).with_units({"velocity": "m/s"})

    def _is_per_metre(self) -> bool:
        if self.slowness_unit != "Automatic":
            return self.slowness_unit == _PER_METRE
        stated = self.input.unit(self.array)
        length = stated.lower().rpartition("/")[2].strip()
        per_metre = length in ("m", "metre", "meter", "uspm", "usm")
        self.chose(slowness_unit=_PER_METRE if per_metre else _PER_FOOT)
        return per_metre
