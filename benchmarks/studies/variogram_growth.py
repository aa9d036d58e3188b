"""Processor time of the variography filters on 25,000 and on 250,000 samples, with defaults.

    pvpython benchmarks/studies/variogram_growth.py [--errors]

With --errors, the default Experimental Variogram is also compared with that of all pairs.
"""

from __future__ import annotations

import sys
import time
from typing import Any

import numpy as np

from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.table import Table
from gossan.filters.variography.bigaussian_check import BigaussianCheck
from gossan.filters.variography.experimental_variogram import ExperimentalVariogram
from gossan.filters.variography.variogram_map import VariogramMap
from gossan.filters.variography.variogram_model import VariogramModel

FILTERS = (ExperimentalVariogram, BigaussianCheck, VariogramMap, VariogramModel)
PER_HOLE = 250


def samples(layout: str, count: int) -> Dataset:
    """Return lognormal grades, with a coefficient of variation near 1.5."""
    random = np.random.default_rng(0)
    points = random.uniform(0, (1000, 1000, 0 if layout == "2-D" else 500), (count, 3))
    if layout == "holes":
        collars = np.repeat(points[: count // PER_HOLE] * (1, 1, 0), PER_HOLE, axis=0)
        points = collars + np.outer(np.arange(count) % PER_HOLE, (0.0, 1.0, -1.7))
    waves = np.cos(points @ random.normal(0, 0.02, (3, 30)) + random.uniform(0, 6.3, 30))
    return point_cloud(points, {"Cu": np.exp(waves.sum(axis=1) / 4 + random.normal(0, 0.5, count))})


def timed(kind: Any, data: Dataset, **settings: Any) -> tuple[float, Any]:
    """Return the processor time of a filter, and its output."""
    start = time.process_time()
    output = kind(input=data, array="Cu", **settings).output()
    return time.process_time() - start, output


def errors(sampled: Any, every: Any) -> str:
    """Return the median and the largest relative error over the classes."""
    ours, truth = (
        dict(zip(zip(each["direction"], each["lag"]), each["value"]))
        for each in (Table.of(sampled).columns, Table.of(every).columns)
    )
    shares = [abs(ours[key] / truth[key] - 1) for key in ours]
    return f"median {np.median(shares):.2%}, at most {max(shares):.2%}"


def main() -> None:
    """Print a row for each layout and filter."""
    for kind in FILTERS:  # to load the kernels
        timed(kind, samples("holes", 2_500))
    print("layout | filter | 25,000, s | 250,000, s | ratio")
    for layout in ("holes", "3-D", "2-D"):
        few, many = samples(layout, 25_000), samples(layout, 250_000)
        for kind in FILTERS:
            (short, _), (long, output) = timed(kind, few), timed(kind, many)
            print(f"{layout} | {kind.title} | {short:.2f} | {long:.2f} | {long / short:.1f}")
            if kind is ExperimentalVariogram and "--errors" in sys.argv:
                seconds, every = timed(kind, many, pairs="All")
                print(f"{layout} | all pairs | | {seconds:.2f} | errors: {errors(output, every)}")


if __name__ == "__main__":
    main()
