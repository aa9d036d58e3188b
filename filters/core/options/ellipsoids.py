"""The settings that give an anisotropy field its ratios and its major axis."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.anisotropy.frames import frames_from_normals, frames_toward
from gossan.algorithms.anisotropy.ratios import RatioLimits
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Choice, Integer, Number, Numbers
from gossan.filters.core.execution.filter import Filter

PASSES = Integer(
    4,
    "How often samples are estimated onto a grid, each time along the last field.",
    least=1,
    most=50,
    advanced=True,
)
AVERAGE = Choice(
    ("Axes and Ratios", "Log-Euclidean"),
    "Axes and ratios are averaged apart, which keeps the strength of the anisotropy. "
    "Log-Euclidean averages whole ellipsoids, so that those that disagree give a rounder one.",
    advanced=True,
)


class RatioLimitOptions(Options[Filter]):
    """The limits within which raw ratios are brought."""

    minor_limits = Numbers(
        (0.25, 1.0),
        "The lowest and highest minor range, over the major range. A 2-D field has this ratio "
        "alone. Equal limits give a constant.",
        above=0,
        most=1,
        group="Ratios",
    )
    intermediate_limits = Numbers(
        (0.5, 1.0),
        "The lowest and highest intermediate range, over the major range.",
        above=0,
        most=1,
        group="Ratios",
    )
    clip_percent = Number(
        5.0,
        "This share of the raw ratios, at each end, goes to the limit there.",
        least=0,
        most=49,
        unit="percent",
        group="Ratios",
        advanced=True,
    )

    def limits(self) -> RatioLimits:
        """Return the limits that the user set."""
        return RatioLimits(self.minor_limits, self.intermediate_limits, self.clip_percent / 100)


class RatioOptions(Options[Filter]):
    """The ratios, for a filter that finds directions only."""

    ratios = Numbers(
        (1.0, 0.25), "The intermediate and minor ranges, over the major range.", above=0, most=1
    )

    def repeated(self, count: int) -> Floats:
        """Return the ratios, once for each of `count` locations."""
        if self.ratios[1] > self.ratios[0]:
            raise InputError(f"Ratios must give the intermediate, larger one first: {self.ratios}.")
        return np.tile(self.ratios, (count, 1))


class PlaneOptions(Options[Filter]):
    """Which way the major axis lies, for a filter that finds planes."""

    major_direction = Choice(
        ("Down Dip", "Along Strike", "Pitch", "Trend"),
        "Where the major axis lies in each plane. Trend suits shoots that follow a fold's hinge.",
    )
    pitch = Number(
        90.0,
        "The angle down from the strike that has the dip on its right.",
        unit="degrees",
        when=("major_direction", "Pitch"),
    )
    trend = Number(
        0.0,
        "The azimuth of the major axis in plan.",
        unit="degrees",
        when=("major_direction", "Trend"),
    )

    def frames_in(self, normals: Floats) -> Floats:
        """Return the frames of the planes that have these normals."""
        if self.major_direction == "Trend":
            return frames_toward(normals, self.trend)
        pitches = {"Down Dip": 90.0, "Along Strike": 0.0, "Pitch": self.pitch}
        return frames_from_normals(normals, pitches[self.major_direction])
