"""Chart views that draw a table as its filter meant it to be drawn."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from gossan.filters.core.attachments.note_names import CHART_NOTE, LABELS_NOTE
from gossan.filters.core.datasets.stored_names import stored_name, true_name
from gossan.filters.presentation.legends import colors_in_use
from gossan.filters.presentation.palette import Color, chosen_colors, series_color
from gossan.filters.presentation.proxies import (
    assign,
    elements,
    input_of,
    note_of,
    shown_in,
    views_of,
)

_NO_LINE, _SOLID_LINE, _DOTTED_LINE = "0", "1", "3"
_NO_MARKER, _CIRCLE = "0", "4"
_LEFT_AXIS, _RIGHT_AXIS = "0", "1"
_TITLES = "gossan_titles"  # on a view: all that charts have proposed, and so are not the user's
_LETTERS_ACROSS, _MOST_ROWS = 50, 4  # of the names under bars


class ChartDisplay:
    """Keeps one display, and its view, in step with the chart of the table that it shows.

    A setting is written only when the chart's design changes it, so the user's own edits stay.
    """

    def __init__(self, display: Any, restored: bool) -> None:
        self._series: dict[str, Any] | None = None if restored else {}
        self._axes: dict[str, Any] | None = None if restored else {}
        self._saved = set(elements(display, "SeriesVisibility")[::2])
        self._drawn: dict[str, Any] = {}
        self._is_shown = restored and bool(elements(display, "Visibility")[0])
        if not restored:
            self.refresh(display)

    def refresh(self, display: Any, _: str = "") -> None:
        """Apply whatever has changed in the design. A restored chart stays as it was saved."""
        table, port = input_of(display)
        if not (table and (chart := note_of(table, port, CHART_NOTE))):
            return
        labels = note_of(table, port, LABELS_NOTE)
        columns = _in_panels_order(display, table.GetDataInformation(port).GetRowDataInformation())
        series = _series_settings(chart, labels, columns)
        if self._series is None and not self._saved >= set(map(stored_name, chart["right_axis"])):
            self._series, self._axes = {}, {}  # the state is of a version that drew fewer
        if self._series is not None and series != self._series:
            in_use = colors_in_use(display.GetSessionProxyManager(), chart.get("rocks", {}))
            assign(display, **_series_settings(chart, labels, columns, in_use))
        self._series = series
        self._is_shown &= (is_visible := bool(elements(display, "Visibility")[0]))
        for view in views_of(display) if is_visible else ():
            axes = _axis_settings(chart, labels)
            if legend := view.GetProperty("LegendLocation"):
                places = legend.FindDomain("vtkSMEnumerationDomain")
                axes["LegendLocation"] = places.GetEntryValueForText(chart["legend"])
            if not self._is_shown:
                self._is_shown, self._axes = True, {}
                _hide_other_charts(view, chart)
            self._set_axes(view, axes)

    def restore_ranges(self, view: Any) -> None:
        """Give axes that have ticks their ranges back, after ParaView has reset the view."""
        axes = self._axes or {}
        if axes != self._drawn:  # a view reads its labels only as it updates
            self._drawn = axes
            view.MarkDirty(view)
        for axis in ("Bottom", "Left", "Right"):
            flag = f"{axis}AxisUseCustomRange"
            if axes.get(flag) and view.GetProperty(flag) and not elements(view, flag)[0]:
                ends = (f"{axis}AxisRange{end}" for end in ("Minimum", "Maximum"))
                assign(view, **{name: axes[name] for name in (*ends, flag)})

    def _set_axes(self, view: Any, axes: dict[str, Any]) -> None:
        titles = {name: axes[name] for name in axes if name.endswith("Title")}
        ours = {"", *getattr(view, _TITLES, ()), *titles.values()}
        setattr(view, _TITLES, ours)
        if self._axes is not None:
            typed = [n for n in titles if view.GetProperty(n) and elements(view, n)[0] not in ours]
            changed = (name for name in axes if axes[name] != self._axes.get(name))
            assign(view, **{name: axes[name] for name in changed if name not in typed})
        self._axes = axes


def _in_panels_order(display: Any, rows: Any) -> list[str]:
    """Return a table's columns as the panel lists them, which differs between versions."""
    series = display.GetProperty("SeriesVisibility").FindDomain("vtkSMChartSeriesSelectionDomain")
    places = {series.GetString(k): k for k in range(series.GetNumberOfStrings())}
    columns = [rows.GetArrayInformation(k).GetName() for k in range(rows.GetNumberOfArrays())]
    return sorted(columns, key=lambda name: places.get(name, len(places)))


def _hide_other_charts(view: Any, chart: dict[str, Any]) -> None:
    """Make room for a chart. One with the same axes stays, for comparison."""
    for display in shown_in(view):
        table, port = input_of(display)
        other = table and note_of(table, port, CHART_NOTE)
        if other and any(other[part] != chart[part] for part in ("x_title", "y_title")):
            assign(display, Visibility=0)


def _series_settings(
    chart: dict[str, Any],
    labels: list[str] | None,
    columns: list[str],
    in_use: Mapping[str, Color] | None = None,
) -> dict[str, Any]:
    series, markers, right, dotted, thick = (
        list(map(stored_name, chart.get(part, ())))
        for part in ("series", "markers", "right_axis", "dotted", "thick")
    )
    lines = [*series, *(name for name in right if name not in series + markers)]

    def styled(chosen: list[str], style: str, otherwise: str) -> list[str]:
        return [text for name in columns for text in (name, style if name in chosen else otherwise)]

    # The nth series of markers takes the colour of the nth line, as a model and its points do.
    order = {name: k for group in (markers, lines) for k, name in enumerate(group)}
    # Every column needs a colour, in the panel's order, or the panel deals them out afresh.
    colors = {name: series_color(order.get(name, len(lines) + k)) for k, name in enumerate(columns)}
    for name, color in {**chosen_colors(chart), **(in_use or {})}.items():
        colors[stored_name(name)] = color
    styles = {name: _NO_LINE for name in markers if name not in lines}
    styles.update(dict.fromkeys(dotted, _DOTTED_LINE))
    return {
        "UseIndexForXAxis": int(labels is not None),
        "XArrayName": stored_name(chart["x"]),
        "SeriesLabel": [t for n in columns for t in (n, "" if n in dotted else true_name(n))],
        "SeriesOpacity": styled(columns, "1", "1"),  # or after a text column, the panel sets -1
        "SeriesVisibility": styled(lines + markers, "1", "0"),
        "SeriesLineStyle": [t for name in columns for t in (name, styles.get(name, _SOLID_LINE))],
        "SeriesLineThickness": styled(thick, "24", "2"),
        "SeriesMarkerStyle": styled(markers, _CIRCLE, _NO_MARKER),
        "SeriesMarkerSize": styled(markers, "7", "4"),
        "SeriesPlotCorner": styled(right, _RIGHT_AXIS, _LEFT_AXIS),
        "SeriesColor": [str(part) for name in columns for part in (name, *colors[name])],
    }


def _axis_settings(chart: dict[str, Any], labels: list[str] | None) -> dict[str, Any]:
    settings = {
        "ChartTitle": chart["title"],
        "BottomAxisTitle": chart["x_title"] or ("" if labels else chart["x"]),
        "LeftAxisTitle": chart["y_title"],
        "RightAxisTitle": chart["right_title"],
    }
    for axis, part in (("Bottom", "x_ticks"), ("Left", "y_ticks"), ("Right", "right_ticks")):
        ticks = chart.get(part)
        settings.update(
            dict.fromkeys(
                (f"{axis}AxisUseCustomLabels", f"{axis}AxisUseCustomRange"), int(bool(ticks))
            )
        )
        if ticks and axis == "Bottom":
            ticks = list(zip((place for place, _ in ticks), _staggered([t for _, t in ticks])))
        if ticks:
            settings[f"{axis}AxisLabels"] = _labelled(ticks)
            settings[f"{axis}AxisRangeMinimum"] = ticks[0][0]
            settings[f"{axis}AxisRangeMaximum"] = ticks[-1][0]
    if labels:
        settings.update(
            BottomAxisUseCustomLabels=1,
            BottomAxisLabels=_labelled(enumerate(_staggered(labels))),
            BottomAxisUseCustomRange=1,
            BottomAxisRangeMinimum=-0.6,
            BottomAxisRangeMaximum=len(labels) - 0.4,
        )
    return settings


def _staggered(labels: list[str]) -> list[str]:
    """Return labels on as many lines as keep them apart, since ParaView cannot turn them."""
    if any("\n" in label for label in labels):
        return labels
    written = [label for label in labels if label]
    widths = [(len(one) + len(other)) / 2 + 1 for one, other in zip(written, written[1:])]
    needed = len(written) * max(widths, default=0) / _LETTERS_ACROSS
    rows = min(max(int(needed + 0.5), 1), _MOST_ROWS)
    return [label and " \n" * (k % rows) + label for k, label in enumerate(labels)]


def _labelled(ticks: Iterable[tuple[float, str]]) -> list[str]:
    """Return an axis's labels. In place of an empty one, ParaView would write its position."""
    return [text for place, label in ticks for text in (str(place), label or " ")]
