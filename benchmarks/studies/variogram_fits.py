"""How well automatically fitted variograms krige, beside simpler and richer choices.

Usage: python benchmarks/studies/variogram_fits.py DATA_FOLDER
"""

from __future__ import annotations

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.kriging.estimate import krige
from gossan.algorithms.streams import stream
from gossan.algorithms.synthetic.deposit import EXTENT, Deposit
from gossan.algorithms.synthetic.drilling import drill
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

CHOICES = ("Automatic", "Isotropic", "Any")


class Split(NamedTuple):
    """Samples to fit and krige from, and the truth elsewhere."""

    points: Floats
    values: Floats
    holes: Integers | None
    targets: Floats
    truth: Floats


def walker_lake(folder: Path) -> Iterator[Split]:
    """Yield the 470 samples of V and its 78,000 true values."""
    samples = np.loadtxt(folder / "walker_lake/walker.dat", skiprows=8)
    truth = np.loadtxt(folder / "walker_lake/Exhaustive_set.csv", skiprows=1, delimiter=",")
    yield Split(samples[:, 1:3], samples[:, 3], None, truth[:, :2], truth[:, 3])


def wolfpass(folder: Path) -> Iterator[Split]:
    """Yield the copper assays in five folds of whole holes."""
    with (folder / "wolfpass/WP_assay.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["CU_pct"]]
    table = np.array([[float(row[name]) for name in ("X", "Y", "Z", "CU_pct")] for row in rows])
    holes = np.unique([row["Hole ID"] for row in rows], return_inverse=True)[1]
    for fold in range(5):
        kept, withheld = table[holes % 5 != fold], table[holes % 5 == fold]
        labels = holes[holes % 5 != fold]
        yield Split(kept[:, :3], kept[:, 3], labels, withheld[:, :3], withheld[:, 3])


def example_deposits() -> Iterator[Split]:
    """Yield the copper of three Example Deposits, with the truth at random points."""
    for seed in (1, 2, 3):
        deposit, core = Deposit(seed), drill(EXTENT, 48, 4.0, seed)
        points = (core.starts + core.ends) / 2
        targets = stream(seed, "targets").uniform(0, EXTENT, (4_000, 3))
        values, truth = (deposit.at(each).copper for each in (points, targets))
        yield Split(points, values, core.holes, targets, truth)


def squared_errors(split: Split) -> Floats:
    """Return a column of errors for each choice of anisotropy, and one for the samples' mean."""
    points, values, holes, targets, truth = split
    models = (fit_automatically(points, values, holes, anisotropy=each) for each in CHOICES)
    estimates = [krige(points, values, targets, model).values for model in models]
    return (np.column_stack([*estimates, np.full(len(truth), values.mean())]) - truth[:, None]) ** 2


def main(folder: Path) -> None:
    """Print the root mean squared errors as a Markdown table."""
    studies = {
        "Walker Lake V": walker_lake(folder),
        "Wolfpass Cu": wolfpass(folder),
        "Example Deposit Cu": example_deposits(),
    }
    print("| Data |", " | ".join(CHOICES), "| Mean of the samples |\n|---|---|---|---|---|")
    for name, splits in studies.items():
        errors = np.sqrt(np.vstack([squared_errors(split) for split in splits]).mean(axis=0))
        print(f"| {name} |", " | ".join(f"{error:.4g}" for error in errors), "|")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
