"""How well unfolding keeps distances, on a half cylinder and on Caixeta's folded body.

Usage: python benchmarks/studies/unfolding_distances.py <folder of public data>
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist

from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.streams import stream
from gossan.algorithms.unfolding.reference import Reference
from gossan.algorithms.unfolding.unfold import Unfolding
from gossan.formats.points import points_of
from gossan.formats.table import read_table

UTM = np.array([654_200.0, 7_750_000.0, 1_200.0])
RADIUS, LENGTH, THICKNESS = 50.0, 100.0, 12.0


def half_cylinder() -> None:
    """Print the errors of the distances between all pairs of random points on the mid-surface."""
    centers = Grid((-60, 0, 0), 2.0, (60, 50, 30)).centers()
    blocks = centers[abs(np.hypot(centers[:, 0], centers[:, 2]) - RADIUS) < THICKNESS / 2] + UTM
    angles, y = stream(0).uniform(0, (np.pi, LENGTH), (1000, 2)).T
    points = np.column_stack([RADIUS * np.cos(angles), y, RADIUS * np.sin(angles)]) + UTM
    flat = Unfolding(blocks, Reference.of_centers(blocks)).apply(points).positions
    errors = abs(pdist(flat) / pdist(np.column_stack([RADIUS * angles, y])) - 1)
    print(f"Within 5%: {np.mean(errors < 0.05):.2%}; 95% within {np.quantile(errors, 0.95):.2%}")


def folded_body(folder: Path) -> None:
    """Print the shares under the distortion limit, without and with repair."""
    blocks, samples = (
        points_of(read_table(folder / "unfolding" / f"{name}.csv")).coordinates
        for name in ("block_model", "samples")
    )
    reference = Reference.of_centers(blocks)
    for repair in (False, True):
        unfolding = Unfolding(blocks, reference, 5.0, repair=repair)
        for name, found in (("blocks", unfolding.body), ("samples", unfolding.apply(samples))):
            share, median = np.mean(found.distortion < 5), np.median(found.distortion)
            print(f"Repair {repair}: {share:.2%} of {name} under 5 m; median {median:.2f} m")


if __name__ == "__main__":
    half_cylinder()
    folded_body(Path(sys.argv[1]))
