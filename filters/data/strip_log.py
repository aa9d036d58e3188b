"""The Strip Log filter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.drawing.traces import UNLOGGED, Traces
from gossan.algorithms.drillholes.intervals import taken
from gossan.algorithms.errors import InputError
from gossan.algorithms.rounding import round_steps
from gossan.algorithms.units import titled
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import grades
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, ArrayNames, Offered
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Input, OptionalInput, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.hole_drawing import LoggedHoles
from gossan.filters.data.plot_scales import Curve, stacked

_STEPS = 400  # at which the model is read down the hole
_ROCK_TRACK, _GRADE_TRACK, _GAP = 1.0, 4.0, 0.8  # widths
_ESTIMATES = ("", "_mean", "_p10", "_p90", "_mode", "_class")


class StripLog(Filter):
    """Chart one hole's rocks and grades against depth, with the model's values alongside.

    The second output has a row for each interval, with the model's values at its middle.
    """

    title = "Strip Log"
    holes = Input("Drillholes: lines that have `hole`, `from` and `to`.")
    model = OptionalInput("A block model to read along the hole.")
    outputs = (Output("Log", LINE_CHART), Output("Intervals", TABLE))

    hole = Offered("", "The hole. Blank takes the one with most metal.")
    rock_array = ArrayName(
        "holes", "The rocks. None takes the likeliest.", optional=True, lists=ROCKS
    )
    arrays = ArrayNames("holes", "The grades, a track for each. None ticked takes the likeliest.")
    model_arrays = ArrayNames(
        "model",
        "The model's arrays. None ticked takes those named after the rocks and grades: the "
        "estimate or the mean, P10 and P90, and the most likely rock.",
        advanced=True,
    )

    def execute(self) -> tuple[Table, Table]:
        """Read the hole, and the model along it."""
        holes = LoggedHoles.of(
            self.holes, self.rock_array, "", self.model.names if self.model else ()
        )
        log, hole = holes.log, self._hole(holes)
        for name in self.arrays:
            grades(self.holes.holding(name), name)
        if not (names := [*filter(None, (holes.rock, *(self.arrays or [holes.grade])))]):
            raise InputError("The holes have no rocks and no grades to chart.")
        rows = np.unique(hole.core.rows[hole.core.rows != UNLOGGED])
        rows = rows[np.argsort(log.tops[rows])]
        logged = {name: taken(log.columns[name], rows) for name in names}
        tops, bottoms = log.tops[rows], log.bottoms[rows]
        edges = np.linspace(hole.core.tops[0], hole.core.bottoms[-1], _STEPS + 1)
        along = self._modelled(hole, (edges[:-1] + edges[1:]) / 2, names)
        chart = _LogChart(logged, (tops, bottoms), along, (edges[:-1], edges[1:]))
        units = {name: self.holes.unit(name) for name in names}
        title, length = f"Hole {hole.holes.spelled()[0]}", self.coordinate_unit
        beside = self._modelled(hole, (tops + bottoms) / 2, names)
        columns = {**logged, **{f"model_{name}": each for name, each in beside.items()}}
        spelled = {n: c.spelled() if isinstance(c, Categories) else c for n, c in columns.items()}
        return (
            chart.table(title, titled("Depth", length), units),
            Table({"from": tops, "to": bottoms, **spelled}, units={"depth": length, **units}),
        )

    def _hole(self, holes: LoggedHoles) -> Traces:
        traces, named = holes.traces, holes.traces.holes
        drawn = np.unique(named.labels)
        self.offered["hole"] = [named.names[each] for each in drawn]
        metal = (
            np.nan_to_num(holes.grades_of(traces)) * traces.lengths
            if holes.grade
            else traces.lengths
        )
        name = (
            self.hole.strip()
            or named.names[drawn[np.bincount(named.labels, metal)[drawn].argmax()]]
        )
        if name not in self.offered["hole"]:
            some = ", ".join(self.offered["hole"][:5])
            raise InputError(f"There is no hole '{name}' with intervals. The first are: {some}.")
        self.chose(hole=name)
        return traces.take(named.labels == named.names.index(name))

    def _modelled(self, hole: Traces, depths: Floats, logged: list[str]) -> dict[str, Column]:
        """Return the model's arrays at some depths."""
        if not self.model:
            return {}
        usual = (stem + ending for stem in logged for ending in _ESTIMATES)
        names = self.model_arrays or [name for name in usual if name in self.model.names]
        if not names:
            raise InputError(
                f"The Model has no array named after {' or '.join(logged)}. Tick Model Arrays."
            )
        model = self.model.holding(names[0])
        pieces = np.searchsorted(hole.core.bottoms, depths).clip(0, len(hole.lengths) - 1)
        if ((cells := _cells_at(model, hole.core.at(pieces, depths))) < 0).all():
            feedback.warn("The hole lies outside the Model.")
        read = (model.categories(n) if model.is_categorical(n) else model.numbers(n) for n in names)
        return {name: taken(column, cells) for name, column in zip(names, read)}


def _cells_at(model: Dataset, points: Floats) -> np.ndarray:
    """Return the block at each point, or -1. Without a grid it is the nearest, if that is close."""
    if model.grid:
        return model.grid.locate(points)
    tree = cKDTree(model.points)
    distances, cells = tree.query(points)
    return np.where(distances <= tree.query(model.points[cells], [2])[0][:, 0], cells, -1)


Depths = tuple[Floats, Floats]  # the tops and the bottoms


class _LogChart:
    """Tracks from left to right: the logged rocks, the model's, and each grade."""

    def __init__(
        self, logged: dict[str, Column], at: Depths, model: dict[str, Column], along: Depths
    ) -> None:
        self._depths = round_steps(along[0][0], along[1][-1], 10)
        self._columns = [(name, name, each, at) for name, each in logged.items()]
        for name, each in model.items():
            stem = max((n for n in logged if f"{name}_".startswith(f"{n}_")), key=len, default=name)
            is_alike = isinstance(each, Categories) == isinstance(logged.get(stem), Categories)
            self._columns.append((stem if is_alike else name, f"Model {name}", each, along))

    def table(self, title: str, y_title: str, units: dict[str, str]) -> Table:
        """Return the chart."""
        ticks, bands, rocks = [(-_GAP, "")], dict[str, list[Floats]](), dict[str, int]()
        left = 0.0
        for _, name, column, depths in self._columns:
            if isinstance(column, Categories):
                rocks = {**{rock: k for k, rock in enumerate(column.names)}, **rocks}
                for rock, line in _bands(column, depths, left):
                    bands.setdefault(rock, []).append(line)
                ticks.append((left, " \nModel" if name.startswith("Model ") else "Log"))
                left += _ROCK_TRACK
        curves: dict[str, Curve] = {rock: tuple(np.hstack(each)) for rock, each in bands.items()}
        numbers = [each for each in self._columns if not isinstance(each[2], Categories)]
        for track in dict.fromkeys(each[0] for each in numbers):
            own = [(name, np.asarray(c), at) for stem, name, c, at in numbers if stem == track]
            values = np.concatenate([[0.0], *(column for _, column, _ in own)])
            low, high = round_steps(np.nanmin(values), np.nanmax(values), 5)[[0, -1]]
            for name, column, depths in own:
                curves[name] = _steps(left + _GRADE_TRACK * (column - low) / (high - low), depths)
            words = f"{low:g}", " \n" + titled(track, units.get(track, "")), f"{high:g}"
            ticks += zip(left + _GRADE_TRACK * np.array([0, 0.5, 1]), words)
            left += _GRADE_TRACK + _GAP
        modelled = [name for _, name, *_rest in numbers if name.startswith("Model ")]
        chart = Chart(
            "position",
            list(curves),
            (),
            title,
            " ",
            y_title,
            x_ticks=[*ticks, (left - _GAP / 2, "")],
            y_ticks=[(-depth, f"{depth:g}") for depth in self._depths[::-1]],
            thick=list(bands),
            hues={name: k for k, name in enumerate(modelled, start=3)},
            rocks={rock: rocks[rock] for rock in bands},
        )
        return Table(stacked("position", curves), chart)


def _bands(rocks: Categories, depths: Depths, x: float) -> Iterator[tuple[str, Floats]]:
    """Yield each rock that is present, with a broken line down its intervals."""
    for label in np.unique(rocks.labels[rocks.known]):
        tops, bottoms = (each[rocks.labels == label] for each in depths)
        is_first = np.r_[True, ~np.isclose(tops[1:], bottoms[:-1])]
        ends = tops[is_first], bottoms[np.roll(is_first, -1)], np.full(is_first.sum(), np.nan)
        y = -np.column_stack(ends).ravel()
        yield rocks.names[label], np.array([np.full(len(y), x), y])


def _steps(x: Floats, depths: Depths) -> Curve:
    """Return a line that runs down each interval at its value, and breaks where there is none."""
    tops, bottoms = depths
    after = np.where(np.isclose(np.append(tops[1:], -1), bottoms), bottoms, np.nan)
    y = np.where(np.isnan(x)[:, None], np.nan, -np.column_stack([tops, bottoms, after]))
    return np.repeat(np.nan_to_num(x), 3), y.ravel()
