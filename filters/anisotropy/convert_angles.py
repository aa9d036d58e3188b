"""The Convert Angles filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.anisotropy.conventions import (
    CONVENTIONS,
    DATAMINE,
    MAJOR_AXES,
    angle_names,
    angles_in,
    axes_from,
)
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.memory import Footprint
from gossan.filters.core.attachments.anisotropy import MAJOR, RATIOS, stored_field, with_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Numbers
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import RatioOptions

_ORDERS = (
    "GSLIB lists azimuth, dip and rake; Leapfrog dip, dip azimuth and pitch; Datamine three "
    "angles about the numbered axes, where 1 is x and 3 is z."
)
_MAJOR = (
    "Which of Datamine's turned axes has the longest range. With X, the second longest is along Y; "
    "with Y, along X. For 312, Y makes the first two angles the azimuth and the downward dip of "
    "the major axis, and X makes them those of the intermediate axis."
)
_FROM_ARRAYS = ("source", "Arrays")


class ConvertAngles(Filter):
    """Convert between the angles of GSLIB, Leapfrog and Datamine.

    Adds three arrays named after the wanted convention, such as `leapfrog_dip`. Angles from
    arrays, or typed, also become an anisotropy field.
    """

    title = "Convert Angles"
    footprint = Footprint(120)
    input = Input("Any dataset.")
    outputs = (Output("Converted", "input"),)

    stated = RatioOptions()
    source = Choice(
        ("Field", "Arrays", "Typed"),
        "Where the angles are: in the input's anisotropy field, in three arrays, or typed here.",
    )
    given_convention = Choice(
        CONVENTIONS, f"That of the given angles. {_ORDERS}", when=(*_FROM_ARRAYS, "Typed")
    )
    given_major_axis = Choice(MAJOR_AXES, _MAJOR, when=("given_convention", *DATAMINE))
    first_array = ArrayName("input", "The first angle, in degrees.", when=_FROM_ARRAYS)
    second_array = ArrayName("input", "The second angle, in degrees.", when=_FROM_ARRAYS)
    third_array = ArrayName(
        "input", "The third angle, in degrees. None takes 0.", optional=True, when=_FROM_ARRAYS
    )
    angles = Numbers((0.0, 0.0, 0.0), "The three angles.", unit="degrees", when=("source", "Typed"))
    wanted_convention = Choice(CONVENTIONS, f"That of the new arrays. {_ORDERS}")
    wanted_major_axis = Choice(MAJOR_AXES, _MAJOR, when=("wanted_convention", *DATAMINE))

    def execute(self) -> Dataset:
        """Return the input with the converted angles."""
        if self.source == "Field":
            axes, data = stored_field(self.input).axes, self.input.holding(MAJOR)
        else:
            data = self.input.holding(self.first_array) if self.source == "Arrays" else self.input
            axes = axes_from(self.given_convention, self._given_angles(data), self.given_major_axis)
            ratios = self.stated.repeated(data.size)
            if set(RATIOS) <= set(data.names):
                ratios = np.column_stack([data.numbers(name) for name in RATIOS])
            data = with_field(data, axes, ratios)
        wanted = angles_in(self.wanted_convention, axes, self.wanted_major_axis)
        if self.source == "Typed":
            self.chose(converted_angles=wanted[0].round(6))
        vendor = self.wanted_convention.split()[0].lower()
        names = (f"{vendor}_{name}" for name in angle_names(self.wanted_convention))
        return data.with_arrays(dict(zip(names, wanted.T)))

    def _given_angles(self, data: Dataset) -> Floats:
        if self.source == "Typed":
            return np.tile(self.angles, (data.size, 1))
        names = (self.first_array, self.second_array, self.third_array)
        angles = np.column_stack(
            [data.numbers(name) if name else np.zeros(data.size) for name in names]
        )
        if np.isnan(angles).any(axis=1).all():
            raise InputError("No location has all three angles.")
        return angles
