"""Numbers that are not measurements: codes for no value, and for a grade below detection."""

from __future__ import annotations

import re

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.formats.conventions import HUGE, MISSING_VALUES, SHARES_OF_LIMIT, Conventions
from gossan.formats.headings import is_assay, is_signed
from gossan.formats.spellings import evenly

_LOWEST_INTEGERS = (-(2.0**31), 1 - 2.0**31, -2.14748e9)  # SGeMS's no-data value, and as it prints
_LIKE_A_CODE = re.compile(r"-(\d)\1\1+(\.\1+)?|-99\.9+|-3276[78]|9999+(\.9+)?|-?1e\+[12]\d")
_LISTED = 8
_LIMITS = 20  # a column has no more detection limits than this
_LAB_DIGITS = 5  # and a laboratory reports no more digits


def without_codes(
    values: Floats, codes: tuple[float, ...], place: str, is_positive: bool = False
) -> Floats:
    """Return the values with NaN for huge numbers and for the codes.

    Unless the quantity `is_positive`, one of the usual codes stays where it is no more frequent
    than other values within a factor of two of it: the column is signed.
    """
    missing = (values >= HUGE) | (values <= -HUGE)
    lowest, highest = _range(values)
    for code in _LOWEST_INTEGERS:
        if lowest <= code:
            missing |= values == code
    for code in codes:
        # Programs store a code in single precision, or print it with six digits.
        forms = [code, float(np.float32(np.clip(code, -HUGE, HUGE))), float(f"{code:.6g}")]
        is_in_range = max(forms) >= lowest and min(forms) <= highest
        if not (is_in_range and (coded := np.isin(values, forms)).any()):
            continue
        if is_positive or code not in MISSING_VALUES or not _is_among_values(code, values, codes):
            missing |= coded
        else:
            feedback.warn(
                f"{place}: {coded.sum():,} values of {code:g} were kept, since others lie near "
                "them. If they stand for no value, blank them in the file."
            )
    if missing.any():
        found = _listed(np.unique(values[missing]))
        feedback.note(f"{place}: {missing.sum():,} values of {found} were taken as missing.")
        return np.where(missing, np.nan, values)
    return values


def without_negative_grades(
    values: Floats, heading: str, conventions: Conventions, place: str, is_grade: bool = False
) -> Floats:
    """Apply the rule for negative grades to a column that its heading or `is_grade` calls one.

    Under the rule Missing, estimates stay. Their digits tell them from a laboratory's codes.
    """
    rule, negative = conventions.negative_grades, values < 0
    if not negative.any():
        return values
    distinct = np.unique(values[negative])
    found = f"{place}: {negative.sum():,} negative values ({_listed(distinct)}) were"
    if rule == "Keep" or is_signed(heading):
        feedback.note(f"{found} kept.")
    elif not (is_grade or is_assay(heading)):
        are_few = len(distinct) <= _LISTED and not _are_computed(distinct, values)
        is_doubtful = rule != "Missing" or (are_few and (values > 0).any())
        (feedback.warn if is_doubtful else feedback.note)(
            f"{found} kept. If they are codes, add them to Missing Values; if the column is a "
            "grade, give its unit in Units."
        )
    elif rule == "Below Detection":
        feedback.note(f"{found} taken as below detection: {conventions.below_detection.lower()}.")
        return np.where(negative, -values * SHARES_OF_LIMIT[conventions.below_detection], values)
    elif rule == "Missing" and _are_computed(distinct, values):
        feedback.warn(
            f"{found} kept, since they look like estimates or scores. To drop them, set Negative "
            "Grades to Always Missing."
        )
    else:
        feedback.warn(f"{found} taken as missing. Negative Grades changes that.")
        return np.where(negative, np.nan, values)
    return values


def report_stray_codes(values: Floats, place: str, remedy: str) -> None:
    """Warn of a lowest or highest value that is spelled like a code and lies far from the rest."""
    for extreme in dict.fromkeys(_range(values)):
        if _LIKE_A_CODE.fullmatch(f"{extreme:.12g}") or extreme in MISSING_VALUES:
            low, high = _range(values[values != extreme])
            gap = min(abs(extreme - low), abs(extreme - high))
            if low < high and gap > max(3 * (high - low), abs(extreme) / 2):
                feedback.warn(
                    f"{place}: {(values == extreme).sum():,} values of {extreme:.12g} were kept, "
                    f"but lie far from the others. If they stand for no value, {remedy}."
                )


def _range(values: Floats) -> tuple[float, float]:
    return (
        float(np.fmin.reduce(values, axis=None, initial=np.inf)),
        float(np.fmax.reduce(values, axis=None, initial=-np.inf)),
    )


def _is_among_values(code: float, values: Floats, codes: tuple[float, ...]) -> bool:
    near, counts = np.unique(values[(values < code / 2) & (values > code * 2)], return_counts=True)
    is_code = np.isclose(near[:, None], codes, rtol=1e-6).any(axis=1)
    if len(near) <= _LIMITS:
        is_code |= np.array([_LIKE_A_CODE.fullmatch(f"{each:.12g}") for each in near], dtype=bool)
    own = counts[np.isclose(near, code, rtol=1e-6)].sum()
    return not is_code.all() and own <= 3 * counts[~is_code].max() + 2


def _are_computed(negatives: Floats, values: Floats) -> bool:
    """Whether the different negative values have many digits, or are much of the column."""
    sample = negatives[evenly(len(negatives), 200)].tolist()
    long = sum(
        not each.is_integer() and float(f"{each:.{_LAB_DIGITS}g}") != each for each in sample
    )
    if long >= len(sample) / 2:
        return True
    is_many = len(negatives) > _LIMITS and bool((negatives % 1).any())
    return is_many and len(negatives) > len(np.unique(values[values >= 0])) / 3


def _listed(codes: Floats) -> str:
    listed = ", ".join(f"{code:.10g}" for code in codes[:_LISTED])
    return f"{listed}, ..." if len(codes) > _LISTED else listed
