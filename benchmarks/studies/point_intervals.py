"""How near the truth default estimates come, and how often their 80% intervals hold it.

pvpython benchmarks/studies/point_intervals.py FOLDER_OF_PUBLIC_DATA
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.estimation.kriging import Kriging
from gossan.filters.simulation.dss import DSS
from gossan.filters.simulation.sgs import SGS
from gossan.filters.simulation.turning_bands import TurningBands

REALIZATIONS = 100
Case = tuple[Dataset, Dataset, Floats]  # samples, target and truth


def walker_lake(folder: Path) -> Case:
    """Return the 470 samples of V, and its 78,000 true values."""
    sampled = np.loadtxt(folder / "walker_lake/walker.dat", skiprows=8)
    truth = np.loadtxt(folder / "walker_lake/Exhaustive_set.csv", delimiter=",", skiprows=1)
    samples = point_cloud(np.c_[sampled[:, 1:3], np.zeros(len(sampled))], {"grade": sampled[:, 3]})
    return samples, block_model(Grid((0.5, 0.5, -0.5), 1, (260, 300, 1))), truth[:, 3]


def jura(folder: Path) -> Case:
    """Return the 259 samples for prediction, and the 100 for validation."""
    rows = np.loadtxt(folder / "deposits/jura.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3, 5))
    known, withheld = rows[:259], rows[259:]
    samples = point_cloud(known[:, :3], {"grade": known[:, 3]})
    return samples, point_cloud(withheld[:, :3]), withheld[:, 3]


def score(samples: Dataset, target: Dataset, truth: Floats) -> None:
    """Print a row for each method."""

    def error(estimates: Floats) -> str:
        return f"RMSE {np.sqrt(np.mean((estimates - truth) ** 2)):.4g}"

    print(f"Truth: mean {truth.mean():.3g}, deviation {truth.std():.3g}")
    given = {"samples": samples, "target": target, "array": "grade"}
    print(f"Kriging: {error(Dataset.of(Kriging(**given).output()).numbers('grade'))}")
    for method in (SGS, TurningBands, DSS):
        simulation = method(realizations=REALIZATIONS, **given)
        outputs = (simulation.output(realization=step) for step in range(REALIZATIONS))
        grades = np.array([Dataset.of(output).numbers("grade") for output in outputs])
        low, high = np.percentile(grades, (10, 90), axis=0)
        print(
            f"{method.title}: {np.mean((low <= truth) & (truth <= high)):.1%} inside; mean "
            f"{grades.mean():.3g}, deviation {grades.std():.3g}; {error(grades.mean(axis=0))}"
        )


if __name__ == "__main__":
    for case in (walker_lake, jura):
        score(*case(Path(sys.argv[1])))
