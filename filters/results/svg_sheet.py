"""A section as a page to print, with its legend."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.drawing.spans import color_span
from gossan.algorithms.rounding import round_steps
from gossan.filters.presentation.palette import category_color, grade_color, in_hex
from gossan.filters.results.section_sheet import Sheet

_SIZE = 10  # pixels in the height of the lettering
_CAPITAL = 0.72  # of a font's size
_ROW, _SWATCH, _LETTER = 16, 12, 6.5  # pixels in the legend
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


@dataclass(frozen=True, eq=False)
class Key:
    """The colours of an array, which are the same on every sheet. Grades have class `edges`."""

    title: str
    names: Sequence[str]
    colors: Sequence[str]
    edges: Floats | None = None

    @classmethod
    def of(cls, title: str, column: Column, usual: Key | None = None) -> Key:
        """Return the key to all of a column. Rocks that the `usual` key has keep their colour."""
        if isinstance(column, Categories):
            order = list(dict.fromkeys([*(usual.names if usual else ()), *column.names]))
            colors = [in_hex(category_color(order.index(name))) for name in column.names]
            return cls(title, column.names, colors)
        edges = round_steps(*color_span(column), 10)[1:-1]
        names = [f"{edge:g} to {end:g}" for edge, end in zip(edges, edges[1:])]
        names = (
            [f"under {edges[0]:g}", *names, f"{edges[-1]:g} and over"] if len(edges) else ["all"]
        )
        shares = np.linspace(0, 1, len(names))
        return cls(title, names, [in_hex(grade_color(share)) for share in shares], edges)

    def classes(self, column: Column) -> Integers:
        """Return the number of each value's colour."""
        if isinstance(column, Categories):
            return column.labels
        return np.searchsorted(np.asarray(self.edges), column, "right")


def svg_sheet(sheet: Sheet, shown: Sequence[tuple[Key, Column] | None]) -> str:
    """Return the page, given the key and the values of the blocks, the bars and the traces."""
    (left, bottom), (right, top) = sheet.extent
    scale = _SIZE / sheet.frame.size

    def pixels(places: Floats) -> Floats:
        return (places[..., :2] - (left, top)) * (scale, -scale)

    cut = sheet.blocks
    blocks = np.split(pixels(cut.points)[cut.corners], np.cumsum(cut.counts)[:-1]) if cut else []
    layers = blocks, list(pixels(sheet.bars.corners)), list(pixels(sheet.traces.corners))
    parts: list[str] = []
    present: dict[Key, set[int]] = {}
    for polygons, (key, column) in ((p, each) for p, each in zip(layers, shown) if each):
        classes = key.classes(column)
        for each in np.unique(classes[classes >= 0]).tolist():
            path = "".join(_path(polygons[k]) + "Z" for k in np.flatnonzero(classes == each))
            color = key.colors[each]
            parts.append(f'<path fill="{color}" stroke="{color}" stroke-width=".3" d="{path}"/>')
            present.setdefault(key, set()).add(each)
    for lines, pen in ((sheet.contacts, 1), (sheet.lines, 0.6)):
        path = "".join(map(_path, pixels(lines)))
        parts.append(f'<path fill="none" stroke="#111" stroke-width="{pen}" d="{path}"/>')
    for texts in sheet.texts:
        places, size = pixels(texts.places.seen()[:, 0]), texts.height * scale / _CAPITAL
        parts += [_text(x, y, word, size, texts.align) for (x, y), word in zip(places, texts.words)]
    width, height = (right - left) * scale, (top - bottom) * scale
    legend = list(_legend(present))
    for row, (name, color) in enumerate(legend, start=3):
        if color:
            box = f'x="{width:.0f}" y="{row * _ROW - 10}" width="{_SWATCH}" height="{_SWATCH}"'
            parts.append(f'<rect {box} fill="{color}"/>')
        parts.append(_text(width + bool(color) * (_SWATCH + 5), row * _ROW, name, 12, 0.0))
    width += max((len(name) * _LETTER + 30 for name, _ in legend), default=0)
    height = max(height, (len(legend) + 4) * _ROW)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        f'font-family="sans-serif"><title>{escape(sheet.plane.title)}</title>'
        f'<rect width="100%" height="100%" fill="#fff"/>{"".join(parts)}</svg>'
    )


def _legend(present: dict[Key, set[int]]) -> Iterator[tuple[str, str]]:
    """Yield each row's text and colour: every class of a grade, and the rocks that are there."""
    for key, classes in present.items():
        rows = sorted(classes) if key.edges is None else range(len(key.names))[::-1]
        yield from [(key.title, ""), *((key.names[k], key.colors[k]) for k in rows), ("", "")]


def _path(points: Floats) -> str:
    return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in points.tolist())


def _text(x: float, y: float, text: str, size: float, align: float) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" font-size="{size:.1f}" text-anchor="{_ANCHORS[align]}"'
    halo = 'stroke="#fff" stroke-width="2" stroke-opacity=".7" paint-order="stroke"'
    return f"<text {place} {halo}>{escape(text)}</text>"
