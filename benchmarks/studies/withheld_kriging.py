"""What the likelihood fit, and anisotropy fields, gain in kriging withheld holes of real deposits.

pvpython benchmarks/studies/withheld_kriging.py FOLDER_OF_PUBLIC_DATA
"""

from __future__ import annotations

import csv
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.samples import Samples
from gossan.algorithms.streams import stream
from gossan.filters.anisotropy.gradient_anisotropy import GradientAnisotropy
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.estimation.kriging import Kriging
from gossan.filters.variography.variogram_model import VariogramModel

FOLDS, MOST_HOLES = 3, 1_200


def deposit(file: Path) -> Samples:
    """Return the samples of a table of hole, x, y, z, rock and grade."""
    with file.open(encoding="utf-8") as lines:
        holes, *places, rocks, grades = zip(*list(csv.reader(lines))[1:])
    points, named = np.array(places, float).T, [rock or "all" for rock in rocks]
    return Samples.of(points, np.array(grades, float), holes, domains=named)


def squared_errors(known: Samples, withheld: Samples) -> list[Floats]:
    """Return those of Variogram Model's fit, and Kriging's: plain, and beside two fields."""
    arrays: dict[str, Any] = {"grade": known.values, "rock": known.domains, "hole": known.holes}
    if len(np.unique(arrays["hole"])) > known.count / 2:
        del arrays["hole"]
    plain, target = point_cloud(known.points, arrays), point_cloud(withheld.points)
    has_rocks = known.domains is not None and known.domains.count > 1
    sources = (
        VariogramModel(input=plain, array="grade"),
        plain,
        GradientAnisotropy(input=plain, array="rock") if has_rocks else plain,
        GradientAnisotropy(input=plain, array="grade"),
    )
    kriged = (Kriging(samples=each, target=target, array="grade").output() for each in sources)
    return [(Dataset.of(each).numbers("grade") - withheld.values) ** 2 for each in kriged]


def main(folder: Path) -> None:
    """Print the root mean squared errors, over those of Kriging's own fit with no field."""
    warnings.simplefilter("ignore")
    print("| Deposit | Variogram Model's fit | Field from rocks | Field from grades |")
    for file in sorted(folder.glob("deposits/*.csv")):
        samples = deposit(file)
        assert samples.holes is not None, "the table names them"
        turns = stream(0).permutation(samples.holes.max() + 1)[samples.holes]
        samples, folds = samples.take(turns < MOST_HOLES), turns[turns < MOST_HOLES] % FOLDS
        parts = [
            squared_errors(samples.take(folds != fold), samples.take(folds == fold))
            for fold in range(FOLDS)
        ]
        fitted, plain, *fields = np.sqrt(np.hstack(parts).mean(axis=1))
        print(f"| {file.stem} |", *(f"{each / plain:.3f} |" for each in (fitted, *fields)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
