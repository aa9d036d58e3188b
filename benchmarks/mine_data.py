"""Generated samples of the sizes of the published studies, as tables for the Points Reader."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.synthetic.deposit import EXTENT, STOCKWORK, Deposit
from gossan.algorithms.synthetic.drilling import drill

IRON_CELLS, IRON_CELL_SIZE = (600, 210, 90), (12.5, 12.5, 7.5)
LOG_CELLS, LOG_CELL_SIZE = (65, 58, 585), (50.0, 50.0, 0.5)
LOG_VARIOGRAM = "0.1 nugget + 0.6 spherical(290, 290, 2.5) + 0.3 spherical(1e5, 1e5, 100)"


def write_iron_holes(file: Path) -> None:
    """Write 51,160 samples of four rocks in about 700 holes, as many as Amarante (2018) had."""
    core = drill(EXTENT, 718, 5.0, seed=1)
    rows = np.linspace(0, len(core.holes) - 1, 51_160).astype(int)
    points = (core.starts + core.ends)[rows] / 2
    rock = np.minimum(Deposit(fold_amplitude=50).at(points).rock.labels, STOCKWORK)
    stretch = np.multiply(IRON_CELLS, IRON_CELL_SIZE) / EXTENT
    _write(file, "x,y,z,hole,rock", points * stretch, core.holes[rows], rock)


def write_logs(file: Path) -> None:
    """Write 228,851 samples 5 cm apart in 60 vertical holes, as many as Koppe (2005) had."""
    random, extent = np.random.default_rng(1), np.multiply(LOG_CELLS, LOG_CELL_SIZE)
    holes = np.arange(228_851) * 60 // 228_851
    heights = 0.05 * (np.arange(len(holes)) - np.searchsorted(holes, holes))
    bottoms = random.uniform(0, (*extent[:2], 100), (60, 3))
    points = bottoms[holes] + heights[:, None] * (0, 0, 1)
    scores = GaussianField(parse_variogram(LOG_VARIOGRAM), 1, lines=200).at(points)
    _write(file, "x,y,z,hole,slowness", points, holes, 90 * np.exp(0.15 * scores))


def _write(file: Path, header: str, *columns: np.ndarray) -> None:
    np.savetxt(file, np.column_stack(columns), "%.10g", ",", header=header, comments="")
