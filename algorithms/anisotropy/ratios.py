"""Bringing raw anisotropy ratios, which only rank places, within chosen limits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError

SMALLEST_RATIO = 0.01  # the floor under measured ratios, which are zero on a perfect plane
_SAME = 1e-6


@dataclass(frozen=True)
class RatioLimits:
    """The lowest and highest ratios wanted. Equal limits give a constant.

    The share `tails` of the raw ratios at each end goes to the limit there.
    """

    minor: tuple[float, ...] = (0.25, 1.0)
    intermediate: tuple[float, ...] = (0.5, 1.0)
    tails: float = 0.05

    def __post_init__(self) -> None:
        for low, high in (self.minor, self.intermediate):
            if not 0 < low <= high <= 1:
                raise InputError(
                    f"Ratio limits must be above 0, at most 1 and the lower first, not {low:g} "
                    f"and {high:g}."
                )

    def apply(self, ratios: Floats, flat: bool = False) -> Floats:
        """Rescale (n, 2) ratios; an intermediate one never ends below the minor.

        A `flat` (2-D) field has one ratio, which takes the minor limits.

        >>> raw = np.array([[0.1, 0.1], [0.3, 0.3], [0.5, 0.5]])
        >>> RatioLimits((0.2, 1), tails=0).apply(raw, flat=True)[:, 1].round(9).tolist()
        [0.2, 0.6, 1.0]
        """
        minor = self._stretched(ratios[:, 1], *self.minor)
        middle = minor if flat else self._stretched(ratios[:, 0], *self.intermediate)
        return np.column_stack([np.maximum(middle, minor), minor])

    def _stretched(self, raw: Floats, low: float, high: float) -> Floats:
        known = raw[np.isfinite(raw)]
        if not len(known):
            return raw
        for share in (self.tails, 0.0):
            least, most = np.quantile(known, (share, 1 - share))
            if most - least > _SAME:
                return np.clip(low + (high - low) * (raw - least) / (most - least), low, high)
        return np.clip(raw, low, high)
