"""The units that turn volumes into tonnes and metal: stated, read from the data, or assumed."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.ensembles.tonnage import GRADE_UNITS, OTHER_UNIT, GradeUnit
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import (
    DENSITY_UNITS,
    LENGTH_UNITS,
    MASS_FRACTION_IN,
    in_tonnes_per_cubic_metre,
)
from gossan.filters.core.attachments.coverage import Outline
from gossan.filters.core.attachments.density import USUAL_DENSITIES, density_arrays
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.execution import ranks
from gossan.formats.conventions import AUTOMATIC
from gossan.formats.headings import is_grade
from gossan.formats.units import is_usual_percent

_OVERSHOOT = 1.1  # kriging may take a nearly pure rock past 100%
_DENSEST = 23.0  # t/m³, osmium's
_ALIKE = 0.02  # the relative difference of densities that is worth no warning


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
    return float(max(ranks.gather(np.fmax.reduce(values, initial=0.0))))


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
    if unit and unit not in DENSITY_UNITS:
        raise InputError(f"'{array}' is in {unit}, which is none of {', '.join(DENSITY_UNITS)}.")
    values = in_tonnes_per_cubic_metre(blocks.numbers(array), unit)
    if len(odd := values[counted & (values < 0)]):
        raise InputError(f"'{array}' has a negative density, {odd[0]:g}. Correct or mask it.")
    if len(odd := values[counted & (values > _DENSEST)]):
        raise InputError(
            f"'{array}' reaches {odd.max():.4g} t/m³, which no rock does. If it is in kg/m³ or "
            "lb/ft³, say so in its heading or under its reader's Units."
        )
    weighed = values[counted & (values > 0)]
    if (counted & (values == 0)).any():
        feedback.warn(
            f"Some blocks with a grade have a '{array}' of 0, and weigh nothing. If that stands "
            "for no value, fill them in."
        )
    if len(weighed) and not USUAL_DENSITIES[0] <= weighed.mean() <= USUAL_DENSITIES[1]:
        feedback.warn(
            f"'{array}' averages {weighed.mean():.3g} t/m³, which is unlike any ore. If it is a "
            "tonnage factor or in another unit, say so in its heading or under its reader's Units."
        )
    return values


def warn_of_unused_density(blocks: Dataset, array: str, instead: str) -> None:
    """Warn if the blocks have an array of densities that is passed over."""
    if name := next((each for each in density_arrays(blocks) if each != array), ""):
        feedback.warn(
            f"{instead}, though the blocks have '{name}'. Choose it as the Density Array."
        )


def warn_of_sampled_density(blocks: Dataset, array: str, density: float) -> None:
    """Warn if the samples behind an array were weighed, and are unlike a constant density."""
    outline = Outline.behind(blocks, array)
    name, mean = (outline and outline.density) or (array, density)
    if name != array and abs(mean / density - 1) > _ALIKE and not density_arrays(blocks):
        feedback.warn(
            f"Density is {density:g}, though '{name}' averages {mean:.3g} t/m³ in the samples. "
            "Set the Density, or estimate that array and choose it as the Density Array."
        )
