"""The names under which version 0.1 offered samples. New code uses `Samples`."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.samples import Samples

Observations = Samples


class Conditioning(Samples):
    """Samples whose `of` makes them distinct at once."""

    def __init__(
        self,
        points: Floats,
        values: Floats,
        rows: Integers,
        holes: Integers | None = None,
        **more: Any,
    ) -> None:
        super().__init__(points, values, holes, rows=rows, **more)

    @classmethod
    def of(cls, points: ArrayLike, values: ArrayLike, holes: ArrayLike | None = None) -> Samples:  # type: ignore[override]
        """Drop the samples that lack a value, and average those that coincide."""
        return Samples.of(points, values, holes).distinct()
