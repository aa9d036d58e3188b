"""The settings for drawing holes, in space or on a section."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.drawing.marks import Marks
from gossan.algorithms.drawing.spans import BULK
from gossan.algorithms.drawing.traces import Traces
from gossan.algorithms.drillholes.intervals import Log, taken
from gossan.algorithms.extent.reach import drill_spacing
from gossan.algorithms.rounding import round_number, round_steps
from gossan.filters.core.attachments.note_names import COLLARS_NOTE
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.hole_logs import log_of
from gossan.filters.core.datasets.sample_arrays import grades
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Number
from gossan.filters.core.execution.filter import Filter
from gossan.formats.main_columns import main_grade, main_rock

ROCK_HELP = "The rocks that colour the holes. None takes the likeliest."
GRADE_HELP = "The grade to draw beside the holes. None takes the likeliest."
_MOST_PROBED = 50_000  # pieces of core


@dataclass(frozen=True, eq=False)
class LoggedHoles:
    """Drillholes with the names of the rock and the grade to show; "" where they have none."""

    log: Log
    traces: Traces
    rock: str
    grade: str
    unit: str  # of the grade

    @classmethod
    def of(cls, holes: Dataset, rock: str, grade: str, like: Sequence[str] = ()) -> LoggedHoles:
        """Read the holes. For a column that is not given, prefer one that names in `like` share."""
        log, core = log_of(holes, [rock] if rock else [])
        if grade:
            grades(holes.holding(grade), grade)
        akin = [
            {name: each for name, each in log.columns.items() if f"{other}_".startswith(f"{name}_")}
            for other in like
        ]
        rock = rock or next(filter(None, map(main_rock, [*akin, log.columns])), "")
        grade = grade or next(filter(None, map(main_grade, [*akin, log.columns])), "")
        feedback.chose(rock_array=rock, grade_array=grade)
        collars = np.reshape(holes.attached(COLLARS_NOTE) or [], (-1, 3))
        if len(collars) == log.holes.count:  # but a filter may have moved the holes from them
            away = np.linalg.norm(core.starts - collars[log.holes.labels[core.rows]], axis=1)
            if (away <= core.tops + 0.1).all():
                return cls(log, Traces.of(log, core, collars), rock, grade, holes.unit(grade))
        return cls(log, Traces.of(log, core), rock, grade, holes.unit(grade))

    @cached_property
    def spacing(self) -> float:
        """The drill spacing, or for one hole a share of its length."""
        some = self.traces.take(np.s_[:: 1 + len(self.traces.lengths) // _MOST_PROBED])
        return drill_spacing(some.core.starts, some.holes.labels) or self.traces.usual_length / 3

    def rocks_of(self, traces: Traces) -> Categories:
        """Return the rock of each piece, which is missing if the holes have none."""
        none = Categories.named(np.full(len(self.log), -1), ())
        return Categories.of(taken(self.log.columns.get(self.rock, none), traces.core.rows))

    def grades_of(self, traces: Traces) -> Floats:
        """Return the grade of each piece."""
        none = np.full(len(self.log), np.nan)
        return np.asarray(taken(self.log.columns.get(self.grade, none), traces.core.rows))

    def arrays_of(self, traces: Traces, **first: Column) -> dict[str, Column]:
        """Return any arrays that have a name, and then where each piece is."""
        place: dict[str, Column] = {
            "hole": traces.holes,
            "from": traces.core.tops,
            "to": traces.core.bottoms,
        }
        return {**{name: column for name, column in first.items() if name}, **place}


class HoleOptions(Options[Filter]):
    """The sizes of bars and letters."""

    bar_length = Number(
        0.0,
        "The length of a full bar; 0 suits the drill spacing.",
        least=0,
        unit="length",
        group="Drawing",
    )
    full_bar = Number(
        0.0,
        "The grade that fills a bar. 0 takes one that few assays pass.",
        least=0,
        group="Drawing",
    )
    tick_interval = Number(
        0.0,
        "The depth between ticks; 0 gives a hole about four.",
        least=0,
        unit="length",
        group="Drawing",
    )
    label_size = Number(
        0.0,
        "The height of a hole's name; 0 suits the drill spacing.",
        least=0,
        unit="length",
        group="Drawing",
    )

    def size(self, holes: LoggedHoles, most: float) -> float:
        """Return the height of a name: by default what fits between holes, up to `most`."""
        letters = float(np.median([len(name) for name in holes.log.holes.names]))
        size = self.label_size or min(most, holes.spacing / (letters + 1))
        self.filter.chose(label_size=float(f"{size:.3g}"))
        return size

    def interval(self, holes: LoggedHoles) -> float:
        """Return the depth between ticks."""
        interval = self.tick_interval or float(round_steps(0, holes.traces.usual_length, 6)[1])
        self.filter.chose(tick_interval=interval)
        return interval

    def top(self, holes: LoggedHoles) -> float:
        """Return the grade of a full bar."""
        values = np.asarray(holes.log.columns.get(holes.grade, ()))
        bulk = np.percentile(values[values > 0], BULK[1]) if (values > 0).any() else 1.0
        self.filter.chose(full_bar=(top := self.full_bar or round_number(bulk)))
        return top

    def bars(self, holes: LoggedHoles, traces: Traces, gap: float) -> tuple[Traces, Floats, Marks]:
        """Return the assays along some traces, their grades, and their bars."""
        assays, values = traces.bars(holes.grades_of(traces))
        self.filter.chose(bar_length=(length := self.bar_length or round_number(holes.spacing / 3)))
        shares = np.clip(values / self.top(holes), 0.01, 1)
        return assays, values, assays.strips(gap, gap + length * shares)
