"""Colour maps that span the bulk of skewed grades."""

from __future__ import annotations

import math
from typing import Any

from gossan.algorithms.drawing.spans import bulk_of
from gossan.filters.core.datasets.vtk_arrays import to_numpy
from gossan.filters.presentation.proxies import assign, elements

SPAN = "gossan_span"  # on a colour map, the range that it was given here; on others, a mark
_NO_VALUE = [0.6, 0.6, 0.6]


def span_bulk(display: Any, array: Any, stated: list[float] | None) -> None:
    """Spread the colours over the bulk of skewed values, unless the user has chosen a range."""
    table = display.GetProperty("LookupTable")
    if not (array and table.GetNumberOfProxies() and (colors := table.GetProxy(0))):
        return
    points = elements(colors, "RGBPoints")
    now, ours = (points[0], points[-4]), getattr(colors, SPAN, None)
    seen = array.GetName(), array.GetMTime(), ours is None and now
    if elements(colors, "IndexedLookup")[0] or getattr(display, SPAN, None) == seen:
        return
    setattr(display, SPAN, seen)
    if elements(colors, "NanColor") == [1, 1, 0]:
        assign(colors, NanColor=_NO_VALUE)
    is_automatic = elements(colors, "AutomaticRescaleRangeMode")[0] >= 0
    is_whole = is_automatic and now[0] <= array.GetRange()[0] and now[1] >= array.GetRange()[1]
    is_fresh = ours is None and is_whole and bool(stated or _is_close(now, array.GetRange()))
    if not (is_fresh or (ours and _is_close(now, ours))) or elements(colors, "UseLogScale")[0]:
        return
    bulk = stated or bulk_of(to_numpy(array)) or (ours and array.GetRange())
    # The colours hold still from one realization to the next.
    if (
        bulk
        and bulk[0] < bulk[1]
        and (is_fresh or not _is_close(now, bulk, 1e-6 if stated else 0.5))
    ):
        colors.RescaleTransferFunction(*bulk, False)
        assign(colors, AutomaticRescaleRangeMode=-1)
        setattr(colors, SPAN, bulk)


def plain_ends(legend: Any) -> None:
    """Write the ends of a legend that spans the bulk as 3.5, and not as 3.5e+00."""
    colors = legend.GetProperty("LookupTable").GetProxy(0)
    if hasattr(colors, SPAN) and not hasattr(legend, SPAN):
        setattr(legend, SPAN, True)
        assign(legend, RangeLabelFormat=elements(legend, "LabelFormat"))


def _is_close(span: Any, other: Any, share: float = 1e-6) -> bool:
    slack = share * max(span[1] - span[0], other[1] - other[0])
    return all(math.isclose(*ends, abs_tol=slack) for ends in zip(span, other))
