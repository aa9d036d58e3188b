"""A folded volcanogenic massive sulphide deposit, known everywhere, to try methods on.

A sulphide lens lies on volcanics, above the stockwork that fed it and below shale. The pile is
folded about plunging north-south axes, eroded, and buried under cover. Grades run along the
beds, and so bend with the folds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from gossan.algorithms.arrays import Floats, Triple
from gossan.algorithms.categories import Categories
from gossan.algorithms.streams import stream

EXTENT = (800.0, 600.0, 400.0)
ROCKS = ("Cover", "Shale", "Massive Sulphide", "Stockwork", "Volcanics")
COVER, SHALE, SULPHIDE, STOCKWORK, VOLCANICS = range(len(ROCKS))

# One entry per rock: the median in percent, and the standard deviation of the logarithm.
_COPPER = np.array([(0.02, 0.5), (0.04, 0.5), (1.6, 0.6), (0.6, 0.7), (0.08, 0.6)])
_ZINC = np.array([(0.03, 0.5), (0.1, 0.6), (3.5, 0.55), (0.35, 0.7), (0.06, 0.5)])
_DENSITY = np.array([2.0, 2.65, 4.1, 3.0, 2.7])
_NODES_PER_RANGE = 6
_LATTICE = 64


@dataclass(frozen=True, eq=False)
class Geology:
    """The truth at some points. `height` is that above the base of the sulphide horizon."""

    rock: Categories
    copper: Floats
    zinc: Floats
    density: Floats
    height: Floats


@dataclass(frozen=True)
class Deposit:
    """One deposit, in a box of `EXTENT` from the origin; each seed makes another."""

    seed: int = 1
    fold_amplitude: float = 80.0

    def at(self, points: Floats) -> Geology:
        """Return the geology at (n, 3) points."""
        bedding = self._bedding_coordinates(points)
        rock = self._rocks(points, bedding)
        copper_score = self._grade_score("copper", bedding)
        zinc_score = 0.5 * copper_score + np.sqrt(0.75) * self._grade_score("zinc", bedding)
        copper = _COPPER[rock, 0] * np.exp(_COPPER[rock, 1] * copper_score)
        zinc = _ZINC[rock, 0] * np.exp(_ZINC[rock, 1] * zinc_score)
        density = _DENSITY[rock] + 0.03 * (copper + zinc)
        return Geology(Categories.named(rock, ROCKS), copper, zinc, density, bedding[:, 2])

    def _bedding_coordinates(self, points: Floats) -> Floats:
        """Return the distance along the folded beds, the northing, and the height across them."""
        random = stream(self.seed, "folds")
        wavenumber = 2 * np.pi / random.uniform(480, 620)
        phase, skew, plunge = random.uniform((0, -0.2, 0.04), (2 * np.pi, 0.2, 0.12))
        x, y, z = points.T
        north = y - EXTENT[1] / 2
        angle = wavenumber * (x + skew * north) + phase
        horizon = 210 + self.fold_amplitude * np.sin(angle) - plunge * north
        horizon += 7 * smooth_field(self.seed, "horizon", points * (1, 1, 0), (220, 220, 1))
        stretch = np.hypot(1, self.fold_amplitude * wavenumber)
        along = stretch / wavenumber * special.ellipeinc(angle, 1 - stretch**-2)
        return np.column_stack([along, y, z - horizon])

    def _rocks(self, points: Floats, bedding: Floats) -> np.ndarray:
        plan = points * (1, 1, 0)
        center = np.array(EXTENT[:2]) / 2 + stream(self.seed, "lens").uniform(-30, 30, 2)
        radius = np.linalg.norm((points[:, :2] - center) / (350, 260), axis=1)
        lens = 62 * (1 - radius**2.5) + 9 * smooth_field(self.seed, "lens", plan, (200, 200, 1))
        feeder = 105 * (1 - (radius / 0.75) ** 2) + 18 * smooth_field(
            self.seed, "feeder", points, (170,) * 3
        )
        cover = 28 + 8 * smooth_field(self.seed, "cover", plan, (300, 300, 1))
        height = bedding[:, 2]
        return np.select(
            [
                points[:, 2] > EXTENT[2] - cover,
                height > np.maximum(lens, 0),
                height > 0,
                -height < feeder,
            ],
            [COVER, SHALE, SULPHIDE, STOCKWORK],
            VOLCANICS,
        )

    def _grade_score(self, metal: str, bedding: Floats) -> Floats:
        """Return a standard normal field of beds, shoots within them and small-scale noise."""
        parts = ((0.65, (420, 520, 24)), (0.27, (130, 170, 16)), (0.08, (9, 9, 4)))
        scores = [
            np.sqrt(share) * smooth_field(self.seed, f"{metal} {share}", bedding, ranges)
            for share, ranges in parts
        ]
        return np.sum(scores, axis=0)


def smooth_field(seed: int, name: str, points: Floats, ranges: Triple) -> Floats:
    """Return a smooth standard normal field: filtered noise on a lattice that repeats."""
    noise = stream(seed, name).standard_normal((_LATTICE,) * 3)
    lattice = ndimage.gaussian_filter(noise, _NODES_PER_RANGE / np.sqrt(12), mode="wrap")
    positions = (points / ranges * _NODES_PER_RANGE).T % _LATTICE
    return ndimage.map_coordinates(lattice / lattice.std(), positions, order=1, mode="grid-wrap")
