"""The units that turn volumes into tonnes and metal: stated, read from the data, or assumed."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.ensembles.tonnage import GRADE_UNITS, OTHER_UNIT, GradeUnit
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import (
    LENGTH_UNITS,
    MASS_FRACTION_IN,
    TONNAGE_FACTORS,
    TONNES_PER_CUBIC_METRE_IN,
)
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.execution import ranks
from gossan.formats.conventions import AUTOMATIC
from gossan.formats.headings import is_density, is_grade
from gossan.formats.units import is_usual_percent

_OVERSHOOT = 1.1  # kriging may take a nearly pure rock past 100%
_DENSEST = 23.0  # t/m³, osmium's
_USUAL = (0.8, 8.0)
_OF_DENSITY = (*TONNES_PER_CUBIC_METRE_IN, *TONNAGE_FACTORS)


def grade_unit(blocks: Dataset, array: str, chosen: str, values: Floats) -> GradeUnit:
    """Return the unit that the user chose, or else the array's, or else per cent.

    `values` are this rank's grades, by which a unit that is assumed is judged.
    """
    stated = blocks.unit(array)
    if chosen not in ("", AUTOMATIC):
        unit = GradeUnit.named(chosen)
        if stated and MASS_FRACTION_IN.get(stated) != MASS_FRACTION_IN.get(unit.symbol):
            feedback.warn(f"'{array}' is in {stated}, but is read as {chosen}, as was asked.")
        return unit
    if stated:
        return GRADE_UNITS.get(stated) or GradeUnit(stated, f"t·{stated}", 1.0)
    count, total = ranks.total(np.array([len(values), values.sum()]))
    if not is_grade(array) and highest_of(values) > 100 * _OVERSHOOT:
        feedback.warn(f"'{array}' has no unit, and is no percentage. Its metal is tonnes times it.")
        return OTHER_UNIT
    assumed = f"'{array}' states no unit, and was taken to be in %."
    if is_usual_percent(array, total / max(count, 1)):
        feedback.note(assumed)
    else:
        feedback.warn(f"{assumed} If it is not, its metal is wrong: choose its unit.")
    return GRADE_UNITS["%"]


def highest_of(values: Floats) -> float:
    """Return the highest of all ranks' values, or 0."""
    return float(max(ranks.gather(np.nanmax(values, initial=0.0))))


def refuse_impossible(array: str, unit: GradeUnit, values: Floats) -> None:
    """Refuse a grade at which the metal would outweigh the rock."""
    if (highest := highest_of(values)) * MASS_FRACTION_IN.get(unit.symbol, 0.0) > _OVERSHOOT:
        raise InputError(
            f"'{array}' reaches {highest:.4g}, which is impossible for a grade in {unit.symbol}. "
            "Choose its unit, or correct or mask those blocks."
        )


def length_unit(stated: str, chosen: str) -> str:
    """Return the unit of the coordinates that the user chose, or else theirs, or else metres."""
    if chosen == AUTOMATIC:
        if not stated:
            feedback.note("The coordinates state no unit, and were taken to be in metres.")
        return stated or "m"
    if stated and stated != LENGTH_UNITS[chosen]:
        feedback.warn(
            f"The coordinates are in {stated}, but are read as {chosen.lower()}, as was asked."
        )
    return LENGTH_UNITS[chosen]


def densities(blocks: Dataset, array: str, unit: str, counted: Booleans) -> Floats:
    """Return an array of densities in t/m³, of which those that count must be possible."""
    values = blocks.numbers(array)
    if unit in TONNAGE_FACTORS:
        values, unit = 1 / np.where(values == 0, np.inf, values), TONNAGE_FACTORS[unit]
    if unit and unit not in TONNES_PER_CUBIC_METRE_IN:
        raise InputError(f"'{array}' is in {unit}, which is none of {', '.join(_OF_DENSITY)}.")
    values = values * TONNES_PER_CUBIC_METRE_IN.get(unit, 1.0)
    if len(odd := values[counted & (values < 0)]):
        raise InputError(f"'{array}' has a negative density, {odd[0]:g}. Correct or mask it.")
    if len(odd := values[counted & (values > _DENSEST)]):
        raise InputError(
            f"'{array}' reaches {odd.max():.4g} t/m³, which no rock does. If it is in kg/m³ or "
            "lb/ft³, say so in its heading or under its reader's Units."
        )
    weighed = values[counted & (values > 0)]
    if len(weighed) and not _USUAL[0] <= weighed.mean() <= _USUAL[1]:
        feedback.warn(
            f"'{array}' averages {weighed.mean():.3g} t/m³, which is unlike any ore. If it is a "
            "tonnage factor or in another unit, say so in its heading or under its reader's Units."
        )
    return values


def warn_of_unused_density(blocks: Dataset, array: str, instead: str) -> None:
    """Warn if the blocks have an array of densities that is passed over."""
    found = (each for each in blocks.names if is_density(each) or blocks.unit(each) in _OF_DENSITY)
    if name := next((each for each in found if each != array), ""):
        feedback.warn(
            f"{instead}, though the blocks have '{name}'. Choose it as the Density Array."
        )
