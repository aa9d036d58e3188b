"""Placing points about a flat surface so that they keep their distances to its nodes."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.threads import chunks, run_tasks
from gossan.algorithms.unfolding.flattening import FlatSurface

_ANCHORS = 20
_STEPS = 2
# Distances to nodes in one plane hardly fix the height of a point near it, or the plan position
# of one far from it. This weight on the first guess does.
_DAMPING = 0.25
_TASK = 4096


def place(surface: FlatSurface, points: Floats) -> Floats:
    """Return unfolded positions: x and y along the surface, and z the signed distance from it.

    Each of a point's nearest nodes carries it along rigidly. Their weighted mean is the first
    guess, which Gauss-Newton steps then fit to the point's distances from those nodes.
    """
    finder = NeighborSearch(surface.nodes, Search(max_neighbors=_ANCHORS))

    def placed(rows: slice) -> Floats:
        near = finder.find(points[rows])
        offsets, anchors = points[rows, None] - surface.nodes[near], surface.flat[near]
        squares = np.einsum("pni,pni->pn", offsets, offsets)
        weights = _fading(squares)
        carried = anchors + np.einsum("pnij,pnj->pni", surface.frames[near], offsets)
        guess = np.einsum("pn,pni->pi", weights, carried)
        return _fitted(guess, anchors, np.sqrt(squares), weights)

    return np.vstack([np.empty((0, 3)), *run_tasks(placed, chunks(len(points), _TASK))])


def _fading(squares: Floats) -> Floats:
    """Return weights that vanish at the farthest node, so that none jumps as a point moves."""
    slack = squares.max(axis=1, keepdims=True) * (1 + 1e-9) - squares
    return slack**2 / (slack**2).sum(axis=1, keepdims=True)


def _fitted(guess: Floats, anchors: Floats, distances: Floats, weights: Floats) -> Floats:
    position = guess
    for _ in range(_STEPS):
        offsets = position[:, None] - anchors
        lengths = np.sqrt(np.einsum("pni,pni->pn", offsets, offsets))
        directions = offsets / np.maximum(lengths, 1e-300)[..., None]
        weighted = (directions * weights[..., None]).swapaxes(1, 2)
        pull = (
            weighted @ (distances - lengths)[..., None] + _DAMPING * (guess - position)[..., None]
        )
        stiffness = weighted @ directions + _DAMPING * np.eye(3)
        position = position + np.linalg.solve(stiffness, pull)[..., 0]
    return position
