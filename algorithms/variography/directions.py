"""Which pairs an experimental variogram takes: directions and classes of lag, as in GSLIB."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers, Triple
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.coverage import round_number
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.geometry.grid import grid_axes
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.preparation.spacing import sample_spacing

AXES = ("Major", "Intermediate", "Minor")
_MOST_PROBES = 2_000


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


def principal_directions(
    angles: Triple, tolerance: float = 22.5, bandwidths: tuple[float, float] = (math.inf, math.inf)
) -> list[Direction]:
    """Return the directions of an ellipsoid's major, intermediate and minor axes.

    The bandwidths are those within the plane of the first two axes, and across it. The minor
    direction is a cone, as wide as the first allows.
    """
    within, across = bandwidths
    return [
        Direction(0.0, 0.0, tolerance, tolerance, within, across, angles),
        Direction(90.0, 0.0, tolerance, tolerance, within, across, angles),
        Direction(0.0, -90.0, 90.0, tolerance, math.inf, within, angles),
    ]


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

    The span is the one along `vector`, or with `holes` that of a typical hole.
    """
    points = LocalOrigin.of(points).shift(points)
    if holes is not None:
        order = np.argsort(holes, kind="stable")
        firsts = np.flatnonzero(np.diff(holes[order], prepend=-1))
        sides = np.maximum.reduceat(points[order], firsts) - np.minimum.reduceat(
            points[order], firsts
        )
        span = float(np.quantile(np.linalg.norm(sides, axis=1), 0.75)) / 2
    else:
        span = float(np.ptp(points, axis=0).max() if vector is None else np.ptp(points @ vector))
    probes = points[:: -(-len(points) // _MOST_PROBES)]
    gaps = cKDTree(points, balanced_tree=False).query(probes, k=[2])[0]
    nearest = float(np.median(gaps))
    if nearest >= span / (2 * count) and nearest > 0:
        return float(f"{nearest:.2g}")  # so that regular samples fall in the middle of classes
    return round_number(span / (2 * count) or sample_spacing(points) or 1.0)
