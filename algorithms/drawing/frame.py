"""A section's border, with its coordinates, its scale bar and its title."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.drawing.marks import Texts
from gossan.algorithms.drawing.planes import LETTERS, Plane
from gossan.algorithms.drawing.strokes import ADVANCE
from gossan.algorithms.rounding import round_number, round_steps

_LETTERS_ACROSS, _LETTERS_UP = 60, 45
_UNITS = {"m": "metres", "ft": "feet"}


@dataclass(frozen=True, eq=False)
class Frame:
    """A rectangle on a plane, from `low` to `high`, with lettering of a `size`."""

    plane: Plane
    low: Floats
    high: Floats
    size: float

    @classmethod
    def around(cls, plane: Plane, points: Floats) -> Frame:
        """Return the frame that holds the points, with room for the names of holes."""
        places = plane.local(points)[:, :2]
        spans = np.ptp(places, axis=0)
        size = float(max(spans / (_LETTERS_ACROSS, _LETTERS_UP))) or 1.0
        room = np.maximum(np.multiply((40, 8), size) - spans, 0) / 2 + 3 * size
        return cls(plane, places.min(axis=0) - room, places.max(axis=0) + room, size)

    @property
    def sheet(self) -> Floats:
        """The lower left and the upper right of all that is drawn."""
        margins = np.array([(-9, -9.5), (4, 3)]) * self.size
        return np.array([self.low, self.high]) + margins

    def drawn(self, remark: str, unit: str) -> tuple[Floats, list[Texts]]:
        """Return the lines, (n, 2, 3), and the lettering. The remark follows the title."""
        (left, bottom), (right, top), size = self.low, self.high, self.size
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        lines = [*zip(corners, [*corners[1:], corners[0]])]
        (xs, x_words), (ys, y_words) = self._coordinates(0), self._coordinates(1)
        lines += [((x, y), (x, y + way)) for x in xs for y, way in ((bottom, size), (top, -size))]
        lines += [((x, y), (x + way, y)) for y in ys for x, way in ((left, size), (right, -size))]
        length, level = round_number((right - left) / 4), bottom - 4.5 * size
        marks = left + length * np.array([0, 0.5, 1])
        lines += [((left, level), (marks[-1], level))]
        lines += [((x, level), (x, level + size)) for x in marks]
        title = self.plane.title + remark
        fitting = min(size, (right - left) / ADVANCE / len(title))
        texts = [
            Texts(x_words, _places(xs, bottom - 1.8 * size), size),
            Texts(y_words, _places(left - 0.6 * size, ys - size / 2), size, 1.0),
            Texts(["0", f"{length:g}"], _places(marks[::2], level - 1.6 * size), size),
            Texts([_UNITS.get(unit, "")], _places(marks[-1:] + size, level), size, 0.0),
            Texts([title], _places([left], bottom - 8.5 * size), fitting, 0.0),
        ]
        return np.pad(np.array(lines), ((0, 0), (0, 0), (0, 1))), texts

    def _coordinates(self, side: int) -> tuple[Floats, list[str]]:
        """Return where, along the bottom or the left, a coordinate has round values."""
        along = self.plane.axes[side]
        axis, span = int(np.abs(along).argmax()), (self.high - self.low)[side]
        start = self.plane.world(self.low)[axis]
        most = max(int(span / self.size / (8.5, 4)[side]), 2)
        low, high = sorted((start, start + span * along[axis]))
        values = round_steps(low, high, most)
        distances = (values - start) / along[axis]
        inside = (distances >= 0) & (distances <= span)
        words = [f"{value:.10g} {LETTERS[axis]}" for value in values[inside]]
        return self.low[side] + distances[inside], words


def _places(x: object, y: object) -> Floats:
    return np.column_stack(np.broadcast_arrays(np.asarray(x), np.asarray(y), 0.0))
