"""A set of sections as pages that share their colours, and as files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gossan.algorithms.categories import Column, part_of
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import titled
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.hole_drawing import LoggedHoles
from gossan.filters.results.section_sheet import Sheet
from gossan.filters.results.svg_sheet import Key, svg_sheet
from gossan.formats.atomic import replacing

_PAGES = (
    '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"/><title>Sections</title><style>'
    "@page{{size:landscape;margin:1cm}}body{{margin:0}}"
    "svg{{display:block;width:100%;height:98vh;break-inside:avoid}}"
    "</style></head><body>{}</body></html>\n"
)


def shown_column(model: Dataset, array: str) -> Column:
    """Return an array as categories, if it has names, or else as numbers."""
    return model.categories(array) if model.is_categorical(array) else model.numbers(array)


def pages_of(
    sheets: Sequence[Sheet], model: Dataset | None, array: str, holes: LoggedHoles | None
) -> list[str]:
    """Return each sheet as SVG. An estimate and the assays of one grade have one key."""
    blocks = bars = traces = None
    if holes and holes.rock:
        traces = Key.of(f"{holes.rock} in holes", holes.log.columns[holes.rock])
    if holes and holes.grade:
        bars = Key.of(titled(f"{holes.grade} in holes", holes.unit), holes.log.columns[holes.grade])
    if model:
        values = shown_column(model, array)
        blocks = Key.of(titled(array, model.unit(array)), values, traces)
        if holes and bars and array in (holes.grade, f"{holes.grade}_mean"):
            blocks = bars = replace(blocks, title=titled(holes.grade, holes.unit))

    def page(sheet: Sheet) -> str:
        cut = part_of(values, sheet.blocks.cells) if sheet.blocks else None
        layers = (next(iter(each.arrays.values()), None) for each in (sheet.bars, sheet.traces))
        pairs = zip((blocks, bars, traces), (cut, *layers))
        return svg_sheet(sheet, [(k, c) if k and c is not None else None for k, c in pairs])

    return list(map(page, sheets))


def print_pages(sheets: Sequence[Sheet], pages: Sequence[str], path: Path) -> list[str]:
    """Write a file for each page, or one for all; return the name of each page's file."""
    if path.suffix.lower() == ".svg":
        names = [f"{path.stem}_{each.plane.position.replace(' ', '')}.svg" for each in sheets]
        files = dict(zip(names, pages))
        if len(files) < len(pages):
            raise InputError("The sections are too close to name apart. Use a wider Spacing.")
    elif path.suffix.lower() in (".html", ".htm"):
        names, files = [path.name] * len(pages), {path.name: _PAGES.format("\n".join(pages))}
    else:
        raise InputError("Give Print To a name that ends in .svg or .html.")
    for name, text in files.items() if ranks.rank() == 0 else ():
        with replacing(path.with_name(name)) as file:
            file.write(text)
    ranks.gather(None)  # no rank goes on before the files exist
    return names
