"""The scales of a plot, and its curves as a table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from gossan.algorithms.arrays import Floats

Curve = tuple[ArrayLike, ArrayLike]  # its x and its y; NaN breaks it
Ticks = list[tuple[float, str]]
PERCENTS = (0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9, 99.99)
PROBABILITY_TICKS = [(float(ndtri(each / 100)), f"{each:g}") for each in PERCENTS]


@dataclass(frozen=True)
class Scale:
    """Where values between two limits are drawn."""

    low: float
    high: float
    is_logarithmic: bool

    def place(self, values: ArrayLike) -> Floats:
        """Return the positions. On a logarithmic scale, what is not positive is at the low end."""
        values = np.asarray(values, np.float64)
        return np.log10(np.maximum(values, self.low)) if self.is_logarithmic else values

    @property
    def ticks(self) -> Ticks:
        """Round values that span a logarithmic scale; a linear one needs none."""
        if not self.is_logarithmic:
            return []
        first, last = np.floor(np.log10(self.low)), np.floor(np.log10(self.high)) + 1
        steps = np.outer(
            10 ** np.arange(first, last + 1), (1, 2, 5) if last - first < 4 else 1
        ).ravel()
        start = max(np.searchsorted(steps, self.low, "right") - 1, 0)
        shown = steps[start : np.searchsorted(steps, self.high, "right") + 1]
        return [(float(np.log10(each)), f"{each:g}") for each in shown]


def stacked(x: str, curves: Mapping[str, Curve]) -> dict[str, Floats]:
    """Return one column of x for all curves, and one for each that is blank in others' rows."""
    xs = [np.asarray(each[0], np.float64) for each in curves.values()]
    owners = np.repeat(np.arange(len(xs)), list(map(len, xs)))
    ys = np.concatenate([np.asarray(each[1], np.float64) for each in curves.values()])
    columns = {name: np.where(owners == k, ys, np.nan) for k, name in enumerate(curves)}
    return {x: np.concatenate(xs), **columns}
