"""Processor time of the filters with dense algebra, with a tuned BLAS and with the reference one.

    pvpython benchmarks/studies/untuned_blas.py [FOLDERS]

Kitware's ParaView has the reference BLAS under both numpy and scipy. To match that on Debian,
install libblas3 and liblapack3: a second process finds them in FOLDERS, a value for
LD_LIBRARY_PATH. A scipy from a wheel has a tuned BLAS of its own, so the last two rows show
for each library whether it was really untuned.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from typing import Any, Callable

import numpy as np
import scipy.linalg

from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.domains.implicit_model import ImplicitModel
from gossan.filters.estimation.global_kriging import GlobalKriging

DEBIAN = "/usr/lib/x86_64-linux-gnu/blas:/usr/lib/x86_64-linux-gnu/lapack"
REPEATS = 3


def job(kind: Any, count: int, side: int, **settings: Any) -> Callable[[], Any]:
    """Return a run of a filter from random samples onto a cube of cells."""
    points = np.random.default_rng(0).uniform(0, 1000, (count, 3))
    grade = np.sin(points / 150).sum(axis=1)
    samples = point_cloud(points, {"grade": grade, "rock": np.digitize(grade, (-0.5, 0.5))})
    target = block_model(Grid(0, 1000 / side, side))
    return lambda: kind(samples=samples, target=target, **settings).output()


def seconds() -> dict[str, float]:
    """Return the least processor time of each job."""
    grade = {"array": "grade", "variogram": "0.1 nugget + 0.9 exponential(400)"}
    varying, square = {**grade, "output_variance": True}, np.eye(1000) + 1
    jobs = {
        "Global Kriging, 6,000 samples onto 8,000 cells": job(GlobalKriging, 6000, 20, **grade),
        "With variance, 2,000 onto 8,000": job(GlobalKriging, 2000, 20, **varying),
        "With variance, 200 onto 216,000": job(GlobalKriging, 200, 60, **varying),
        "Implicit Model, 4,000 onto 64,000": job(ImplicitModel, 4000, 40, array="rock"),
        "numpy's product of two matrices": lambda: square @ square,
        "scipy's": lambda: scipy.linalg.blas.dgemm(1.0, square, square),
    }
    times: dict[str, float] = {}
    for name, run in list(jobs.items()) * REPEATS:
        start = time.process_time()
        run()
        times[name] = min(times.get(name, np.inf), time.process_time() - start)
    return times


def main() -> None:
    """Run the jobs in a process with each BLAS."""
    if "--measure" in sys.argv:
        print(json.dumps(seconds()))
        return
    command = ["pvpython", __file__, "--measure"]
    tuned, reference = (
        json.loads(subprocess.check_output(command, env={**os.environ, **each}).splitlines()[-1])
        for each in ({}, {"LD_LIBRARY_PATH": (sys.argv[1:] or [DEBIAN])[0]})
    )
    print("job | tuned, s | reference, s")
    for name in tuned:
        print(f"{name} | {tuned[name]:.2f} | {reference[name]:.2f}")


if __name__ == "__main__":
    main()
