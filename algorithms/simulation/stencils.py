"""Kriging weights in the form that realizations reuse, kept within a memory budget."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline
from gossan.algorithms.kriging.solver import Weights
from gossan.algorithms.threads import chunks, run_tasks

DEFAULT_MEGABYTES = 2000
_BATCHES_PER_ROUND = 64


class Stencil(NamedTuple):
    """The neighbours and weights of a batch of locations, in single precision.

    An empty slot has neighbour 0 and weight 0, so that loops over the slots need no test.
    """

    neighbors: Integers  # (locations, slots)
    weights: Floats  # (models, locations, slots)
    deviations: Floats  # (locations,): the root of the first model's kriging variance

    @classmethod
    def of(cls, *models: Weights) -> Stencil:
        """Pack the weights of one or more variograms on the same neighbours."""
        return cls(
            np.maximum(models[0].neighbors, 0).view(np.uint32),
            np.array([each.weights for each in models], dtype=np.float32),
            np.sqrt(models[0].variance).astype(np.float32),
        )


@inline
def kriged(stencil: Stencil, model: int, row: int, values: Floats) -> float:
    """Return the weighted sum of `values` at one location."""
    neighbors, weights, _ = stencil
    slots, even, odd = neighbors.shape[1], 0.0, 0.0  # two sums, so that neither waits on the other
    for pair in range(slots // 2):
        even += weights[model, row, 2 * pair] * values[neighbors[row, 2 * pair]]
        odd += weights[model, row, 2 * pair + 1] * values[neighbors[row, 2 * pair + 1]]
    if slots % 2:
        even += weights[model, row, slots - 1] * values[neighbors[row, slots - 1]]
    return even + odd


@dataclass
class Resources:
    """What simulations that run together may use. Neither changes a realization.

    Attributes
    ----------
    free_bytes
        What is left of the memory for weights. Those that do not fit are solved at each use.
    run
        Does what `run_tasks` does, for instance on several MPI ranks.
    """

    free_bytes: int = DEFAULT_MEGABYTES * 2**20
    run: Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]] = run_tasks


class StencilStore:
    """Stencils of `count` numbered batches, solved when they are first needed."""

    def __init__(self, solve: Callable[[int], Stencil], count: int, resources: Resources) -> None:
        self._solve, self.count, self._resources = solve, count, resources
        self._kept: dict[int, Stencil] = {}

    def fetch(self, batches: Sequence[int]) -> Iterator[tuple[int, Stencil]]:
        """Yield each batch with its stencil, in order."""
        for part in feedback.stages(chunks(len(batches), _BATCHES_PER_ROUND)):
            missing = [batch for batch in batches[part] if batch not in self._kept]
            solved = dict(
                zip(missing, self._resources.run(self._solve, missing) if missing else ())
            )
            for batch, stencil in solved.items():
                if _bytes(stencil) <= self._resources.free_bytes:
                    self._resources.free_bytes -= _bytes(stencil)
                    self._kept[batch] = stencil
            if missing and len(self._kept) == self.count:
                del self._solve  # and with it the means of searching, which are large
            for batch in batches[part]:
                yield batch, solved.get(batch) or self._kept[batch]

    def release(self) -> None:
        """Give the memory back."""
        self._resources.free_bytes += sum(map(_bytes, self._kept.values()))
        self._kept.clear()


def _bytes(stencil: Stencil) -> int:
    return sum(array.nbytes for array in stencil)


def batch_size(slots: int) -> int:
    """Return how many locations a batch has, so that it takes well under a second to solve."""
    return int(np.clip(4096 * (40 / max(slots, 1)) ** 3, 8, 4096))
