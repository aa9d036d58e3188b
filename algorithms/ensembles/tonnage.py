"""Tonnes, grade and metal above cut-offs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.ensembles.moments import CHUNK
from gossan.algorithms.errors import InputError
from gossan.algorithms.threads import chunks, run_tasks
from gossan.algorithms.units import GRAMS_PER_TROY_OUNCE, MASS_FRACTION_IN, symbol_of


@dataclass(frozen=True)
class GradeUnit:
    """A unit of grade, with the unit of its metal and how much of that a tonne holds at grade 1."""

    symbol: str
    metal: str
    factor: float

    @classmethod
    def named(cls, symbol: str) -> GradeUnit:
        """Return the unit with this symbol."""
        if symbol == OTHER:
            return OTHER_UNIT
        if symbol_of(symbol) not in GRADE_UNITS:
            raise InputError(f"There is no grade unit '{symbol}'. Use: {', '.join(GRADE_UNITS)}.")
        return GRADE_UNITS[symbol_of(symbol)]


_IN_OUNCES = ("g/t", "oz/st")
GRADE_UNITS = {
    symbol: GradeUnit(symbol, "oz", share * 1e6 / GRAMS_PER_TROY_OUNCE)
    if symbol in _IN_OUNCES
    else GradeUnit(symbol, "t", share)
    for symbol, share in MASS_FRACTION_IN.items()
}
OTHER, OTHER_UNIT = "other", GradeUnit("", "t·value", 1.0)  # of a value per tonne, say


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


def top_of_ore(count: float, total: float, squares: float, cubes: float) -> float:
    """Return a grade above nearly all rock and most metal, from the sums of the grades' powers.

    It is four deviations above the mean, unless the ore is so small a part of the model that most
    metal lies beyond that: then, one deviation above the mean when weighted by metal.
    """
    mean = total / count
    top = mean + 4 * np.sqrt(max(squares / count - mean**2, 0.0))
    by_metal = squares / total if total > 0 else 0.0
    if by_metal <= max(top, 0.0):
        return float(top)
    return float(by_metal + np.sqrt(max(cubes / total - by_metal**2, 0.0)))
