"""The attitude of thin beds, which too few directions would miss, from a fine and cheap scan."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.simulation.line_processes import spread_directions
from gossan.algorithms.streams import stream

_SAMPLES, _DIRECTIONS, _CLOSER = 1_500, 800, 60
_CLOSE = 0.04  # radians: about half the gap between the directions
_BLOCK = 3.0  # hole spacings, over which beds are taken to be plane


def bedding_pole(samples: RockSamples, axes: Floats) -> Floats:
    """Return the direction, within `axes`, along which nearby holes list their rocks most alike."""
    rows, random = samples.spread(_SAMPLES), stream(0, "bedding")
    points = samples.local[rows] / (_BLOCK * Metric().spacing(samples))
    labels, holes = samples.labels[rows], samples.groups[rows]
    corners = np.floor(points.round(6))
    blocks = np.unique(corners, axis=0, return_inverse=True)[1].ravel()
    by_chance = np.sum((np.bincount(labels) / len(labels)) ** 2)

    def agreement(pole: Floats) -> float:
        order = np.argsort((4 * blocks + (points - corners) @ pole).round(7), kind="stable")
        pairs = (np.diff(holes[order]) != 0) & (np.diff(blocks[order]) == 0)
        return float(np.sum((np.diff(labels[order])[pairs] == 0) - by_chance))

    def best_of(directions: Floats) -> Floats:
        within = directions @ axes.T @ axes
        pole: Floats = max(within / np.linalg.norm(within, axis=1)[:, None], key=agreement)
        return pole

    rough = best_of(spread_directions(_DIRECTIONS, random))
    return best_of(np.vstack([rough, random.normal(rough, _CLOSE, (_CLOSER, 3))]))
