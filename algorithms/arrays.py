"""Array types, the checks that public functions apply, and small steps that many share."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gossan.algorithms.errors import InputError

Array = NDArray[Any]
# These name the kind of element for the reader; NumPy's stubs cannot follow it through arithmetic.
Floats = Array
Integers = Array
Booleans = Array
Triple = tuple[float, float, float]


def as_points(points: ArrayLike, what: str = "points") -> Floats:
    """Return finite float64 coordinates of shape (n, 3); 2-D points get z = 0."""
    names = [str(name).lower() for name in getattr(points, "columns", ())]
    if names != sorted(names) and set(names) <= set("xyz"):  # of a DataFrame
        points = np.asarray(points)[:, np.argsort(names)]
    array = np.asarray(points, dtype=np.float64)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(f"The {what} must have shape (n, 2) or (n, 3), not {array.shape}.")
    if array.shape[1] == 2:
        array = np.column_stack([array, np.zeros(len(array))])
    if not np.isfinite(array).all():
        broken = np.flatnonzero(~np.isfinite(array).all(axis=1))
        raise InputError(
            f"{len(broken):,} of the {what} lack a coordinate (the first is number {broken[0]}). "
            "Remove or correct them."
        )
    return np.ascontiguousarray(array)


def as_values(values: ArrayLike, count: int, what: str = "values") -> Floats:
    """Return float64 values with one row for each of `count` points."""
    array = np.ascontiguousarray(values, dtype=np.float64)
    require_one_each(len(array), what, count)
    return array


def require_one_each(given: int, what: str, points: int) -> None:
    """Refuse a number of things, such as holes, that is not that of the points."""
    if given != points:
        raise InputError(f"There are {given:,} {what} for {points:,} points.")


def as_triple(values: ArrayLike) -> Triple:
    """Return three plain floats; one number stands for all three."""
    first, second, third = np.broadcast_to(np.asarray(values, dtype=np.float64), 3).tolist()
    return first, second, third


def complete_rows(values: Floats) -> Booleans:
    """Return whether each row of (n,) or (n, variables) values is without gaps."""
    return np.asarray(np.isfinite(values).all(axis=tuple(range(1, values.ndim))))


def counting(counts: Integers) -> tuple[Integers, Integers]:
    """Return, for groups of these sizes laid end to end, each member's group and place in it."""
    groups = np.repeat(np.arange(len(counts)), counts)
    return groups, np.arange(len(groups)) - (np.cumsum(counts) - counts)[groups]
