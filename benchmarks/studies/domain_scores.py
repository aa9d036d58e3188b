"""Rock probabilities at withheld holes, on three public sets of logged points.

pvpython benchmarks/studies/domain_scores.py FOLDER_OF_PUBLIC_DATA [METHOD ...]
"""

from __future__ import annotations

import csv
import sys
from pathlib import Path

import numpy as np

from gossan.algorithms.categories import Categories
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.table import Table
from gossan.filters.domains.validate_domains import ValidateDomains

SCORES = ("accuracy", "brier", "surprise", "calibration")


def logged_points(path: Path) -> Dataset:
    """Read a file of hole, x, y, z and rock. Holes that are numbers sort as numbers."""
    with path.open() as file:
        holes, *coordinates, rocks = np.array(list(csv.reader(file))[1:]).T[:5]
    holes = holes.astype(int) if np.char.isdigit(holes).all() else holes
    arrays = {"rock": Categories.of(rocks), "hole": Categories.of(holes)}
    return point_cloud(np.array(coordinates, float).T, arrays)


def main(folder: Path, methods: list[str]) -> None:
    """Print a row for each data set and method."""
    print("data", "method", *SCORES, sep=" | ")
    for file in ("points/wolfpass.csv", "points/reservoir.csv", "deposits/oilsands.csv"):
        name, samples = Path(file).stem, logged_points(folder / file)
        rows: dict = {}
        for method in methods:
            validation = ValidateDomains(samples=samples, array="rock", method=method)
            table = Table.of(validation.output()).columns
            rows.update(zip(table["method"], zip(*(table[score] for score in SCORES))))
        for method, scores in rows.items():
            print(name, method, *(f"{score:.4f}" for score in scores), sep=" | ")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(ValidateDomains.method.choices))
