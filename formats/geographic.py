"""Telling longitudes and latitudes from coordinates that are lengths."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.formats.conventions import HUGE, MISSING_VALUES
from gossan.formats.headings import is_geographic, words_of

# A datum without a projection.
_DATUM = re.compile(r"[xy]?((wgs|gda|agd|nad|etrs|sirgas)\d+|(epsg)?4326)[xy]?")


def degrees_message(label: str, headings: Sequence[str]) -> str:
    """Return why headings of longitude and latitude will not do, or "" if there are none."""
    degrees = [name for name in headings if is_geographic(name)]
    return _not_projected(label, degrees) if len(degrees) > 1 else ""


def _not_projected(label: str, names: Sequence[str]) -> str:
    return (
        f"{label}: {' and '.join(map(repr, names))} are longitude and latitude, in degrees, but "
        "distances need metres or feet. Project them to a grid such as UTM."
    )


def check(columns: Mapping[str, Floats], in_degrees: bool, label: str) -> None:
    """Refuse x and y that their headings or unit call degrees; warn if only the numbers do."""
    x, y = (each[(abs(each) < HUGE) & ~np.isin(each, MISSING_VALUES)] for each in columns.values())
    if (abs(np.append(x, y)) > 360).sum() > (len(x) + len(y)) / 4:
        return
    if in_degrees or any(map(_names_degrees, columns)):
        raise InputError(_not_projected(label, list(columns)))
    if not (len(x) and len(y)) or abs(x).max() > 180 or abs(y).max() > 90:
        return
    # A deposit spans a fraction of a degree, far from 0, and takes many decimals to locate.
    is_compact = np.ptp(x) > 0 and np.ptp(y) > 0 and max(np.ptp(x), np.ptp(y)) < 1
    if is_compact and np.hypot(x[0], y[0]) > 10 and (np.append(x, y).round(3) != [*x, *y]).any():
        feedback.warn(
            f"{label}: {' and '.join(map(repr, columns))} look like degrees, but were taken as "
            "lengths. If they are longitude and latitude, project them to a grid such as UTM."
        )


def _names_degrees(heading: str) -> bool:
    return is_geographic(heading) or bool(_DATUM.fullmatch(words_of(heading).replace(" ", "")))
