"""A model and the experimental variogram side by side, along the model's own axes."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers, complete_rows
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.rounding import round_number
from gossan.algorithms.variography.directions import AXES, Direction, Lags
from gossan.algorithms.variography.experimental import experimental_variogram
from gossan.algorithms.variography.measures import Experimental

ALL_DIRECTIONS, DOWN_HOLE = "All directions", "Down hole"
_PAST_THE_RANGE = 1.3
_LINE_STEPS = np.linspace(1e-4, 1.0, 80) ** 2  # closer near the origin, where a model bends
_LEAST_TOLERANCE = 1.0  # degrees
_MOST_STEPS = 200


@dataclass(frozen=True, eq=False)
class AxisCurve:
    """The experimental variogram in one direction, and the model's `gamma` at `distances`."""

    experimental: Experimental
    distances: Floats
    gamma: Floats


def outer_ellipsoid(model: Variogram, points: Floats) -> Ellipsoid:
    """Return the longest range along each of a model's axes.

    A zonal axis takes the size of the samples, as does a model that is all nugget.
    """
    size, main = float(np.linalg.norm(np.ptp(points, axis=0))) or 1.0, model.anisotropy
    reaches = [each.ellipsoid.distance(main.axes) for each in model.structures] or [np.zeros(3)]
    inverse = np.min(reaches, axis=0)
    zonal = inverse < 1e-9 / size
    return Ellipsoid(np.where(zonal, size, 1 / np.where(zonal, 1.0, inverse)), main.angles)


def axis_curves(
    points: Floats,
    values: Floats,
    model: Variogram,
    count: int,
    lag: float | None = None,
    tolerance: float = 22.5,
    field: AnisotropyField | None = None,
) -> dict[str, AxisCurve]:
    """Return a curve for each axis along which the samples spread; for a sphere, also one for all.

    The `tolerance` narrows toward shorter axes, so that pairs across thin layers do not spoil
    the variogram along them. Without a `lag`, each curve runs to a little past its range.
    """
    known = points[complete_rows(values)]
    outer, shape = outer_ellipsoid(model, known), model.anisotropy
    size = float(np.linalg.norm(np.ptp(known, axis=0))) or 1.0
    spans = np.ptp(known @ outer.axes.T, axis=0)
    directions = _directions(Ellipsoid(shape.ranges) if field else shape, tolerance)
    named = {AXES[k]: (k, directions[k]) for k in range(3) if spans[k] > 1e-6 * size}
    if all(len(set(each.ellipsoid.ranges)) == 1 for each in model.structures):
        named = {ALL_DIRECTIONS: (0, Direction()), **named}
    curves = {}
    for name, (axis, direction) in feedback.stages(list(named.items())):
        reach = min(_PAST_THE_RANGE * outer.ranges[axis], size / 2) if model.bounded else size / 2
        lags = Lags(lag or round_number(reach / count), count)
        found = experimental_variogram(points, values, lags, [direction], field=field)
        distances = lags.reach * _LINE_STEPS
        curves[name] = AxisCurve(
            found, distances, model.gamma(np.outer(distances, outer.axes[axis]))
        )
    return curves


def down_hole_curve(
    points: Floats, values: Floats, holes: Integers, model: Variogram, count: int
) -> AxisCurve | None:
    """Return the curve at the first multiples of the samples' length, if holes have several.

    The model is averaged over the directions of the holes.
    """
    rows = np.argsort(holes, kind="stable")
    rows = rows[complete_rows(values)[rows]]
    steps = np.diff(points[rows], axis=0)[np.diff(holes[rows]) == 0]
    if not len(steps := steps[steps.any(axis=1)]):
        return None
    steps = steps[:: 1 + len(steps) // _MOST_STEPS]
    lengths = np.linalg.norm(steps, axis=1)
    lags = Lags(float(f"{np.median(lengths):.2g}"), count)
    distances = lags.reach * _LINE_STEPS
    gamma = model.gamma(distances[:, None, None] * steps / lengths[:, None]).mean(axis=1)
    return AxisCurve(experimental_variogram(points, values, lags, groups=holes), distances, gamma)


def _directions(shape: Ellipsoid, tolerance: float) -> list[Direction]:
    major, middle, minor = shape.ranges

    def toward(across: float, along: float) -> float:
        narrowed = math.atan(math.tan(math.radians(tolerance)) * min(across / along, 1.0))
        return max(math.degrees(narrowed), min(tolerance, _LEAST_TOLERANCE))

    return [
        Direction(0, 0, toward(middle, major), toward(minor, major), frame=shape.angles),
        Direction(90, 0, toward(major, middle), toward(minor, middle), frame=shape.angles),
        Direction(0, -90, 90, toward(min(major, middle), minor), frame=shape.angles),
    ]
