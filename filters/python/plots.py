"""Charts and sections in Matplotlib, which needs no screen."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.patches import Patch

from gossan.algorithms.arrays import Floats
from gossan.algorithms.drawing.spans import BULK
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.units import titled
from gossan.filters.core.datasets.dataset import MASK, Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.presentation.palette import category_color, chosen_colors, series_color

_AXES = {"north": (0, 2), "west": (1, 2), "down": (0, 1)}  # across and up, by the way one looks
_TITLES = ("Easting", "Northing", "Elevation")
_PIXELS, _MOST_NAMED = 700, 24


def plot_table(table: Table, axes: Axes | None = None) -> Axes:
    """Draw a table's chart."""
    if not (chart := table.chart):
        raise InputError("This table has no chart. See its rows with to_pandas().")
    axes, x = axes or _new_axes(), np.asarray(table.columns[chart.x])
    if x.dtype.kind in "OSU":
        axes.set_xticks(np.arange(len(x)), x.tolist(), rotation=30, ha="right")
        x = np.arange(len(x))
    right = axes.twinx() if chart.right_axis else axes
    drawn = _series(table, chart, x, axes, right)
    axes.set(title=_plain(chart.title), xlabel=_plain(chart.x_title), ylabel=_plain(chart.y_title))
    for axis, ticks in (("x", chart.x_ticks), ("y", chart.y_ticks)):
        if ticks:
            places, labels = zip(*ticks)
            axes.set(**{f"{axis}ticks": places, f"{axis}lim": (places[0], places[-1])})
            axes.set(**{f"{axis}ticklabels": list(map(_plain, labels))})
    if right is not axes:
        right.set_ylabel(_plain(chart.right_title))
        if chart.right_ticks:
            right.set_yticks(*zip(*chart.right_ticks))
    right.legend(list(drawn.values()), list(map(_plain, drawn)), fontsize="small")
    return axes


def plot_section(
    data: Dataset,
    array: str = "",
    looking: str = "",
    at: float | None = None,
    holes: Dataset | None = None,
    axes: Axes | None = None,
) -> Axes:
    """Draw a block model where a plane cuts it, or any other locations as seen from one side.

    `looking` is north, west or down, and `at` the plane's coordinate, by default the middle.
    Of the `holes`, those near the plane are drawn over the model.
    """
    array = array or data.main_array
    data, axes = data.holding(array), axes or _new_axes()
    is_map = data.grid.is_map if data.grid else not np.ptp(data.points[:, 2])
    if (looking := looking or ("down" if is_map else "north")) not in _AXES:
        raise InputError(f"A section looks {', '.join(_AXES)}; not '{looking}'.")
    across, up = _AXES[looking]
    values, colors = _colored(data, array, axes)
    if data.grid:
        normal = 3 - across - up
        at = float(data.grid.corners()[:, normal].mean()) if at is None else at
        cells, extent = _cut(data.grid, across, up, at)
        picture = np.where(cells >= 0, values[cells], np.nan)
        shown: Any = axes.imshow(
            picture, origin="lower", extent=extent, interpolation="nearest", **colors
        )
        if holes:
            near = holes.points[np.abs(holes.points[:, normal] - at) < 2 * max(data.grid.cell_size)]
            axes.plot(near[:, across], near[:, up], ".", color="black", markersize=1.5)
        title = f"{array}\nlooking {looking}, at {_TITLES[normal].lower()} {at:,.0f}"
    else:
        shown = axes.scatter(data.points[:, across], data.points[:, up], 6, values, **colors)
        title = f"{array}\nlooking {looking}"
    if not data.is_categorical(array):
        bar = axes.inset_axes((1.04, 0.0, 0.04, 1.0))
        axes.figure.colorbar(shown, cax=bar, label=_plain(titled(array, data.unit(array))))
    x_title, y_title = (titled(_TITLES[each], data.length_unit) for each in (across, up))
    axes.set(title=_plain(title), xlabel=x_title, ylabel=y_title, aspect="equal")
    axes.ticklabel_format(style="plain", useOffset=False)
    return axes


def _new_axes() -> Axes:
    from matplotlib import pyplot

    return pyplot.figure(layout="constrained").add_subplot()


def _plain(text: str) -> str:
    return text.replace("$", r"\$")  # or Matplotlib would read a formula


def _series(table: Table, chart: Chart, x: Floats, left: Axes, right: Any) -> dict[str, Any]:
    lines = list(dict.fromkeys([*chart.series, *chart.right_axis]))
    drawn, chosen = {}, chosen_colors(vars(chart))
    for place, name in enumerate(lines):
        axes, y = right if name in chart.right_axis else left, table.columns[name]
        color = chosen.get(name, series_color(place))
        if chart.bars:
            width = 0.8 / len(lines)
            offset = (place + 0.5) * width - 0.4
            drawn[name] = axes.bar(x + offset, y, width, color=color)
        elif name in chart.dotted:
            axes.plot(x, y, ":", color=color, linewidth=1)
        else:
            band = {"linewidth": 12, "solid_capstyle": "butt"} if name in chart.thick else {}
            (drawn[name],) = axes.plot(x, y, color=color, **band)
    for place, name in enumerate(chart.markers):
        color = chosen.get(name, series_color(place))
        (points,) = left.plot(x, table.columns[name], "o", color=color, markersize=4)
        drawn.setdefault(name, points)
    return drawn


def _colored(data: Dataset, array: str, axes: Axes) -> tuple[Floats, dict[str, Any]]:
    """Return the values to draw, NaN outside the mask, and their colours. Rocks get a legend."""
    mask = data.mask() if data.grid and array != MASK else None
    if data.is_categorical(array):
        rocks = data.categories(array)
        values = np.where(rocks.known, rocks.labels, np.nan)
        shades = [category_color(label) for label in range(rocks.count)]
        if rocks.count <= _MOST_NAMED:
            patches, names = [Patch(color=each) for each in shades], [*map(_plain, rocks.names)]
            axes.legend(patches, names, loc="center left", bbox_to_anchor=(1, 0.5))
        steps = BoundaryNorm(np.arange(rocks.count + 1) - 0.5, rocks.count)
        colors: dict[str, Any] = {"cmap": ListedColormap(shades), "norm": steps}
    else:
        values = data.numbers(array)
        counted = values[np.isfinite(values) & (True if mask is None else mask)]
        colors = {"norm": Normalize(*np.percentile(counted, BULK)) if len(counted) else None}
    return (values if mask is None else np.where(mask, values, np.nan)), colors


def _cut(
    grid: Grid, across: int, up: int, at: float
) -> tuple[Any, tuple[float, float, float, float]]:
    """Return the cell at each pixel of a plane, or -1, and the plane's extent."""
    low, high = grid.corners().min(axis=0), grid.corners().max(axis=0)
    steps = (np.arange(_PIXELS) + 0.5) / _PIXELS
    points = np.full((_PIXELS, _PIXELS, 3), at, dtype=np.float64)
    points[..., across] = low[across] + steps * (high - low)[across]
    points[..., up] = (low[up] + steps * (high - low)[up])[:, None]
    cells = grid.locate(points.reshape(-1, 3)).reshape(_PIXELS, _PIXELS)
    if (cells < 0).all():
        raise InputError(f"The plane at {at:g} does not cut the model.")
    return cells, (low[across], high[across], low[up], high[up])
