"""Legends, chart labels and titles that show true names, in a font that has their letters."""

from __future__ import annotations

import functools
import unicodedata
from collections.abc import Iterator
from typing import Any

from vtkmodules.vtkCommonCore import VTK_FONT_FILE

from gossan.filters.core.datasets.stored_names import true_name
from gossan.filters.core.execution.messages import show_warning
from gossan.filters.presentation.fonts import BUILT_IN, best_font, missing_from
from gossan.filters.presentation.proxies import assign, elements, shown_in

_AXES = ("LeftAxis", "BottomAxis", "RightAxis", "TopAxis")
_FROM_FILE = ("File", VTK_FONT_FILE)  # as chart views and as all else name that family of fonts
_MOST_NAMED = 3

Lettering = tuple[Any, str, list[str]]  # a proxy, what its font's properties begin with, its texts


def keep_legible(view: Any, _: str = "") -> None:
    """Set the fonts of all that a view is about to draw. One that has the letters stays."""
    for proxy, prefix, texts in _letterings(view):
        if not all(map(str.isascii, texts)):
            _set_font(proxy, prefix, texts)


def _letterings(view: Any) -> Iterator[Lettering]:
    series: list[str] = []
    for display in shown_in(view):
        if display.GetXMLName() == "ScalarBarWidgetRepresentation":
            yield from _of_color_legend(display)
        elif display.GetXMLName() == "TextSourceRepresentation":
            yield display, "", _values(display.GetProperty("Input").GetProxy(0), "Text")
        else:
            labels = dict(_pairs(display, "SeriesLabel"))
            drawn = (name for name, flag in _pairs(display, "SeriesVisibility") if flag == "1")
            series += [labels.get(name, name) for name in drawn]
    if view.GetProperty("ChartTitle"):
        yield view, "Legend", series
        yield view, "ChartTitle", _values(view, "ChartTitle")
        for axis in _AXES:
            yield view, f"{axis}Title", _values(view, f"{axis}Title")
            yield view, f"{axis}Label", _values(view, f"{axis}Labels")


def _of_color_legend(bar: Any) -> Iterator[Lettering]:
    (title,) = _values(bar, "Title")
    if true_name(title) != title:
        assign(bar, Title=true_name(title))
    yield bar, "Title", _values(bar, "Title") + _values(bar, "ComponentTitle")
    yield bar, "Label", _values(bar.GetProperty("LookupTable").GetProxy(0), "Annotations")


def _set_font(proxy: Any, prefix: str, texts: list[str]) -> None:
    family, file, letters = f"{prefix}FontFamily", f"{prefix}FontFile", "".join(texts)
    if not proxy.GetProperty(file):
        return
    (kind,) = _values(proxy, family)
    missing = missing_from(_values(proxy, file)[0] if kind in _FROM_FILE else BUILT_IN, letters)
    if missing:
        best = best_font(frozenset(letters))
        if len(fewer := missing_from(best, letters)) < len(missing):
            assign(proxy, **{file: best, family: _FROM_FILE[isinstance(kind, int)]})
            missing = fewer
    if blank := [text for text in texts if not missing.isdisjoint(text)]:
        _warn_once(
            f"Letters of {_listed(blank)} are left blank, because no one font on this computer has "
            "all the letters of that legend or title. Install one, such as Noto Sans for the "
            "script (for Chinese, Japanese and Korean on Debian and Ubuntu, fonts-noto-cjk), and "
            "restart ParaView; or rename with Merge Categories. The data are not affected."
        )
    if backward := [text for text in texts if any(map(_runs_leftward, text))]:
        _warn_once(
            f"ParaView writes only from left to right, so it shows {_listed(backward)} reversed. "
            "Rename with Merge Categories. Tables, files and reports are not affected."
        )


def _runs_leftward(character: str) -> bool:
    return unicodedata.bidirectional(character) in ("R", "AL")


def _listed(texts: list[str]) -> str:
    more = f" and {len(texts) - _MOST_NAMED:,} more" if len(texts) > _MOST_NAMED else ""
    return ", ".join(f"'{text}'" for text in texts[:_MOST_NAMED]) + more


@functools.cache
def _warn_once(message: str) -> None:
    show_warning("Gossan", message)


def _values(proxy: Any, name: str) -> list[Any]:
    """Return a property's values, or none if there is no such proxy or property."""
    found = elements(proxy, name) if proxy and proxy.GetProperty(name) else []
    return [each.decode(errors="replace") if isinstance(each, bytes) else each for each in found]


def _pairs(proxy: Any, name: str) -> Iterator[tuple[str, str]]:
    values = _values(proxy, name)
    return zip(values[::2], values[1::2])
