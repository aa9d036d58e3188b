"""One section, drawn in the coordinates of its plane."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Column, part_of
from gossan.algorithms.drawing.frame import Frame
from gossan.algorithms.drawing.marks import Texts
from gossan.algorithms.drawing.planes import Plane, Polygons
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import bare_points, cell_array, shapes
from gossan.filters.core.options.hole_drawing import HoleOptions, LoggedHoles

_TRACE_WIDTH = 0.5  # of the height of a name
_LIFT = 0.01  # of the height of the lettering: each layer lies that far in front of the last


@dataclass(eq=False)
class Layer:
    """Rectangles, (n, 4, 3), with the arrays of each."""

    corners: Floats = field(default_factory=lambda: np.empty((0, 4, 3)))
    arrays: dict[str, Column] = field(default_factory=dict)


@dataclass(eq=False)
class Sheet:
    """Blocks, contacts, holes and their bars, and the lines and letters over them all."""

    frame: Frame
    blocks: Polygons | None
    contacts: Floats
    lines: Floats
    texts: list[Texts]
    traces: Layer = field(default_factory=Layer)
    bars: Layer = field(default_factory=Layer)
    hole_names: list[str] = field(default_factory=list)

    @property
    def plane(self) -> Plane:
        """The plane of the section."""
        return self.frame.plane

    @property
    def extent(self) -> Floats:
        """The lower left and the upper right, over any names that stand above the frame."""
        extent = self.frame.sheet
        for texts in self.texts:
            tops = texts.places.seen()[..., 1] + 2 * texts.height
            extent[1, 1] = tops.max(initial=extent[1, 1])
        return extent

    def add_holes(self, holes: LoggedHoles, thickness: float, drawing: HoleOptions) -> None:
        """Draw the core that lies near the plane, with outlines to set it off from the blocks."""
        size = drawing.size(holes, 0.9 * self.frame.size)
        near = self.plane.near(holes.traces, thickness, 1.5 * size)
        size *= 0.65 if self.plane.is_level else 1  # as a plan has every hole
        if not len(near.lengths):
            return
        half, chords = _TRACE_WIDTH * size / 2, near.chords(holes.rocks_of(near).labels)
        rocks = holes.arrays_of(chords, **{holes.rock: holes.rocks_of(chords)})
        self.traces = Layer(chords.strips(-half, half).seen(), rocks)
        assays, values, bars = drawing.bars(holes, near, half)
        self.bars = Layer(bars.seen(), holes.arrays_of(assays, **{holes.grade: values}))
        is_run = np.diff(assays.holes.labels) == 0
        is_run &= np.isclose(assays.core.tops[1:], assays.core.bottoms[:-1])
        steps = np.stack([self.bars.corners[:-1, 2], self.bars.corners[1:, 1]], axis=1)[is_run]
        (first, last), strips = chords.ends_of_holes, self.traces.corners
        edges = strips[:, [0, 3]], strips[:, [1, 2]], strips[first, :2], strips[last, 2:]
        ticks, depths = near.ticks(drawing.interval(holes), 0.65 * size)
        outlines = [*edges, self.bars.corners[:, 1:3], steps, ticks.seen()]
        self.lines = np.concatenate([self.lines, *outlines])
        self.texts += [depths, near.names(size, upward=1)]
        self.hole_names = list(near.holes.spelled()[near.ends_of_holes[0]])

    def datasets(self, model: Dataset, array: str) -> list[Dataset]:
        """Return the blocks, the contacts, the holes, the bars and the lettering, in space."""
        lettering = np.concatenate([self.lines, *(each.stroked().seen() for each in self.texts)])
        layers = Layer(self.contacts), self.traces, self.bars, Layer(lettering)
        lifts = _LIFT * self.frame.size * np.array([1, 3, 2, 4])
        placed = (self.plane.world(each.corners, lift) for each, lift in zip(layers, lifts))
        return [self._blocks(model, array), *map(shapes, placed, (each.arrays for each in layers))]

    def _blocks(self, model: Dataset, array: str) -> Dataset:
        if not self.blocks:
            return shapes(Layer().corners)
        mesh = bare_points(self.plane.world(self.blocks.points))
        mesh.SetPolys(cell_array(self.blocks.corners, self.blocks.counts))
        names = dict.fromkeys([array, *model.names])
        arrays = {name: part_of(model.column(name), self.blocks.cells) for name in names}
        return Dataset(mesh, on_cells=True).with_arrays(arrays)
