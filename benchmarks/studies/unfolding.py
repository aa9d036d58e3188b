"""Unfolding against global anisotropy on the folded Example Deposit, judged by the true copper.

Usage: python benchmarks/studies/unfolding.py [seeds]

All is unfolded on the mid-surface of the true sulphide lens. "Deposit" is the comparison of
folded_anisotropy.py; "Lens" estimates the lens's blocks from its own samples. The tuned variogram
is optimised against the truth, so it is the best that global anisotropy offers.
"""

from __future__ import annotations

import sys
from dataclasses import replace

import numpy as np
from folded_anisotropy import SCORED, Case

from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.samples import Samples
from gossan.algorithms.streams import stream
from gossan.algorithms.synthetic.deposit import EXTENT, SULPHIDE, Deposit
from gossan.algorithms.synthetic.drilling import drill
from gossan.algorithms.unfolding.reference import Reference
from gossan.algorithms.unfolding.unfold import Unfolding
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

GRID = Grid(0.0, (10.0, 10.0, 5.0), (80, 60, 80))
LENS_BLOCKS = 3_000  # drawn at random
TYPED = parse_variogram("0.1 nugget + 1.3 exponential(400, 400, 50)")  # as in the state file


def compare(label: str, folded: Case, unfolding: Unfolding) -> None:
    """Print the errors of the best global model, and of models in unfolded coordinates."""
    samples = replace(folded.samples, points=unfolding.apply(folded.samples.points).positions)
    flat = Case(samples, unfolding.apply(folded.places).positions, folded.truth)
    rows = {
        "Global, tuned": (folded, folded.tuned(None)),
        "Unfolded, fitted": (
            flat,
            fit_automatically(samples.points, samples.values, samples.holes),
        ),
        "Unfolded, typed": (flat, TYPED),
    }
    errors = {name: case.rmse(model) for name, (case, model) in rows.items()}
    for name, error in errors.items():
        change, model = error / errors["Global, tuned"] - 1, format_variogram(rows[name][1])
        print(f"{label} | {name} | {error:.3f} ({change:+.1%}) | {model}", flush=True)


def study(seed: int) -> None:
    """Print the errors on one deposit."""
    deposit, core = Deposit(seed), drill(EXTENT, 48, 4.0, seed)
    points = (core.starts + core.ends) / 2
    logged = deposit.at(points)
    samples = Samples.of(points, logged.copper, core.holes)
    cells = np.flatnonzero(deposit.at(GRID.centers()).rock.labels == SULPHIDE)
    unfolding = Unfolding(GRID.centers(cells), Reference.of_blocks(GRID, cells))
    scopes = {
        "Deposit": (samples, stream(0).uniform(0, EXTENT, (SCORED, 3))),
        "Lens": (
            samples.take(np.flatnonzero(logged.rock.labels == SULPHIDE)),
            GRID.centers(stream(0).permutation(cells)[:LENS_BLOCKS]),
        ),
    }
    for scope, (known, places) in scopes.items():
        compare(f"{seed} | {scope}", Case(known, places, deposit.at(places).copper), unfolding)


if __name__ == "__main__":
    for each in sys.argv[1:] or ("1", "2", "3"):
        study(int(each))
