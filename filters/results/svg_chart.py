"""A table's chart as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.rounding import round_steps, tick_labels
from gossan.filters.core.datasets.table import Chart
from gossan.filters.presentation.palette import chosen_colors, in_hex, series_color

_WIDTH, _HEIGHT = 760, 340
_LEFT, _RIGHT, _TOP, _BOTTOM = 75, 685, 12, 290
_MOST_POINTS = 4_000
_MOST_LABELS = 40
_LETTER = 7  # pixels


@dataclass(frozen=True, eq=False)
class _Axis:
    ticks: Floats
    start: float
    stop: float
    labels: Sequence[str] = ()

    @classmethod
    def stated(cls, ticks: Sequence[tuple[float, str]], start: float, stop: float) -> _Axis | None:
        """Return the axis that a chart gives ticks for, if it does."""
        places, labels = [place for place, _ in ticks], [label for _, label in ticks]
        return cls(np.array(places), start, stop, labels) if ticks else None

    @classmethod
    def spanning(cls, columns: Sequence[Floats], start: float, stop: float, zero: bool) -> _Axis:
        """Return an axis for all the values; from zero if asked, or if they come near it."""
        values = np.concatenate([np.empty(0), *columns])
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
        if zero or 0 < low < high / 3:
            low, high = min(low, 0.0), max(high, 0.0)
        return cls(round_steps(low, high, 7), start, stop)

    def place(self, values: Floats) -> Floats:
        share = (values - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return self.start + share * (self.stop - self.start)

    def labelled(self) -> Iterator[tuple[float, str]]:
        return zip(self.place(self.ticks), self.labels or tick_labels(self.ticks))


def svg_chart(columns: Mapping[str, Array], chart: Chart) -> str:
    """Return a figure with its legend. Where a column has a P10 and a P90, their band is shown."""
    drawn = dict.fromkeys((*chart.series, *chart.markers, *chart.right_axis))
    names = [name for name in drawn if name in columns and columns[name].dtype != object]
    if not names or chart.x not in columns or not len(columns[chart.x]):
        return ""
    plot = _Plot(columns, chart, names)
    return (
        f'<figure><svg viewBox="0 0 {_WIDTH} {_HEIGHT + plot.slant}" role="img" font-size="12" '
        f'aria-label="{escape(chart.title)}">{"".join(plot.frame())}{"".join(plot.marks())}</svg>'
        f"<figcaption>{''.join(plot.legend())}</figcaption></figure>"
    )


class _Plot:
    def __init__(self, columns: Mapping[str, Array], chart: Chart, names: list[str]) -> None:
        rows = slice(None, None, math.ceil(len(columns[chart.x]) / _MOST_POINTS))
        self.chart, labels = chart, columns[chart.x][rows]
        self.values = {
            name: np.where(np.isfinite(each[rows]), each[rows], np.nan)
            for name, each in columns.items()
            if each.dtype != object
        }
        self.markers = [name for name in names if name in chart.markers]
        lines = [name for name in names if name in chart.series or name not in self.markers]
        self.bars = [name for name in lines if chart.bars and name not in chart.right_axis]
        self.bands = {name: band for name in names if (band := self._band(name))}
        edges = {edge for band in self.bands.values() for edge in band}
        self.lines = [name for name in lines if name not in edges]
        self.markers = [name for name in self.markers if name not in edges]
        # The nth markers take the colour of the nth line, as a model and its points do.
        order = {name: k for group in (self.markers, self.lines) for k, name in enumerate(group)}
        chosen = chosen_colors(vars(chart))
        self.colors = {name: in_hex(chosen.get(name, series_color(k))) for name, k in order.items()}
        self.left, self.right = (self._y_axis(right) for right in (False, True))
        if labels.dtype == object:
            self.slot = (_RIGHT - _LEFT) / len(labels)
            self.x = _LEFT + (np.arange(len(labels)) + 0.5) * self.slot
            self.x_labels = list(zip(self.x, labels))[:: math.ceil(len(labels) / _MOST_LABELS)]
            return
        x = self.values[chart.x]
        gaps = np.diff(np.unique(x[np.isfinite(x)]))
        half = (gaps.min() if len(gaps) else 1.0) / 2 if self.bars else 0.0
        axis = _Axis.spanning([x - 0.999 * half, x + 0.999 * half], _LEFT, _RIGHT, zero=False)
        axis = _Axis.stated(chart.x_ticks, _LEFT, _RIGHT) or axis
        self.slot = 2 * half * (_RIGHT - _LEFT) / np.ptp(axis.ticks)
        self.x, self.x_labels = axis.place(x), list(axis.labelled())

    @property
    def slant(self) -> int:
        """The further height that the labels of x take if they must be turned to fit, or 0."""
        letters = [len(label) for _, label in self.x_labels if label]
        width = _LETTER * max(letters, default=0)
        return round(0.6 * width) if width * len(letters) > 1.2 * (_RIGHT - _LEFT) else 0

    def frame(self) -> Iterator[str]:
        chart, middle = self.chart, (_TOP + _BOTTOM) / 2
        for y, label in self.left.labelled():
            yield f'<path stroke="#e4e4e4" d="M{_LEFT} {y:.1f}H{_RIGHT}"/>'
            yield _text(_LEFT - 7, y + 4, label, "end")
        for y, label in self.right.labelled() if chart.right_axis else ():
            yield f'<path stroke="#555" d="M{_RIGHT} {y:.1f}h4"/>'
            yield _text(_RIGHT + 7, y + 4, label, "start")
        for x, label in self.x_labels:
            yield f'<path stroke="#555" d="M{x:.1f} {_BOTTOM}v4"/>'
            if self.slant:
                turn = f"rotate(-40 {x:.1f} {_BOTTOM + 14})"
                yield f'<g transform="{turn}">{_text(x, _BOTTOM + 14, label, "end")}</g>'
            else:
                yield _text(x, _BOTTOM + 18, label)
        yield f'<path stroke="#555" d="M{_LEFT} {_BOTTOM}H{_RIGHT}"/>'
        yield _text((_LEFT + _RIGHT) / 2, _HEIGHT + self.slant - 10, chart.x_title or chart.x)
        for x, title in ((13, chart.y_title), (_WIDTH - 10, chart.right_title)):
            yield f'<g transform="rotate(-90 {x} {middle})">{_text(x, middle, title)}</g>'

    def marks(self) -> Iterator[str]:
        for name, color in self.colors.items():
            axis = self.right if name in self.chart.right_axis else self.left
            y = axis.place(self.values[name])
            if name in self.bands:
                low, high = (axis.place(self.values[edge]) for edge in self.bands[name])
                yield self._band_mark(name, low, high)
            if name in self.bars:
                yield self._bar_mark(name, y)
            elif name in self.lines:
                path = "".join(_path(self.x[run], y[run]) for run in _runs(self.x + y))
                pen = f'stroke-width="{24 if name in self.chart.thick else 2}"'
                pen = 'stroke-dasharray="2 3"' if name in self.chart.dotted else pen
                yield f'<path fill="none" stroke="{color}" {pen} d="{path}"/>'
            if name not in self.bars:
                yield from self._dots(name, y)

    def legend(self) -> Iterator[str]:
        for name, color in self.colors.items():
            if name in self.chart.dotted:
                continue
            shape = (
                "■"
                if name in (*self.bars, *self.chart.thick)
                else "━"
                if name in self.lines
                else "●"
            )
            remarks = ", with P10 to P90" if name in self.bands else ""
            remarks += " (right axis)" if name in self.chart.right_axis else ""
            yield f'<span><b style="color:{color}">{shape}</b> {escape(name)}{remarks}</span>'

    def _band(self, name: str) -> tuple[str, ...]:
        if name in self.bars or not (name.endswith("P50") or name == "mean"):
            return ()
        stem = "" if name == "mean" else name[:-3]
        edges = f"{stem}P10", f"{stem}P90"
        return edges if all(edge in self.values for edge in edges) else ()

    def _y_axis(self, right: bool) -> _Axis:
        ticks = self.chart.right_ticks if right else self.chart.y_ticks
        if stated := _Axis.stated(ticks, _BOTTOM, _TOP):
            return stated
        names = [name for name in self.colors if (name in self.chart.right_axis) == right]
        names += [edge for name in names for edge in self.bands.get(name, ())]
        columns = [self.values[name] for name in names]
        return _Axis.spanning(columns, _BOTTOM, _TOP, zero=bool(self.bars) and not right)

    def _band_mark(self, name: str, low: Floats, high: Floats) -> str:
        x, color = self.x, self.colors[name]
        if name not in self.lines:
            rows = np.flatnonzero(np.isfinite(x + low + high))
            path = "".join(f"M{x[row]:.1f} {low[row]:.1f}V{high[row]:.1f}" for row in rows)
            return f'<path stroke="{color}" d="{path}"/>'
        path = "".join(
            _path(np.append(x[run], x[run][::-1]), np.append(low[run], high[run][::-1])) + "Z"
            for run in _runs(x + low + high)
        )
        return f'<path fill-opacity="0.2" fill="{color}" d="{path}"/>'

    def _dots(self, name: str, y: Floats) -> Iterator[str]:
        """Mark the markers, and any point of a line that has no neighbour to join."""
        runs = [
            run for run in _runs(self.x + y) if name in self.markers or run.stop - run.start == 1
        ]
        rows, color = [row for run in runs for row in range(run.start, run.stop)], self.colors[name]
        radius = 3.5 if len(rows) < 200 else 1.5
        for row in rows:
            yield f'<circle cx="{self.x[row]:.1f}" cy="{y[row]:.1f}" r="{radius}" fill="{color}"/>'

    def _bar_mark(self, name: str, y: Floats) -> str:
        width, base = 0.85 * self.slot / len(self.bars), self.left.place(np.zeros(1))[0]
        lefts = self.x + (self.bars.index(name) - len(self.bars) / 2) * width
        rows = np.flatnonzero(np.isfinite(lefts + y))
        path = "".join(
            f"M{lefts[k]:.1f} {base:.1f}V{y[k]:.1f}h{width:.1f}V{base:.1f}Z" for k in rows
        )
        return f'<path fill="{self.colors[name]}" d="{path}"/>'


def _runs(values: Floats) -> list[slice]:
    """Return the stretches that have no gap."""
    ends = np.flatnonzero(np.diff(np.isfinite(values), prepend=False, append=False))
    return [slice(start, stop) for start, stop in zip(ends[::2], ends[1::2])]


def _path(x: Floats, y: Floats) -> str:
    return "M" + "L".join(f"{a:.1f} {b:.1f}" for a, b in zip(x, y))


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
