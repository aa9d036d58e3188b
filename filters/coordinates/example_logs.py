"""The Example Logs source."""

from __future__ import annotations

import numpy as np
from scipy.spatial import Delaunay

from gossan.algorithms import limits
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.stratigraphy.coalfield import DATUM, MAP, ROCKS, SIDE, Coalfield
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud, surface
from gossan.filters.core.declarations.parameters import Integer, Number
from gossan.filters.core.declarations.ports import IMAGE, POLYDATA, Output
from gossan.filters.core.execution.filter import Filter

_READINGS = limits.Limit("readings", 20_000_000, "Drill fewer holes, or widen the Spacing.")
_DEEPEST = 260.0
_UNITS = {"slowness": "us/ft", "two_way_time": "ms", "true_velocity": "m/s"}
_UNITS.update(dict.fromkeys(("depth", "true_depth", "true_elevation"), "m"))
_GROUND_NODES = 41  # along a side


class ExampleLogs(Filter):
    """A generated coalfield of 3 by 3 km: sonic logs, the ground, and a seam's seismic times.

    The logs have `slowness` in microseconds per foot, `rock`, `hole` and `depth`. The map has the
    `two_way_time` to the seam's roof in milliseconds, and its `true_elevation`, `true_depth` and
    `true_velocity`. The datum is at 2,200 m, with a fill of 3,500 m/s above the ground.
    """

    title = "Example Logs"
    outputs = (Output("Logs", POLYDATA), Output("Times", IMAGE), Output("Topography", POLYDATA))

    seed = Integer(1, "Each seed makes another coalfield of the same kind.")
    holes = Integer(36, "The number of holes logged.", least=1, most=10_000)
    spacing = Number(2.0, "The distance between readings.", least=0.01, most=4, unit="metres")

    def output_grid(self, port: int) -> Grid:
        """Return the grid of the times."""
        return MAP

    def execute(self) -> tuple[Dataset, Dataset, Dataset]:
        """Generate the coalfield, log it and shoot it."""
        _READINGS.check(self.holes * _DEEPEST / self.spacing)
        field, nodes = Coalfield(self.seed), MAP.centers()
        logs = field.logs(self.holes, self.spacing)
        times, roof = field.one_way_times(nodes), field.roof(nodes)
        names = tuple(f"BH{number + 1:0{len(str(self.holes))}}" for number in range(self.holes))
        logged: dict[str, Column] = {
            "slowness": logs.slowness,
            "rock": Categories.named(logs.rocks, ROCKS),
            "hole": Categories.named(logs.holes, names),
            "depth": logs.depths,
        }
        seismic = {
            "two_way_time": 2000 * times,
            "true_elevation": roof,
            "true_depth": DATUM - roof,
            "true_velocity": (DATUM - roof) / times,
        }
        plan = np.array(list(np.ndindex(_GROUND_NODES, _GROUND_NODES))) * SIDE / (_GROUND_NODES - 1)
        return (
            point_cloud(logs.points, logged).with_units(_UNITS, "m"),
            block_model(MAP, seismic).with_units(_UNITS, "m"),
            surface(np.column_stack([plan, field.ground(plan)]), Delaunay(plan).simplices),
        )
