"""A variogram model with blanks: what is stated is locked, and a fit fills in the rest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Optional

from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.covariance.shapes import SHAPES
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid

Blanks = tuple[Optional[float], ...]
COLUMNS = ("Shape", "Sill", "Major", "Intermediate", "Minor", "Azimuth", "Dip", "Rake")
_BLANK = ("", "auto", "fit", "?")


@dataclass(frozen=True)
class DraftStructure:
    """A structure in which None stands for a number to fit."""

    shape: str = "spherical"
    sill: float | None = None
    ranges: Blanks = (None, None, None)
    angles: Blanks = (None, None, None)
    exponent: float | None = None

    def __post_init__(self) -> None:
        self.filled()  # which checks the numbers that are stated

    @property
    def complete(self) -> bool:
        """Whether nothing is left to fit. A sphere needs no angles."""
        angles = self.angles if len(set(self.ranges)) > 1 else ()
        exponent = (self.exponent,) if self.shape == "power" else ()
        return None not in (self.sill, *self.ranges, *angles, *exponent)

    def filled(self) -> Structure:
        """Return the structure with a neutral number in each blank."""
        ellipsoid = Ellipsoid(
            [1.0 if length is None else length for length in self.ranges],
            [angle or 0.0 for angle in self.angles],
        )
        sill, exponent = (1.0 if each is None else each for each in (self.sill, self.exponent))
        return Structure(self.shape, sill, ellipsoid, exponent)


@dataclass(frozen=True)
class Draft:
    """A nugget and structures to fit; with no structures, their number and shapes are open too."""

    nugget: float | None = None
    structures: tuple[DraftStructure, ...] = ()

    def __post_init__(self) -> None:
        if self.nugget is not None and not 0 <= self.nugget < math.inf:
            raise InputError(f"The nugget must be zero or positive, not {self.nugget}.")

    @property
    def model(self) -> Variogram | None:
        """The model, if nothing is left to fit."""
        complete = self.structures and all(each.complete for each in self.structures)
        if self.nugget is None or not complete:
            return None
        return Variogram(self.nugget, tuple(each.filled() for each in self.structures))

    @property
    def locks_geometry(self) -> bool:
        """Whether any range or angle is stated."""
        stated = (number for each in self.structures for number in (*each.ranges, *each.angles))
        return any(number is not None for number in stated)


def parse_draft(cells: Sequence[str]) -> Draft:
    """Read a table with `COLUMNS`, row after row. A blank is fitted, as is a nugget with no row.

    >>> parse_draft(["nugget", "0.1", *[""] * 6, "sph", "", "300", *[""] * 5]).structures[0].ranges
    (300.0, None, None)
    """
    nugget, structures = None, list[DraftStructure]()
    for number, start in enumerate(range(0, len(cells), len(COLUMNS)), 1):
        row = [cell.strip().lower() for cell in cells[start : start + len(COLUMNS)]]
        if row == [each.lower() for each in COLUMNS]:  # as ParaView 5's table has no headings
            continue
        word, _, exponent = (part.strip() for part in row[0].partition("^"))
        shape = next((name for name in ("nugget", *SHAPES) if word in (name, name[:3])), word)
        try:
            sill, *geometry = map(_number, row[1:], COLUMNS[1:])
            if exponent and shape != "power":
                raise InputError("Only a power structure has an exponent.")
            if shape == "nugget":
                if nugget not in (None, sill) or any(geometry):
                    raise InputError("A model has one nugget, with a sill and nothing else.")
                nugget = sill
            elif any(row):
                ranges, angles = tuple(geometry[:3]), tuple(geometry[3:])
                power = _number(exponent, "exponent")
                structures.append(DraftStructure(shape or "spherical", sill, ranges, angles, power))
        except InputError as error:
            raise InputError(f"Row {number} of Structures: {error}") from None
    return Draft(nugget, _with_copies_freed(structures))


def draft_cells(model: Variogram) -> list[str]:
    """Return the table that `parse_draft` reads as this model."""
    cells = ["nugget", f"{model.nugget:.6g}", *[""] * 6]
    for each in model.structures:
        numbers = each.sill, *each.ellipsoid.ranges, *each.ellipsoid.angles
        cells += [f"power^{each.exponent:g}" if each.shape == "power" else each.shape]
        cells += [f"{number + 0:.6g}" for number in numbers]
    return cells


def _with_copies_freed(structures: list[DraftStructure]) -> tuple[DraftStructure, ...]:
    """Take a copy of a full row, which the panel's + button makes, for a new structure to fit.

    It keeps the angles, and the two share out a sill anew.
    """
    freed = []
    for row, each in enumerate(structures):
        if each.complete and each in structures[:row]:
            each = replace(each, sill=None, ranges=(None,) * 3)
        elif each.complete and structures.count(each) > 1:
            each = replace(each, sill=None)
        freed.append(each)
    return tuple(freed)


def _number(text: str, column: str) -> float | None:
    try:
        return None if text in _BLANK else float(text)
    except ValueError:
        raise InputError(f"The {column} must be a number, or blank to fit; not '{text}'.") from None
