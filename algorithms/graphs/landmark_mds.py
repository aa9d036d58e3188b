"""Landmark multidimensional scaling (de Silva and Tenenbaum 2004)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats, Integers

_NEGLIGIBLE = 1e-10  # of the largest eigenvalue


@dataclass(frozen=True, eq=False)
class Embedding:
    """Coordinates whose straight distances imitate the given ones.

    `explained` is the share of the positive eigenvalues that these dimensions hold.
    """

    coordinates: Floats
    explained: float


def landmark_mds(landmarks: Integers, distances: Floats, dimensions: int) -> Embedding:
    """Place every node from the (landmarks, nodes) distances; `landmarks` says which nodes.

    The widest axis comes first, and each points toward the first landmark that is off its centre.
    Dimensions that the distances do not need are zero.

    >>> line = np.array([0.0, 1.0, 4.0])
    >>> placed = landmark_mds(np.array([0, 2]), abs(line[[0, 2], None] - line), 1)
    >>> placed.coordinates.round(9).tolist()
    [[2.0], [1.0], [-2.0]]
    """
    squares = distances**2
    among = (squares[:, landmarks] + squares[:, landmarks].T) / 2
    means = among.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-0.5 * (among - means - means.T + means.mean()))
    positive = np.flatnonzero(values > _NEGLIGIBLE * max(values[-1], 0.0))[::-1]
    used = positive[:dimensions]
    axes = vectors[:, used]
    axes *= np.sign(axes[np.argmax(np.abs(axes) > 1e-6, axis=0), np.arange(len(used))])
    coordinates = np.zeros((distances.shape[1], dimensions))
    coordinates[:, : len(used)] = (means - squares).T @ (axes / (2 * np.sqrt(values[used])))
    share = values[used].sum() / values[positive].sum() if len(used) else 1.0
    return Embedding(coordinates, float(share))
