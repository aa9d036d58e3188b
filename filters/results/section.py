"""The Section filter."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.drawing.frame import Frame
from gossan.algorithms.drawing.planes import Plane, Polygons
from gossan.algorithms.drawing.spans import color_span
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit
from gossan.algorithms.rounding import round_number
from gossan.filters.core.attachments.note_names import FIGURES_NOTE, SECTION_NOTE
from gossan.filters.core.datasets.cuts import cut_blocks, cut_surfaces
from gossan.filters.core.datasets.dataset import MASK, Dataset
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import (
    GRADES,
    ROCKS,
    ArrayName,
    FilePath,
    Number,
    Numbers,
)
from gossan.filters.core.declarations.ports import (
    POLYDATA,
    TABLE,
    ExtraInput,
    Input,
    OptionalInput,
    Output,
)
from gossan.filters.core.declarations.property_xml import add, add_widget
from gossan.filters.core.execution.filter import Filter, Result
from gossan.filters.core.options.hole_drawing import GRADE_HELP, ROCK_HELP, HoleOptions, LoggedHoles
from gossan.filters.results.section_pages import pages_of, print_pages, shown_column
from gossan.filters.results.section_sheet import Sheet

_SHEETS = Limit("sections to print", 500, "Use a wider Spacing.")


class Section(Filter):
    """Draw a section or a bench plan: blocks, contacts and nearby holes, with coordinates.

    Drag the plane, or step it with Previous and Next. The view turns to face it. Give the Sheets
    to a Report.
    """

    title = "Section"
    model = Input("A block model; or the drillholes, for a section of them alone.")
    holes = OptionalInput("Drillholes: lines that have `hole`, `from` and `to`.")
    contacts = ExtraInput(
        "Surfaces or solids to cut, or a block model of rocks. Without it, the contacts are those "
        "of any rocks in the Model."
    )
    outputs = (
        *(Output(name, POLYDATA) for name in ("Blocks", "Contacts", "Holes", "Bars", "Lettering")),
        Output("Sheets", TABLE),
    )

    array = ArrayName(
        "model", "The array that colours the blocks. None takes its main one.", optional=True
    )
    rock_array = ArrayName("holes", ROCK_HELP, optional=True, lists=ROCKS)
    grade_array = ArrayName("holes", GRADE_HELP, optional=True, lists=GRADES)
    spacing = Number(
        0.0,
        "The step from one section to the next. 0 takes the drill spacing, or for a plan the "
        "height of a block.",
        least=0,
        unit="length",
    )
    thickness = Number(
        0.0,
        "Holes are drawn in a slab this thick, half on each side. 0 takes the Spacing.",
        least=0,
        unit="length",
    )
    print_to = FilePath(
        "Print every section through the data, at the Spacing. An .svg name gives a file for "
        "each; an .html name gives one, with a page for each.",
        extensions="svg html",
        writes=True,
    )
    origin = Numbers(
        (0.0, 0.0, 0.0),
        "A point on the plane. Zeros, or the middle of the Model, take a round coordinate near it.",
        group="Plane",
    )
    normal = Numbers(
        (0.0, 1.0, 0.0), "The direction to look in. Along z gives a plan.", group="Plane"
    )
    drawing = HoleOptions()

    @classmethod
    def extend_proxy(cls, proxy: Element) -> None:
        """Add the plane's widget, and the buttons that step it."""
        add_widget(proxy, "Plane", "InteractivePlane", "Model", Origin="Origin", Normal="Normal")
        for name, way in (("Next", "away from"), ("Previous", "toward")):
            button = Element("Property", name=name, command=name, panel_widget="command_button")
            add(button, "Documentation").text = f"Move the plane one Spacing {way} the viewer."
            proxy.insert(1, button)

    def Next(self) -> None:
        """Do nothing: ParaView needs a method for a button, but its client moves the Origin."""

    Previous = Next

    def execute(self) -> tuple[Result, ...]:
        """Draw the section, and print the whole set if asked."""
        corners = np.vstack([_corners(each) for each in (self.model, self.holes) if each])
        middle = _corners(self.model).mean(axis=0)
        origin = np.array(self.origin) if any(self.origin) else middle
        plane, holes = Plane.through(origin, self.normal), self._holes()
        spacing = self.spacing or self._spacing(plane, corners, holes)
        self.chose(spacing=spacing, thickness=(thickness := self.thickness or spacing))
        if np.allclose(origin, middle, rtol=0, atol=1e-6 * np.ptp(corners, axis=0).max()) and holes:
            plane = plane.rounded(spacing, corners)
        draw = partial(self._sheet, corners=corners, holes=holes, thickness=thickness)
        sheets = [sheet := draw(plane)]
        if _is_empty(sheet):
            feedback.warn(f"{plane.title} meets no blocks and no holes.")
        if self.print_to:
            reach = plane.local(corners)[:, 2] / spacing
            _SHEETS.check(np.ptp(reach))
            steps = range(round(reach.min()), round(reach.max()) + 1)
            drawn = (draw(plane.stepped(spacing * step)) for step in feedback.stages(steps))
            sheets = [each for each in drawn if not _is_empty(each)]
        note = {
            "sight": plane.sight,
            "corners": plane.world(sheet.extent),
            "moved": plane.origin - self.origin,
            "step": spacing * plane.sight,
            "spans": self._spans(holes),
        }
        parts = sheet.datasets(self._blocks or self.model, self._array)
        table = self._table(sheets, holes, thickness)
        return *(each.attach(SECTION_NOTE, note) for each in parts), table

    def _table(self, sheets: list[Sheet], holes: LoggedHoles | None, thickness: float) -> Table:
        pages = pages_of(sheets, self._blocks, self._array, holes)
        columns = {
            "section": np.array([each.plane.title for each in sheets], object),
            "holes": np.array([len(each.hole_names) for each in sheets], np.int64),
            "names": np.array([", ".join(each.hole_names) for each in sheets], object),
            "thickness": np.full(len(sheets), thickness),
        }
        if self.print_to:
            columns["file"] = np.array(print_pages(sheets, pages, Path(self.print_to)), object)
        return Table(
            columns, units={"thickness": self.coordinate_unit}, notes={FIGURES_NOTE: pages}
        )

    @property
    def _array(self) -> str:
        """The Array, or else the one that ParaView would show."""
        return self.array or self.model.main_array

    @property
    def _blocks(self) -> Dataset | None:
        """The cells of the Model, unless it is drillholes."""
        if self.model.cell_dimension == 1:
            return None
        if not self.model.is_blocks:
            raise InputError("The Model must be a block model, or else drillholes.")
        cells = replace(self.model, on_cells=True)
        return cells.holding(self._array) if cells.grid else cells

    def _holes(self) -> LoggedHoles | None:
        if not (given := self.holes or (None if self._blocks else self.model)):
            return None
        like = [
            self._array,
            *(name for each in (self.contacts, self._blocks) if each for name in each.names),
        ]
        chosen = self.rock_array, self.grade_array, like
        moving = ("origin", "normal", *(["model"] if self.holes else []), "contacts")
        return self.cached("holes", lambda: LoggedHoles.of(given, *chosen), moving, also=like)

    def _spacing(self, plane: Plane, corners: Floats, holes: LoggedHoles | None) -> float:
        if (grid := self.model.grid) and (plane.is_level or not holes):
            return float(np.abs(grid.steps @ plane.sight).max())
        if holes and not plane.is_level:
            return round_number(holes.spacing)
        return round_number(np.ptp(plane.local(corners)[:, 2]) / 20 or 1.0)

    def _sheet(
        self, plane: Plane, corners: Floats, holes: LoggedHoles | None, thickness: float
    ) -> Sheet:
        frame, unit, remark = Frame.around(plane, corners), self.coordinate_unit, ""
        if holes:
            remark = f". Holes ±{thickness / 2:g}"
            remark += f", full bar {self.drawing.top(holes):g}" if holes.grade else ""
        cut = _cut(self._blocks, self._array, plane) if self._blocks else None
        sheet = Sheet(frame, cut, self._contacts(plane, holes), *frame.drawn(remark, unit))
        if holes:
            sheet.add_holes(holes, thickness, self.drawing)
        return sheet

    def _contacts(self, plane: Plane, holes: LoggedHoles | None) -> Floats:
        if self.contacts and not self.contacts.is_blocks:
            return cut_surfaces(self.contacts, plane)
        model = replace(self.contacts, on_cells=True) if self.contacts else self._blocks
        likely = [self._array, *(f"{holes.rock}{end}" for end in ("", "_mode") if holes)]
        names = [name for name in model.names if model.is_categorical(name)] if model else []
        if not (model and names):
            if self.contacts:
                raise InputError("The Contacts are a block model that has no named rocks.")
            return np.empty((0, 2, 3))
        self.chose(contacts=(name := next((n for n in likely if n in names), names[0])))
        cut = _cut(model, name, plane)
        return cut.contacts(model.categories(name).labels[cut.cells])

    def _spans(self, holes: LoggedHoles | None) -> dict[str, tuple[float, float] | None]:
        """Return the range of each grade's colours, which is the same on every section."""
        shown = {holes.grade: holes.log.columns[holes.grade]} if holes and holes.grade else {}
        shown.update({self._array: shown_column(self._blocks, self._array)} if self._blocks else {})
        return {n: color_span(each) for n, each in shown.items() if isinstance(each, np.ndarray)}


def _corners(data: Dataset) -> Floats:
    if data.grid:
        return data.grid.corners()
    return np.stack(np.meshgrid(*np.reshape(data.vtk.GetBounds(), (3, 2))), -1).reshape(-1, 3)


def _cut(model: Dataset, array: str, plane: Plane) -> Polygons:
    """Return the cut cells that have a value, inside any mask."""
    if not (known := model.has_value(array)).any():
        raise InputError(f"'{array}' has no value anywhere in {model.label}.")
    cut, mask = cut_blocks(model, plane), None if array == MASK else model.mask()
    return cut.take(known[cut.cells] & (True if mask is None else mask[cut.cells]))


def _is_empty(sheet: Sheet) -> bool:
    return not (sheet.hole_names or (sheet.blocks and len(sheet.blocks.cells)))
