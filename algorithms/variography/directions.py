"""Which pairs an experimental variogram takes: directions and classes of lag, as in GSLIB."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers, Triple
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.geometry.grid import grid_axes
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.rounding import round_number

AXES = ("Major", "Intermediate", "Minor")
_MOST_PROBES = 2_000
_FEW_SAMPLES = 4


@dataclass(frozen=True)
class Direction:
    """A direction with the tolerances of GSLIB's gamv; by default, all directions.

    The azimuth tolerance and horizontal bandwidth apply in plan, and the dip tolerance and
    vertical bandwidth in section. An azimuth tolerance of 90 takes every azimuth, so with a dip
    of -90 it makes a vertical cone. All of it is turned with `frame`: these are the angles of
    the axes that stand for north, west and up.
    """

    azimuth: float = 0.0
    dip: float = 0.0
    azimuth_tolerance: float = 90.0
    dip_tolerance: float = 90.0
    horizontal_bandwidth: float = math.inf
    vertical_bandwidth: float = math.inf
    frame: Triple = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        widths = (self.horizontal_bandwidth, self.vertical_bandwidth)
        if not all(each >= 0 for each in (self.azimuth_tolerance, self.dip_tolerance, *widths)):
            raise InputError("A direction's tolerances and bandwidths cannot be negative.")
        if not (math.isfinite(self.azimuth) and abs(self.dip) <= 90):
            raise InputError(
                f"A direction needs a finite azimuth and a dip from -90 to 90, not "
                f"{self.azimuth:g} and {self.dip:g}."
            )

    @property
    def axes(self) -> Floats:
        """Unit vectors, as rows: along the azimuth, to its left, and up."""
        return axes_from_angles((self.azimuth, 0.0, 0.0)) @ grid_axes(self.frame)

    @property
    def vector(self) -> Floats:
        """The unit vector along the middle of the direction."""
        return axes_from_angles((self.azimuth, self.dip, 0.0))[0] @ grid_axes(self.frame)


_CONE = Direction(azimuth_tolerance=22.5, dip_tolerance=22.5)


def principal_directions(angles: Triple, like: Direction = _CONE) -> list[Direction]:
    """Return the directions of an ellipsoid's major, intermediate and minor axes.

    The first two have the tolerances of `like`. The third is a cone of its dip tolerance, within
    a cylinder of its horizontal bandwidth.
    """
    major = replace(like, azimuth=0.0, dip=0.0, frame=angles)
    minor = Direction(0.0, -90.0, 90.0, like.dip_tolerance, math.inf, like.horizontal_bandwidth)
    return [major, replace(major, azimuth=90.0), replace(minor, frame=angles)]


@dataclass(frozen=True)
class Lags:
    """Classes of length about 0, 1, ... `count` times `size`, open below and closed above.

    A `tolerance` of half the size, the default, takes each pair once; a wider one smooths.
    """

    size: float
    count: int = 15
    tolerance: float | None = None

    def __post_init__(self) -> None:
        if not (0 < self.size < math.inf and self.count > 0 and 0 < self.half_width < math.inf):
            raise InputError(
                f"The lag, its tolerance and the number of lags must be positive, not "
                f"{self.size:g}, {self.half_width:g} and {self.count}."
            )

    @property
    def half_width(self) -> float:
        """The tolerance in effect."""
        return self.size / 2 if self.tolerance is None else self.tolerance

    @property
    def reach(self) -> float:
        """The length of the longest pair."""
        return self.size * self.count + self.half_width


def suggested_lag(
    points: Floats, count: int, vector: Floats | None = None, holes: Integers | None = None
) -> float:
    """Return a round lag of which `count` span half the samples, and that their spacing allows.

    The span is the one along `vector`; or with `holes`, half that of a long hole.
    """
    points = LocalOrigin.of(points).shift(points)
    span = np.ptp(points, axis=0).max() if vector is None else np.ptp(points @ vector)
    if holes is not None:
        order = np.argsort(holes, kind="stable")
        firsts = np.flatnonzero(np.diff(holes[order], prepend=-1))
        low, high = (end.reduceat(points[order], firsts) for end in (np.minimum, np.maximum))
        span = np.quantile(np.linalg.norm(high - low, axis=1), 0.75) / 2
    probes = points[:: -(-len(points) // _MOST_PROBES)]
    nearest = np.median(cKDTree(points, balanced_tree=False).query(probes, k=[2])[0])
    lag = float(span) / (2 * count)
    if 0 < nearest < np.inf and lag < _FEW_SAMPLES * nearest:
        # A whole number of spacings puts regular samples in the middle of their classes.
        return float(f"{nearest * max(round(lag / nearest), 1):.2g}")
    return round_number(lag) if lag else 1.0
