"""The azimuths and dips in a table: their unit, their codes for no value, and which way is down."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.drillholes.upholes import is_covered, is_from_surface
from gossan.formats.conventions import AUTOMATIC
from gossan.formats.headings import words_of
from gossan.formats.table import FileTable

NEGATIVE_DOWN, POSITIVE_DOWN, FROM_VERTICAL = "Negative Down", "Positive Down", "From Vertical"
DIP_CONVENTIONS = (AUTOMATIC, NEGATIVE_DOWN, POSITIVE_DOWN, FROM_VERTICAL)
_DEGREES_IN = {
    **dict.fromkeys(("gon", "gons", "grads", "gradian", "gradians"), 0.9),
    **dict.fromkeys(("rad", "radian", "radians"), 180 / np.pi),
}
_CODE = 99.0  # the one usual code that could also be an angle


def azimuths_in(table: FileTable, name: str) -> Floats:
    """Return degrees, and NaN for codes. One turn too many or too few is still an azimuth."""
    azimuths = _degrees(table, name)
    is_usable = (azimuths >= -360) & (azimuths < 720)
    if not (is_usable & (azimuths < -_CODE / 2) & (azimuths != -_CODE)).any():
        is_usable &= azimuths != -_CODE
    return np.where(is_usable, azimuths, np.nan)


def dips_in(
    table: FileTable, name: str, holes: Integers, depths: Floats, collars: Floats, convention: str
) -> tuple[Floats, str]:
    """Return degrees negative down with NaN for codes, and the convention that they were read by.

    `holes` gives each row's place among the `collars`, which are in metres, or -1.
    """
    written = _degrees(table, name)
    is_angle = np.abs(written) <= 180
    is_usable = is_angle & (np.abs(written) != _CODE)
    if convention == AUTOMATIC:
        rows = np.flatnonzero(is_usable & (holes >= 0))
        rows = rows[np.lexsort((depths[rows], holes[rows]))]
        convention = _convention(table.label, name, written[rows], holes[rows], collars)
    if convention == FROM_VERTICAL:
        return np.where(is_angle & (written > -90), written - 90, np.nan), convention
    dips = -written if convention == POSITIVE_DOWN else written
    return np.where(is_usable, dips, np.nan), convention


def warn_of_radians(table: FileTable, azimuth: str, dip: str) -> None:
    """Warn if angles that state no unit all lie within a turn in radians, and are not whole."""
    with feedback.silenced():
        azimuths, dips = (np.nan_to_num(_degrees(table, name)) for name in (azimuth, dip))
    if (dips % 1).any() and np.abs(dips).max() < 1.571 and np.abs(azimuths).max() < 6.284:
        feedback.warn(
            f"{table.label}: '{azimuth}' and '{dip}' were read as degrees, so all holes run level "
            "to the north. If they are radians, give their unit as rad."
        )


def _degrees(table: FileTable, name: str) -> Floats:
    words = words_of(table.unit(name) or name).split()
    if unit := next((word for word in words if word in _DEGREES_IN), ""):
        feedback.note(f"{table.label}: '{name}' was converted from {unit} to degrees.")
    elif "grad" in words:
        feedback.warn(
            f"{table.label}: '{name}' was read as degrees, which German calls Grad. "
            "If a right angle is 100, give its unit as gon."
        )
    return (table.positions(name) * _DEGREES_IN.get(unit, 1.0)).round(10)


def _convention(label: str, name: str, dips: Floats, holes: Integers, collars: Floats) -> str:
    """Return the convention by which most holes go down, from dips in order down each hole."""
    if not len(dips):
        return NEGATIVE_DOWN
    surveyed, firsts, counts = np.unique(holes, return_index=True, return_counts=True)
    signs = np.sign(np.add.reduceat(np.sign(dips), firsts))
    steepness = np.add.reduceat(np.abs(dips), firsts) / counts
    if not ((signs < 0) & (steepness > 1)).any():
        is_inclination = any(word.startswith("inc") for word in words_of(name).split())
        start = np.median(np.abs(dips[firsts]))
        greatest = np.median(np.maximum.reduceat(dips, firsts))
        if is_inclination:
            is_from_vertical = start < 30 or np.median(dips) < 30
            is_from_vertical |= (dips > 95).sum() > max(1, len(dips) / 20)
        else:  # only a well that starts vertical builds such an angle, and by degrees
            on_the_way = (dips > start + 10) & (dips < greatest - 10)
            builds = np.logical_or.reduceat(on_the_way, firsts).mean() >= 0.5
            is_from_vertical = start < 10 and greatest > 45 and builds
        if is_inclination or is_from_vertical:
            convention = FROM_VERTICAL if is_from_vertical else POSITIVE_DOWN
            feedback.warn(
                f"{label}: '{name}' was read as {convention.lower()}. See Dip Convention."
            )
            return convention

    positive, negative = int((signs > 0).sum()), int((signs < 0).sum())
    is_positive = positive > negative
    if is_positive and negative:
        typical = np.full(len(collars), 90.0)
        typical[surveyed] = signs * steepness
        is_positive = not _are_upholes(collars, typical, surveyed)
    convention = POSITIVE_DOWN if is_positive else NEGATIVE_DOWN
    found = f"{label}: dips were read as {convention.lower()}"
    if upward := negative if is_positive else positive:
        feedback.warn(
            f"{found}, so {upward:,} holes go upward as written. Any that would stand in the air "
            "are turned over. Dip Convention overrules both."
        )
    else:
        feedback.note(f"{found}.")
    return convention


def _are_upholes(collars: Floats, dips: Floats, surveyed: Integers) -> bool:
    """Whether positive dips, though the most, are upward: the holes from surface are negative.

    If those under cover are all positive, they are more likely a campaign with the other sign.
    """
    from_surface = dips[surveyed][is_from_surface(collars, dips)[surveyed]]
    covered = dips[surveyed][is_covered(collars)[surveyed]]
    is_enough = len(from_surface) >= max(2, len(surveyed) / 10)
    is_campaign = len(covered) and (covered > 0).all()
    return bool(is_enough and (from_surface < 0).all() and not is_campaign)
