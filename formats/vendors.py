"""What mining packages add to the block models that they export as tables."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.geometry.grid import Grid
from gossan.formats.headings import CELL_SIZES
from gossan.formats.numerals import read_numeral

_FIELD_TYPE = re.compile(
    r"([rncflsida]|real|float|double|numeric|number|char(acter)?|string|text|int(eger)?|long|short"
    r"|binary|alpha)\W?[\d.]*\W?",
    re.IGNORECASE,
)
_VULCAN = re.compile(r"variable (description|type|default)s?:?", re.IGNORECASE)
_ANCHORS = {"c.*": 0.0, "b.*|l|ll|lower.*|min.*": -0.5, "t.*|u.*|max.*": 0.5}
_PIVOT, _CORNER = ("X0", "Y0", "Z0"), ("XMORIG", "YMORIG", "ZMORIG")
_TURNS = tuple((f"ROTAXIS{turn}", f"ANGLE{turn}") for turn in "123")
ROTATION_FIELDS = (*_PIVOT, *(name for turn in _TURNS for name in turn))
MODEL_FIELDS = (*ROTATION_FIELDS, *_CORNER, "NX", "NY", "NZ")


def definition_rows(
    headings: Sequence[str], rows: Sequence[Sequence[str]], label: str
) -> tuple[int, float]:
    """Return how many rows under the headings define a model, and where in a block its point is.

    Vulcan writes the variables' descriptions, types and defaults. Micromine writes the fields'
    types, then the origin and parent size along each axis with the point's place in a block,
    then any rotation.
    """
    if count := sum(bool(_VULCAN.fullmatch(row[0])) for row in rows[:3]):
        return count, 0.0
    types = _trimmed(rows[0]) if rows else []
    if len(types) < 3 or not all(map(_FIELD_TYPE.fullmatch, types)):
        return 0, 0.0
    origin, turn, block = [*map(_trimmed, rows[1:4]), [], [], []][:3]
    if len(origin) != 7 or not all(map(read_numeral, origin[:6])):
        return 1, 0.0
    anchors = [at for words, at in _ANCHORS.items() if re.fullmatch(words, origin[6].lower())]
    is_apart = len(rows[1]) < len(headings) or (anchors and read_numeral([*turn, "0"][:7][-1]))
    if not (is_apart or all(role.candidates(headings) for role in CELL_SIZES)):
        return 1, 0.0
    feedback.note(f"{label}: the row under the types is the model's origin and parent block size.")
    if not anchors:
        feedback.warn(
            f"{label} gives the place of a block's point as '{origin[6]}', which was taken to "
            "mean its centre. If it is a corner, export the model with centres."
        )
    is_turned = len(turn) == 6 and all(map(read_numeral, turn)) and _is_rotation(rows[2], block)
    if is_turned:
        feedback.warn(
            f"{label} is a model rotated by {', '.join(turn[:3])} degrees. Its coordinates were "
            "taken as they stand; check that they are the world's and not the model's own."
        )
    return 2 + is_turned, anchors[0] if anchors else 0.0


@dataclass(frozen=True, eq=False)
class Frame:
    """A model's own axes, as rows, with the point `corner` on them at `pivot` in the world."""

    axes: Floats
    corner: Floats
    pivot: Floats

    def to_world(self, points: Floats) -> Floats:
        """Return the world's coordinates of points."""
        return (points - self.corner) @ self.axes + self.pivot

    def placed(self, grid: Grid) -> Grid:
        """Return a grid as it lies in the world."""
        origin = self.to_world(np.array(grid.origin))
        return Grid(origin, grid.cell_size, grid.counts, np.array(grid.axes) @ self.axes)


def is_rotated(fields: Collection[str]) -> bool:
    """Whether these of the `MODEL_FIELDS` are those of a rotated Datamine model."""
    return "ROTAXIS1" in fields or ("ANGLE1" in fields and "XMORIG" in fields)


def datamine_frame(
    fields: Mapping[str, Floats], points: Floats, block: Sequence[float], scale: float, label: str
) -> Frame | None:
    """Return the frame of a rotated Datamine model, whose largest block has these sizes.

    Each turn is about an axis as the earlier turns left it, clockwise seen from its positive end.
    `scale` brings the fields' lengths to the points' unit.
    """
    ranges = {name: (np.fmin.reduce(each), np.fmax.reduce(each)) for name, each in fields.items()}
    stated = {name: float(low) for name, (low, high) in ranges.items() if low == high}
    turns = [_TURNS[0], *(turn for turn in _TURNS[1:] if stated.get(turn[1]))]
    needed = {*_PIVOT, *(name for turn in turns for name in turn)}
    faulty = needed - stated.keys() | {n for n, _ in _TURNS if stated.get(n, 0) not in range(4)}
    if faulty:
        feedback.warn(
            f"{label} is a rotated Datamine model without one usable value of "
            f"{', '.join(sorted(faulty))}, so it was left on its own axes. Export those fields too."
        )
        return None
    corner = np.array([stated.get(name, 0.0) for name in _CORNER]) * scale
    counts = np.array([stated.get(name, np.inf) for name in ("NX", "NY", "NZ")])
    # Sub-cells are smaller than their parent, whose size is not stated, so the reach is generous.
    reach = 20 * counts * block if len(block) == 3 else np.inf
    if ((points < corner) | (points > corner + reach)).any():
        feedback.warn(
            f"{label} has the fields of a rotated Datamine model, but its points lie outside that "
            "model's own axes. They were taken as the world's coordinates; check that they are."
        )
        return None
    axes = np.eye(3)
    for axis, angle in ((int(stated.get(a, 0)), stated.get(b, 0.0)) for a, b in _TURNS):
        if axis:
            first, second = axis % 3, (axis + 1) % 3
            cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
            axes[[first, second]] = np.array([[cos, -sin], [sin, cos]]) @ axes[[first, second]]
    feedback.note(f"{label}: the blocks were rotated into the world by X0, ANGLE1 and their kin.")
    return Frame(axes, corner, np.array([stated[name] for name in _PIVOT]) * scale)


def _trimmed(row: Sequence[str]) -> list[str]:
    return list(row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)])


def _is_rotation(row: Sequence[str], block: Sequence[str]) -> bool:
    """Whether six numbers are angles and a pivot, and not a block that has no values."""

    def largest(cells: Sequence[str]) -> float:
        numerals = filter(None, map(read_numeral, cells))
        return max((abs(min(each.values.values())) for each in numerals), default=0)

    return largest(row[:3]) <= 360 and (len(row) == 6 < len(block) or largest(block[:3]) > 1000)
