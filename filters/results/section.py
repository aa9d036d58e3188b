"""The Section filter."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Column, part_of
from gossan.algorithms.drawing.frame import Frame
from gossan.algorithms.drawing.planes import Plane, Polygons
from gossan.algorithms.drawing.spans import color_span
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit
from gossan.algorithms.rounding import round_number
from gossan.algorithms.units import titled
from gossan.filters.core.attachments.note_names import FIGURES_NOTE, SECTION_NOTE
from gossan.filters.core.datasets.cuts import cut_blocks, cut_surfaces
from gossan.filters.core.datasets.dataset import MASK, Dataset
from gossan.filters.core.datasets.stored_names import true_name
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
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import Filter, Result
from gossan.filters.core.options.hole_drawing import GRADE_HELP, ROCK_HELP, HoleOptions, LoggedHoles
from gossan.filters.results.section_sheet import Sheet
from gossan.filters.results.svg_sheet import Key, svg_sheet
from gossan.formats.atomic import replacing

_SHEETS = Limit("sections to print", 500, "Use a wider Spacing.")
_PAGES = (
    '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"/><title>Sections</title><style>'
    "@page{{size:landscape;margin:1cm}}body{{margin:0}}"
    "svg{{display:block;width:100%;height:98vh;break-inside:avoid}}"
    "</style></head><body>{}</body></html>\n"
)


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
        pages = self._pages(sheets, holes)
        columns = {
            "section": np.array([each.plane.title for each in sheets], object),
            "holes": np.array([len(each.hole_names) for each in sheets], np.int64),
            "names": np.array([", ".join(each.hole_names) for each in sheets], object),
            "thickness": np.full(len(sheets), thickness),
            **({"file": self._print(sheets, pages)} if self.print_to else {}),
        }
        seen = plane.world(sheet.extent)
        note: dict[str, Any] = {
            "sight": plane.sight,
            "corners": seen,
            "moved": plane.origin - self.origin,
            "step": spacing * plane.sight,
        }
        note["spans"] = self._spans(holes)
        parts = sheet.datasets(self._blocks or self.model, self._array)
        table = Table(
            columns, units={"thickness": self.coordinate_unit}, notes={FIGURES_NOTE: pages}
        )
        return *(each.attach(SECTION_NOTE, note) for each in parts), table

    @property
    def _array(self) -> str:
        """The Array, or else the one that ParaView would show."""
        main = (
            self.model.vtk.GetCellData().GetScalars() or self.model.vtk.GetPointData().GetScalars()
        )
        return self.array or (
            true_name(main.GetName()) if main else next(iter(self.model.with_values.names), "")
        )

    @property
    def _blocks(self) -> Dataset | None:
        """The cells of the Model, unless it is drillholes."""
        if self.model.cell_dimension == 1:
            return None
        if not self.model.is_blocks:
            raise InputError("The Model must be a block model, or else drillholes.")
        return (
            replace(self.model, on_cells=True)
            if not self.model.grid
            else self.model.holding(self._array)
        )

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
        shown.update({self._array: _shown(self._blocks, self._array)} if self._blocks else {})
        return {n: color_span(each) for n, each in shown.items() if isinstance(each, np.ndarray)}

    def _pages(self, sheets: list[Sheet], holes: LoggedHoles | None) -> list[str]:
        logged, source = holes.log.columns if holes else {}, self.holes or self.model
        grade, rock = (holes.grade, holes.rock) if holes else ("", "")
        bars, traces = (
            Key.of(titled(f"{name} in holes", source.unit(name)), logged[name]) if name else None
            for name in (grade, rock)
        )
        blocks, values = None, _shown(self._blocks, self._array) if self._blocks else np.empty(0)
        if self._blocks:
            blocks = Key.of(titled(self._array, self.model.unit(self._array)), values, traces)
            if bars and self._array in (grade, f"{grade}_mean"):
                blocks = bars = replace(blocks, title=titled(grade, source.unit(grade)))

        def page(sheet: Sheet) -> str:
            cut = part_of(values, sheet.blocks.cells) if sheet.blocks else None
            columns = cut, sheet.bars.arrays.get(grade), sheet.traces.arrays.get(rock)
            pairs = zip((blocks, bars, traces), columns)
            return svg_sheet(sheet, [(k, c) if k and c is not None else None for k, c in pairs])

        return list(map(page, sheets))

    def _print(self, sheets: list[Sheet], pages: list[str]) -> np.ndarray:
        """Write the pages, and return the file of each."""
        path = Path(self.print_to)
        if path.suffix.lower() == ".svg":
            names = (f"{path.stem}_{each.plane.position.replace(' ', '')}.svg" for each in sheets)
            paths = list(map(path.with_name, names))
            files = dict(zip(paths, pages))
            if len(files) < len(pages):
                raise InputError("The sections are too close to name apart. Use a wider Spacing.")
        elif path.suffix.lower() in (".html", ".htm"):
            paths, files = [path] * len(pages), {path: _PAGES.format("\n".join(pages))}
        else:
            raise InputError("Give Print To a name that ends in .svg or .html.")
        for target, text in files.items() if ranks.rank() == 0 else ():
            with replacing(target) as file:
                file.write(text)
        ranks.gather(None)  # no rank goes on before the files exist
        return np.array([each.name for each in paths], object)


def _corners(data: Dataset) -> Floats:
    if data.grid:
        return data.grid.corners()
    return np.stack(np.meshgrid(*np.reshape(data.vtk.GetBounds(), (3, 2))), -1).reshape(-1, 3)


def _shown(model: Dataset, array: str) -> Column:
    return model.categories(array) if model.is_categorical(array) else model.numbers(array)


def _cut(model: Dataset, array: str, plane: Plane) -> Polygons:
    """Return the cut cells that have a value, inside any mask."""
    if not (known := model.has_value(array)).any():
        raise InputError(f"'{array}' has no value anywhere in {model.label}.")
    cut, mask = cut_blocks(model, plane), None if array == MASK else model.mask()
    return cut.take(known[cut.cells] & (True if mask is None else mask[cut.cells]))


def _is_empty(sheet: Sheet) -> bool:
    return not (sheet.hole_names or (sheet.blocks and len(sheet.blocks.cells)))
