"""Which tables are collars, surveys and intervals, and which columns are the rock and the grade."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.errors import InputError
from gossan.formats import workbook
from gossan.formats.collars import COLLAR_ROLES, INTERVAL_ROLES, SURVEY_ROLES
from gossan.formats.files import read_bytes
from gossan.formats.headings import (
    AZIMUTH,
    DIP,
    FROM,
    HOLE,
    TO,
    has_coordinates,
    is_category,
    is_density,
    is_grade,
)
from gossan.formats.table import FileTable, read_tables

COLLARS, SURVEY, INTERVALS, GROUND = "collars", "survey", "intervals", "ground"
_MOST_ROCKS = 50


def main_rock(columns: Mapping[str, Column]) -> str:
    """Return the column that most likely holds rocks, or "" if none has a few categories."""
    kinds = {name: each for name, each in columns.items() if isinstance(each, Categories)}
    few = [name for name, each in kinds.items() if 1 < each.count <= _MOST_ROCKS]
    return min(few, key=lambda n: (not is_category(n), kinds[n].known.mean() < 0.5), default="")


def main_grade(columns: Mapping[str, Column]) -> str:
    """Return the column that most likely holds the main grade, or "" if none has numbers."""
    numbers = {name: each for name, each in columns.items() if not isinstance(each, Categories)}
    shares = {n: np.isfinite(each).mean() for n, each in numbers.items() if not is_density(n)}
    known = [name for name, share in shares.items() if share]
    return min(known, key=lambda n: (not is_grade(n), shares[n] < 0.25), default="")


def sorted_tables(paths: Sequence[str]) -> dict[str, list[str]]:
    """Return the files of each kind, by their headings. A workbook may be of several kinds."""
    files: dict[str, list[str]] = {kind: [] for kind in (COLLARS, SURVEY, INTERVALS, GROUND)}
    for path in dict.fromkeys(paths):
        is_workbook = read_bytes(path, 4).startswith(workbook.SIGNATURES)
        wanted = (COLLAR_ROLES, SURVEY_ROLES, INTERVAL_ROLES)[: 3 if is_workbook else 1]
        with feedback.silenced():
            kinds = {_kind(each) for roles in wanted for each in read_tables(path, wanted=roles)}
        for kind in kinds & files.keys():
            files[kind].append(path)
        if not kinds & files.keys():
            feedback.warn(
                f"{Path(path).name} is not used: by its headings it holds no collars, survey, "
                "intervals or points on the ground."
            )
    for kind, found in files.items():
        if kind != INTERVALS and len(found) > 1:
            names = " and ".join(Path(each).name for each in found)
            raise InputError(f"{names} could each be the {kind}. Choose only one of them.")
        if kind in (COLLARS, INTERVALS) and not found:
            needs = (
                "a row for each hole, with x, y and z"
                if kind == COLLARS
                else "holes with From and To"
            )
            raise InputError(
                f"None of the Tables has the {kind}: {needs}. Add it. For unusual headings, "
                "start from Gossan Drillholes, where they can be named; for samples that have "
                "their own coordinates, from Gossan Points Reader."
            )
    return files


def _kind(table: FileTable) -> str:
    hole, top, bottom, azimuth, dip = (
        role.candidates(table.names) for role in (HOLE, FROM, TO, AZIMUTH, DIP)
    )
    if top and bottom:
        return SURVEY if azimuth and dip and len(table.names) <= 6 else INTERVALS
    if not has_coordinates(table.names):
        return SURVEY if azimuth and dip else ""
    if not hole:
        is_named = any(name.lower() in ("id", "name") for name in table.names)
        return COLLARS if is_named else GROUND if len(table.names) == 3 else ""
    holes, rows = table.distinct(hole[0])
    if 2 * len(holes) > len(rows):
        return COLLARS
    return SURVEY if azimuth and dip else ""
