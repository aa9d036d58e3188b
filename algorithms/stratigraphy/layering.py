"""Stratigraphic coordinates, which put rock of one age on one level (Deutsch 2002)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.stratigraphy.horizons import Horizon

STYLES = ("Flatten", "Proportional", "Truncation", "Onlap")
_THINNEST = 1e-6  # of the mean thickness: what a pinched-out layer keeps, to stay invertible
_PROBES = 40  # along each side of the map


@dataclass(frozen=True, eq=False)
class Layering:
    """How beds lie between a top and a base. Only z changes, to a level.

    - Flatten: beds parallel one surface, the top if there are two, which goes to level 0.
    - Proportional: beds thicken with the layer. The base goes to 0, and the top to `thickness`.
    - Truncation: beds parallel the base, which goes to 0; the top cuts them off.
    - Onlap: beds parallel the top, which goes to `thickness`; they end against the base.

    Outside a proportional layer, beds parallel the nearer surface.
    """

    style: str
    top: Horizon | None = None
    base: Horizon | None = None
    thickness: float = 0.0

    def __post_init__(self) -> None:
        if self.style not in STYLES:
            raise InputError(f"Style must be one of {', '.join(STYLES)}; not '{self.style}'.")
        if not (self.top or self.base):
            raise InputError("Connect a Top or a Base: a wireframe, or picks from Pick Contacts.")
        if self.style != "Flatten" and not (self.top and self.base):
            raise InputError(f"{self.style} needs both a Top and a Base. With one, use Flatten.")
        if self.style in ("Proportional", "Onlap") and not self.thickness > 0:
            raise InputError(f"{self.style} needs a positive Thickness, not {self.thickness:g}.")

    def flattened(self, points: ArrayLike) -> Floats:
        """Return the points with their levels as z."""
        points = as_points(points)
        zero, span = self._frame(points)
        return _with_z(points, _stretched(points[:, 2] - zero, span, self.thickness))

    def restored(self, points: ArrayLike) -> Floats:
        """Return the points with their elevations as z: the inverse of `flattened`."""
        points = as_points(points)
        zero, span = self._frame(points)
        return _with_z(points, zero + _stretched(points[:, 2], self.thickness, span))

    def contains(self, points: Floats) -> Booleans:
        """Return whether each point lies neither above the top nor below the base."""
        slack = _THINNEST * self.thickness
        below = points[:, 2] <= (self.top.at(points) + slack if self.top else np.inf)
        return below & (points[:, 2] >= (self.base.at(points) - slack if self.base else -np.inf))

    def _frame(self, points: Floats) -> tuple[Floats, Floats | float]:
        """Return the elevation of level 0, and the true height of `thickness` levels above it."""
        if self.top and self.style in ("Flatten", "Onlap"):
            drop = self.thickness if self.style == "Onlap" else 0.0
            return self.top.at(points) - drop, self.thickness
        assert self.base, "the other styles have a base"
        base = self.base.at(points)
        if not self.top or self.style != "Proportional":
            return base, self.thickness
        spans, least = self.top.at(points) - base, _THINNEST * self.thickness
        if pinched := (spans < least).sum():
            feedback.warn(
                f"The Top meets or passes below the Base at {pinched:,} of {len(points):,} "
                "points. The layer is taken to pinch out on the Base there."
            )
        return base, np.maximum(spans, least)


def mean_thickness(top: Horizon, base: Horizon) -> float:
    """Return the mean height of the top above the base, where their extents overlap.

    It depends on the surfaces alone, so samples and blocks that are moved apart still match.
    """
    low, high = np.maximum(top.low, base.low), np.minimum(top.high, base.high)
    shares = (np.array(list(np.ndindex(_PROBES, _PROBES))) + 0.5) / _PROBES
    plan = low + shares * (high - low)
    with feedback.silenced():  # these probes are no concern of the user's
        spans = top.at(plan) - base.at(plan)
    if spans.mean() <= 0:
        raise InputError(
            f"The Top lies {abs(spans.mean()):.4g} below the Base on average. Swap the two."
        )
    return float(f"{np.maximum(spans, 0.0).mean():.9g}")


def _stretched(heights: Floats, old: Floats | float, new: Floats | float) -> Floats:
    """Stretch heights from 0 to `old` over 0 to `new`, and shift those above along."""
    if np.array_equal(old, new):
        return heights
    return heights + np.clip(heights / old, 0.0, 1.0) * (new - old)


def _with_z(points: Floats, z: Floats) -> Floats:
    return np.column_stack([points[:, :2], z])
