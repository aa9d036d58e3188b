"""The Hole Traces filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.drawing.marks import Marks
from gossan.filters.core.attachments.note_names import SIGHT_NOTE
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import Arrays, segments, shapes
from gossan.filters.core.declarations.parameters import GRADES, ROCKS, ArrayName, Number
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.hole_drawing import GRADE_HELP, ROCK_HELP, HoleOptions, LoggedHoles

_LETTERS_ACROSS = 130


class HoleTraces(Filter):
    """Draw drillholes to be read: coloured by rock, with grade bars, names and depth ticks.

    In ParaView the bars and labels turn to face the camera. They are drawings, so give other
    filters the holes themselves.
    """

    title = "Hole Traces"
    input = Input("Drillholes: lines that have `hole`, `from` and `to`.")
    outputs = (Output("Traces", POLYDATA), Output("Bars", POLYDATA), Output("Labels", POLYDATA))

    rock_array = ArrayName("input", ROCK_HELP, optional=True, lists=ROCKS)
    grade_array = ArrayName("input", GRADE_HELP, optional=True, lists=GRADES)
    drawing = HoleOptions()
    looking = Number(
        0.0,
        "The azimuth along which the bars and labels are read in a saved file, in PyVista and from "
        "a server, where they cannot turn.",
        unit="degrees",
        group="Drawing",
        advanced=True,
    )

    def execute(self) -> tuple[Dataset, ...]:
        """Draw the holes."""
        holes = LoggedHoles.of(self.input, self.rock_array, self.grade_array)
        traces = holes.traces
        extent = np.ptp(np.vstack([traces.core.starts, traces.core.ends]), axis=0).max()
        size = self.drawing.size(holes, extent / _LETTERS_ACROSS)
        chords = traces.chords(holes.rocks_of(traces).labels)
        rocks = holes.arrays_of(chords, **{holes.rock: holes.rocks_of(chords)})
        assays, values, bars = self.drawing.bars(holes, traces, 0.2 * size)
        ticks, depths = traces.ticks(self.drawing.interval(holes), 0.6 * size)
        return (
            segments(chords.core.starts, chords.core.ends, rocks),
            self._facing(bars, holes.arrays_of(assays, **{holes.grade: values})),
            self._facing(Marks.joined([ticks, depths.stroked(), traces.names(size).stroked()]), {}),
        )

    def _facing(self, marks: Marks, arrays: Arrays) -> Dataset:
        """Return marks with what a view needs to turn them."""
        sight = np.sin(np.radians(self.looking)), np.cos(np.radians(self.looking)), 0.0
        parts = {"offset": marks.offsets, "tangent": marks.tangents}
        parts = {name: each.reshape(-1, 3).astype(np.float32) for name, each in parts.items()}
        drawn = shapes(marks.seen(sight), arrays).other_side.with_arrays(parts).other_side
        return drawn.attach(SIGHT_NOTE, sight)
