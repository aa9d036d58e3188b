"""How far apart samples are, as the ground between them sees it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull, cKDTree

from gossan.algorithms.arrays import Floats, as_points
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.streams import stream

_MOST_SAMPLES = 20_000
_HULL_SAMPLES = 1_000
_PROBES = 4_000
_FLAT = 1e-4  # of the longest side
_COVERED = 0.8  # the share of a square pattern that lies within half a spacing of a hole
_VOID = 3.0  # times the median gap: ground this far from a sample was not meant to be sampled


def sample_spacing(points: ArrayLike) -> float:
    """Return the spacing of the sampling pattern where it is sparse; 0 for a single location.

    It is twice the distance within which four fifths of the samples' convex hull has a sample.
    Neither clusters nor dense sampling along holes shrink it: for holes or points on a square
    pattern it is the side of the square.
    """
    points = as_points(points, "samples")
    if len(points) < 2 or not np.ptp(points, axis=0).any():
        return 0.0
    random = stream(0, "spacing")
    local = LocalOrigin.of(points).shift(points)[random.permutation(len(points))[:_MOST_SAMPLES]]
    local -= local.mean(axis=0)
    local = local @ np.linalg.eigh(local.T @ local)[1]
    sides = np.ptp(local, axis=0)
    if not sides.any():
        return 0.0
    local = local[:, sides > _FLAT * sides.max()]
    probes = random.uniform(local.min(axis=0), local.max(axis=0), (_PROBES, local.shape[1]))
    gaps = cKDTree(local).query(_within_hull(probes, local))[0]
    while (void := gaps > _VOID * np.median(gaps)).any():
        gaps = gaps[~void]
    return 2.0 * float(np.quantile(gaps, _COVERED))


def _within_hull(probes: Floats, points: Floats) -> Floats:
    if points.shape[1] == 1:
        return probes
    extremes = np.r_[points.argmin(axis=0), points.argmax(axis=0)]
    outline = np.vstack([points[:_HULL_SAMPLES], points[extremes]])
    faces = ConvexHull(outline, qhull_options="QJ").equations
    inside = (probes @ faces[:, :-1].T + faces[:, -1] <= 0).all(axis=1)
    return probes[inside] if inside.any() else probes
