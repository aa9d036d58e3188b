"""Numbers that are not measurements: codes for no value, and for a grade below detection."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.formats.conventions import HUGE, SHARES_OF_LIMIT, Conventions
from gossan.formats.headings import is_assay

_MOST_NEGATIVE_CODES = 8


def without_codes(values: Floats, codes: tuple[float, ...], place: str) -> Floats:
    """Return the values with NaN for huge numbers and for the codes.

    A negative code stays if other values lie within a factor of two of it: the column is signed.
    """
    missing = np.abs(values) >= HUGE
    coded = np.isin(values, codes)
    for code in np.unique(values[coded]).tolist():
        if (~coded & (values < code / 2) & (values > code * 2)).any():
            feedback.note(f"{place}: {code:g} was kept as a value, since others lie near it.")
        else:
            missing |= values == code
    if missing.any():
        found = _listed(np.unique(values[missing]))
        feedback.note(f"{place}: {missing.sum():,} values of {found} were taken as missing.")
    return np.where(missing, np.nan, values)


def without_negative_grades(
    values: Floats, heading: str, conventions: Conventions, place: str
) -> Floats:
    """Apply the rule for negative grades, if they are a few round numbers as codes would be.

    Negative estimates and normal scores are neither few nor round, and stay.
    """
    negative = values < 0
    codes = np.unique(values[negative]).tolist()
    if conventions.negative_grades == "Keep" or not 0 < len(codes) <= _MOST_NEGATIVE_CODES:
        return values
    if any(float(f"{code:.2g}") != code for code in codes):
        return values
    found = f"{place}: {negative.sum():,} negative values ({_listed(np.array(codes))}) were"
    if not is_assay(heading):
        feedback.note(f"{found} kept. If they are codes, add them to Missing Values.")
        return values
    if conventions.negative_grades == "Missing":
        feedback.warn(f"{found} taken as missing. Negative Grades changes that.")
        return np.where(negative, np.nan, values)
    feedback.note(f"{found} taken as below detection: {conventions.below_detection.lower()}.")
    return np.where(negative, -values * SHARES_OF_LIMIT[conventions.below_detection], values)


def _listed(codes: Floats) -> str:
    return ", ".join(f"{code:g}" for code in codes[:_MOST_NEGATIVE_CODES])
