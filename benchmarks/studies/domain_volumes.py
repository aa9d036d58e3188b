"""How often a rock's true volume lies within P10-P90, over differently seeded Example Deposits.

pvpython benchmarks/studies/domain_volumes.py [DEPOSITS]
"""

from __future__ import annotations

import sys

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.synthetic.deposit import ROCKS
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.data.example_deposit import ExampleDeposit
from gossan.filters.domains.classifier_c import ClassifierC

REALIZATIONS = 50
CELL_SIZE = (25, 25, 10)


def cell_counts(model: Dataset, array: str) -> Floats:
    """Return the number of cells of each rock."""
    return np.bincount(model.categories(array).labels, minlength=len(ROCKS))


def outcome(seed: int, method: str) -> Floats:
    """Return, for each rock, whether the band holds the truth, the mean's error, and the width."""
    deposit = ExampleDeposit(seed=seed, cell_size=CELL_SIZE)
    truth, samples = deposit.output(1), deposit.output(2)
    classifier = ClassifierC(
        samples=samples,
        target=truth,
        array="rock",
        method=method,
        realizations=REALIZATIONS,
        seed=seed,
    )
    models = (Dataset.of(classifier.output(realization=step)) for step in range(REALIZATIONS))
    shares = [cell_counts(each, "rock") for each in models] / cell_counts(
        Dataset.of(truth), "true_rock"
    )
    low, high = np.percentile(shares, (10, 90), axis=0)
    return np.array([(low <= 1) & (high >= 1), shares.mean(axis=0) - 1, high - low])


def main(deposits: int) -> None:
    """Print three rows for each method."""
    print("method", "figure", *ROCKS, "all", sep=" | ")
    for method in ClassifierC.method.choices:
        means = np.mean([outcome(seed, method) for seed in range(1, deposits + 1)], axis=0)
        for figure, row in zip(("within P10-P90", "bias", "width"), means):
            print(method, figure, *(f"{each:.1%}" for each in (*row, row.mean())), sep=" | ")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
