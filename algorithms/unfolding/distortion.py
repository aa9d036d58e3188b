"""How far an unfolding changes the distances between close points, and repairing the worst."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.threads import chunks, run_tasks

_NEIGHBORS = 16
_ROUNDS, _SWEEPS = 6, 12
_TASK = 16_384


class Distortion:
    """Measures points against the nearest blocks of a body."""

    def __init__(self, blocks: Floats) -> None:
        self.blocks = blocks
        self._finder = NeighborSearch(blocks, Search(max_neighbors=_NEIGHBORS + 1))

    def at(self, points: Floats, positions: Floats, unfolded: Floats) -> Floats:
        """Return the greatest change in each point's distances to its nearest blocks.

        The points have moved to `positions`, and the blocks to `unfolded`.
        """

        def greatest(rows: slice) -> Floats:
            near, before = self.nearest(points[rows])
            after = np.linalg.norm(positions[rows, None] - unfolded[near], axis=2)
            return np.abs(after - before).max(axis=1)

        return np.concatenate([np.empty(0), *run_tasks(greatest, chunks(len(points), _TASK))])

    def nearest(self, points: Floats) -> tuple[Integers, Floats]:
        """Return a row of blocks for each point, and the distances to them."""
        near = self._finder.find(points)
        return near, np.linalg.norm(points[:, None] - self.blocks[near], axis=2)

    def repaired(self, unfolded: Floats, errors: Floats, limit: float) -> tuple[Floats, Floats]:
        """Return the blocks' positions and errors, with those over the limit fitted again.

        A tear opens in the core of a fold, where blocks side by side follow different limbs. They,
        and a further ring of neighbours in each round, move toward their true distances from each
        other, which spreads it.
        """
        loose = np.flatnonzero(errors > limit)
        for _ in feedback.stages(range(_ROUNDS)):
            if not (errors > limit).any():
                break
            loose = np.unique(self._finder.find(self.blocks[loose]))
            trial = self._relaxed(unfolded, loose)
            new_errors = self.at(self.blocks, trial, trial)
            if _excess(new_errors, limit) < _excess(errors, limit):
                unfolded, errors = trial, new_errors
        return unfolded, errors

    def _relaxed(self, unfolded: Floats, loose: Integers) -> Floats:
        near, distances = self.nearest(self.blocks[loose])
        result = unfolded.copy()
        for _ in range(_SWEEPS):
            offsets = result[loose, None] - result[near]
            lengths = np.maximum(np.linalg.norm(offsets, axis=2), 1e-12)
            result[loose] += (offsets * (distances / lengths - 1)[..., None]).mean(axis=1)
        return result


def _excess(errors: Floats, limit: float) -> float:
    return float(np.maximum(errors - limit, 0.0).sum())
