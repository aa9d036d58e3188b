"""Drillholes as a log of intervals, with the core that they lie along."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from gossan.algorithms.categories import Column
from gossan.algorithms.drillholes.compositing import Core
from gossan.algorithms.drillholes.intervals import Log
from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.polylines import lines_of
from gossan.formats.headings import FROM, HOLE, TO


def log_of(holes: Dataset, labels: Collection[str] = ()) -> tuple[Log, Core]:
    """Return all arrays of one component. Those named in `labels` are categories."""
    data = replace(holes, on_cells=True)
    places = [role.candidates(data.names)[:1] for role in (HOLE, FROM, TO)]
    if not all(places) or not (lines := lines_of(data)):
        raise InputError(
            f"{data.label} must be lines with `hole`, `from` and `to`, as Gossan Drillholes gives."
        )
    (hole,), (top,), (bottom,) = places
    columns: dict[str, Column] = {}
    for name in dict.fromkeys([*data.names, *labels]):
        if name in labels or (name != hole and data.is_categorical(name)):
            columns[name] = data.categories(name)
        elif name not in (hole, top, bottom, "length") and data.values(name).ndim == 1:
            columns[name] = data.numbers(name)
    log = Log(data.categories(hole), data.numbers(top), data.numbers(bottom), columns)
    return log, Core.along(log, *lines)
