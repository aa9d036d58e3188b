"""The neighbours that make up a pattern, and the coarser grids over which they are spread."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit

_BOX = Limit("cells in the template", 1_000_000, "Lower Template Size.")
_NODES = Limit("neighbours in a pattern", 500, "Lower Max Neighbors.")


@dataclass(frozen=True, eq=False)
class Template:
    """Offsets (i, j, k) in cells from a pattern's centre, nearest first."""

    offsets: Integers

    @classmethod
    def box(cls, size: ArrayLike, most: int | None = None) -> Template:
        """Return the cells of a box of odd sizes, ranked by the ellipsoid that fits in it.

        >>> Template.box((3, 3, 1), most=4).offsets.tolist()
        [[0, -1, 0], [-1, 0, 0], [1, 0, 0], [0, 1, 0]]
        """
        size = np.asarray(size, dtype=np.int64)
        if (size < 1).any() or not (size % 2).all() or size.max() == 1:
            raise InputError(
                f"Template Size takes odd numbers of cells, one of them 3 or more, not "
                f"{tuple(size.tolist())}."
            )
        _BOX.check(size.prod(dtype=np.float64))
        offsets = np.indices(size[::-1].tolist()).reshape(3, -1)[::-1].T - size // 2
        distances = np.square(offsets / size).sum(axis=1).round(12)
        # A cell's face neighbours say most about it, however flat the ellipsoid is.
        nearest = np.lexsort((distances, np.abs(offsets).sum(axis=1) > 1))[1:][:most]
        _NODES.check(len(nearest))
        return cls(offsets[nearest])

    @property
    def reach(self) -> Integers:
        """The longest offset along each axis."""
        return np.abs(self.offsets).max(axis=0)

    def spread(self, strides: ArrayLike) -> Template:
        """Return the template on the grid of every so many cells along each axis."""
        return Template(np.ascontiguousarray(self.offsets * strides, dtype=np.int64))


def multigrid_strides(widest: ArrayLike, most: int) -> list[Integers]:
    """Return the strides of up to `most` grids, from the coarsest down to every cell.

    They are powers of two, and along no axis above `widest`.

    >>> [strides.tolist() for strides in multigrid_strides((9, 5, 1), 3)]
    [[4, 4, 1], [2, 2, 1], [1, 1, 1]]
    """
    doublings = np.log2(np.maximum(widest, 1)).astype(np.int64)
    levels = range(min(most - 1, doublings.max()), -1, -1)
    return [2 ** np.minimum(doublings, level) for level in levels]
