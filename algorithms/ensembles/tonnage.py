"""Tonnes, grade and metal above cut-offs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.ensembles.moments import CHUNK
from gossan.algorithms.errors import InputError
from gossan.algorithms.threads import chunks, run_tasks
from gossan.algorithms.units import GRAMS_PER_TROY_OUNCE


@dataclass(frozen=True)
class GradeUnit:
    """A unit of grade, with the unit of its metal and how much of that a tonne holds at grade 1."""

    symbol: str
    metal: str
    factor: float

    @classmethod
    def named(cls, symbol: str) -> GradeUnit:
        """Return the unit with this symbol."""
        if symbol not in GRADE_UNITS:
            raise InputError(f"There is no grade unit '{symbol}'. Use: {', '.join(GRADE_UNITS)}.")
        return GRADE_UNITS[symbol]


GRADE_UNITS = {
    unit.symbol: unit
    for unit in (
        GradeUnit("%", "t", 1e-2),
        GradeUnit("g/t", "oz", 1 / GRAMS_PER_TROY_OUNCE),
        GradeUnit("ppm", "t", 1e-6),
        GradeUnit("fraction", "t", 1.0),
    )
}


def above_cutoffs(
    cutoffs: Floats,
    grade: Floats,
    volumes: Floats,
    density: Floats,
    domains: Integers,
    domain_count: int,
    others: Sequence[Floats] = (),
) -> Floats:
    """Add up the blocks whose grade is at or above each of the ascending `cutoffs`.

    Blocks with a negative domain or no grade are left out. Returns (sums, domains, cut-offs).
    The sums are the volume; then, for the grade and for each of `others`, the tonnes that have
    that grade and the total of tonnes times grade.
    """
    bins = len(cutoffs) + 1

    def add_up(part: slice) -> Floats:
        blocks = np.flatnonzero((domains[part] >= 0) & ~np.isnan(grade[part]))
        classes = np.searchsorted(cutoffs, grade[part][blocks], side="right")
        classes += domains[part][blocks].astype(np.intp) * bins
        amounts = [volumes[part][blocks]]
        tonnes = amounts[0] * density[part][blocks]
        for each in (grade, *others):
            values = each[part][blocks]
            known = ~np.isnan(values)
            amounts += [tonnes * known, np.where(known, tonnes * values, 0.0)]
        return np.array([np.bincount(classes, each, domain_count * bins) for each in amounts])

    sums = np.zeros((3 + 2 * len(others), domain_count * bins))
    sums = sum(run_tasks(add_up, chunks(len(grade), CHUNK)), sums)
    return sums.reshape(len(sums), domain_count, bins)[..., :0:-1].cumsum(axis=-1)[..., ::-1]
