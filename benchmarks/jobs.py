"""What the benchmark's processes agree on: the common job, and how a result is handed over."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

VARIOGRAM = "0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0)"
NUGGET, SILL, RANGES = 0.1, 0.9, (300.0, 200.0, 100.0)
NEIGHBORS, REALIZATIONS, LINES = 32, 10, 1000
CELL_SIZE, LAYERS = (10.0, 15.0, 20.0), 50
LAG, LAG_COUNT, AZIMUTHS, TOLERANCE = 20.0, 20, (0.0, 45.0, 90.0, 135.0), 22.5


def grid(layers: int) -> tuple[tuple[float, ...], tuple[int, ...]]:
    """Return the corner and cell counts of the middle layers of the common grid."""
    return (444750.0, 492850.0, 2300 + CELL_SIZE[2] * (LAYERS - layers) / 2), (100, 100, layers)


def read_samples(folder: Path) -> Any:
    """Return the rows of x, y, z, normal score and category that every program gets."""
    return np.loadtxt(folder / "samples.csv", delimiter=",", skiprows=1)


class Stopwatch:
    """Adds up the time spent in `running` blocks."""

    def __init__(self) -> None:
        self.seconds = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        """Time the enclosed work."""
        start = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - start


def hand_over(folder: Path, seconds: float, values: Any = ()) -> None:
    """Leave the time, and then the values, as float64 in result.bin."""
    np.concatenate([[seconds], np.ravel(values)]).tofile(folder / "result.bin")
