"""A vein in layered rocks, known everywhere, to try geological models on.

Gently folded layers are cut by a copper-zinc vein that dips west and pinches out. A normal fault
that dips east then drops both, and cover lies across it all.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.synthetic.deposit import EXTENT, Geology, smooth_field

ROCKS = ("Cover", "Sandstone", "Shale", "Limestone", "Basalt", "Vein")
THROW = 40.0
_FAULT_RUN = 1 / np.tan(np.radians(65))  # eastward, for each metre down
_VEIN_DIP = np.radians(35)
# One entry per rock: the median in percent, and the standard deviation of the logarithm.
_COPPER = np.array([(0.02, 0.5), (0.04, 0.5), (0.15, 0.6), (0.06, 0.6), (0.05, 0.5), (2.2, 0.6)])
_ZINC = np.array([(0.03, 0.5), (0.04, 0.5), (0.1, 0.6), (0.3, 0.7), (0.05, 0.5), (3.0, 0.55)])
_DENSITY = np.array([2.0, 2.45, 2.6, 2.7, 2.9, 3.3])


@dataclass(frozen=True)
class FaultedDeposit:
    """One deposit, in a box of `EXTENT` from the origin; each seed makes another."""

    seed: int = 1
    fold_amplitude: float = 80.0

    def at(self, points: Floats) -> Geology:
        """Return the geology at (n, 3) points. Heights are above the base of the shale."""
        hanging = points[:, 0] > self._fault_eastings(points[:, 1], points[:, 2])
        restored = points + np.outer(hanging, (-THROW * _FAULT_RUN, 0.0, THROW))
        (x, y, z), plan = restored.T, restored * (1, 1, 0)

        def relief(name: str, length: float) -> Floats:
            return smooth_field(self.seed, name, plan, (length, length, 1))

        height = z - 215 - self.fold_amplitude / 4 * np.sin(x / 110 + y / 400 + self.seed)
        height += 0.06 * (y - 300) - 4 * relief("shale", 250)
        across = (z - 200) * np.cos(_VEIN_DIP) - (x - 380) * np.sin(_VEIN_DIP)
        across += 5 * relief("vein", 300)
        width = 13 * (1 - np.hypot((x - 380) / 330, (y - 300) / 270) ** 3) + 2 * relief(
            "width", 200
        )
        cover = 28 + 7 * smooth_field(self.seed, "cover", points * (1, 1, 0), (300, 300, 1))
        layers = [
            height > 70 + 8 * relief("sand", 300),
            height > 0,
            height > 7 * relief("lime", 300) - 75,
        ]
        is_vein = np.abs(across) < width / 2
        rock = np.select([points[:, 2] > EXTENT[2] - cover, is_vein, *layers], [0, 5, 1, 2, 3], 4)
        places = np.column_stack([x, y, np.where(is_vein, across, height)])
        first, second = (self._grade_score(metal, places) for metal in ("copper", "zinc"))
        copper = _COPPER[rock, 0] * np.exp(_COPPER[rock, 1] * first)
        zinc = _ZINC[rock, 0] * np.exp(_ZINC[rock, 1] * (0.5 * first + np.sqrt(0.75) * second))
        density = _DENSITY[rock] + 0.03 * (copper + zinc)
        return Geology(Categories.named(rock, ROCKS), copper, zinc, density, height)

    def fault(self) -> tuple[Floats, Integers]:
        """Return the vertices and the triangles of the fault."""
        y, z = np.mgrid[0 : EXTENT[1] : 13j, 0 : EXTENT[2] : 9j].reshape(2, -1)
        corners = np.arange(13 * 9).reshape(13, 9)[:-1, :-1].reshape(-1, 1, 1)
        triangles = corners + np.array([(0, 9, 10), (0, 10, 1)])
        return np.column_stack([self._fault_eastings(y, z), y, z]), triangles.reshape(-1, 3)

    def _fault_eastings(self, y: Floats, z: Floats) -> Floats:
        return np.asarray(430 + _FAULT_RUN * (200 - z) + 12 * np.sin(y / 150 + self.seed))

    def _grade_score(self, metal: str, places: Floats) -> Floats:
        parts = ((0.6, (300, 300, 30)), (0.3, (90, 90, 14)), (0.1, (9, 9, 4)))
        fields = (np.sqrt(s) * smooth_field(self.seed, f"{metal} {s}", places, r) for s, r in parts)
        return np.asarray(sum(fields))
