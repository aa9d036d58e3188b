"""How often the 80% intervals of simulations with default settings hold Walker Lake's truth.

pvpython benchmarks/studies/walker_lake_intervals.py FOLDER_OF_PUBLIC_DATA
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.simulation.dss import DSS
from gossan.filters.simulation.sgs import SGS
from gossan.filters.simulation.turning_bands import TurningBands

REALIZATIONS = 100


def main(folder: Path) -> None:
    """Print a row for each method."""
    sampled = np.loadtxt(folder / "walker.dat", skiprows=8)
    truth = np.loadtxt(folder / "Exhaustive_set.csv", delimiter=",", skiprows=1)[:, 3]
    samples = point_cloud(np.c_[sampled[:, 1:3], np.zeros(len(sampled))], {"V": sampled[:, 3]})
    target = block_model(Grid((0.5, 0.5, -0.5), 1, (260, 300, 1)))
    print(f"Truth: mean {truth.mean():.0f}, deviation {truth.std():.0f}")
    for method in (SGS, TurningBands, DSS):
        simulation = method(samples=samples, target=target, array="V", realizations=REALIZATIONS)
        outputs = (simulation.output(realization=step) for step in range(REALIZATIONS))
        grades = np.array([Dataset.of(output).numbers("V") for output in outputs])
        low, high = np.percentile(grades, (10, 90), axis=0)
        error = np.sqrt(np.mean((grades.mean(axis=0) - truth) ** 2))
        print(
            f"{method.title}: {np.mean((low <= truth) & (truth <= high)):.1%} inside; mean "
            f"{grades.mean():.0f}, deviation {grades.std():.0f}; RMSE of the E-type {error:.1f}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]) / "walker_lake")
