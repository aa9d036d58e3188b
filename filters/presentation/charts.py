"""Chart views that draw a table as its filter meant it to be drawn."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from gossan.filters.core.attachments.note_names import CHART_NOTE, LABELS_NOTE
from gossan.filters.core.datasets.stored_names import stored_name, true_name
from gossan.filters.presentation.palette import series_color
from gossan.filters.presentation.proxies import assign, elements, note_of

_NO_LINE, _SOLID_LINE = "0", "1"
_NO_MARKER, _CIRCLE = "0", "4"
_LEFT_AXIS, _RIGHT_AXIS = "0", "1"


class ChartDisplay:
    """Keeps one display, and its view, in step with the chart of the table that it shows.

    A setting is written only when the chart's design changes it, so the user's own edits stay.
    """

    def __init__(self, display: Any, restored: bool) -> None:
        self._series: dict[str, Any] | None = None if restored else {}
        self._axes: dict[str, Any] | None = None if restored else {}
        if not restored:
            self.refresh(display)

    def refresh(self, display: Any, _: str = "") -> None:
        """Apply whatever has changed in the design. A restored chart stays as it was saved."""
        source = display.GetProperty("Input")
        if not (table := source.GetNumberOfProxies() and source.GetProxy(0)):
            return
        port = source.GetOutputPortForConnection(0)
        if not (chart := note_of(table, port, CHART_NOTE)):
            return
        labels = note_of(table, port, LABELS_NOTE)
        rows = table.GetDataInformation(port).GetRowDataInformation()
        columns = [rows.GetArrayInformation(k).GetName() for k in range(rows.GetNumberOfArrays())]
        series = _series_settings(chart, labels, columns)
        if self._series is not None and series != self._series:
            assign(display, **series)
        self._series = series
        consumers = map(display.GetConsumerProxy, range(display.GetNumberOfConsumers()))
        for view in (each for each in consumers if each and each.GetProperty("ChartTitle")):
            axes = _axis_settings(chart, labels)
            if legend := view.GetProperty("LegendLocation"):
                places = legend.FindDomain("vtkSMEnumerationDomain")
                axes["LegendLocation"] = places.GetEntryValueForText(chart["legend"])
            if self._axes is not None:
                changed = (name for name in axes if axes[name] != self._axes.get(name))
                assign(view, **{name: axes[name] for name in changed if self._is_free(view, name)})
            self._axes = axes

    def _is_free(self, view: Any, name: str) -> bool:
        """Whether a setting is not a title that the user has written."""
        own = (self._axes or {}).get(name, "")
        return not name.endswith("Title") or elements(view, name) in ([""], [own])


def _series_settings(
    chart: dict[str, Any], labels: list[str] | None, columns: list[str]
) -> dict[str, Any]:
    series, markers, right = (
        list(map(stored_name, chart[part])) for part in ("series", "markers", "right_axis")
    )
    lines = [*series, *(name for name in right if name not in series + markers)]

    def styled(chosen: list[str], style: str, otherwise: str) -> list[str]:
        return [text for name in columns for text in (name, style if name in chosen else otherwise)]

    # The nth series of markers takes the colour of the nth line, as a model and its points do.
    order = {name: k for group in (markers, lines) for k, name in enumerate(group)}
    # Every column needs a colour, or the panel deals the given ones out afresh.
    colors = {name: series_color(order.get(name, len(lines) + k)) for k, name in enumerate(columns)}
    return {
        "UseIndexForXAxis": int(labels is not None),
        "XArrayName": stored_name(chart["x"]),
        "SeriesLabel": [text for name in columns for text in (name, true_name(name))],
        "SeriesOpacity": styled(columns, "1", "1"),  # or after a text column, the panel sets -1
        "SeriesVisibility": styled(lines + markers, "1", "0"),
        "SeriesLineStyle": styled([n for n in markers if n not in lines], _NO_LINE, _SOLID_LINE),
        "SeriesMarkerStyle": styled(markers, _CIRCLE, _NO_MARKER),
        "SeriesMarkerSize": styled(markers, "7", "4"),
        "SeriesPlotCorner": styled(right, _RIGHT_AXIS, _LEFT_AXIS),
        "SeriesColor": [str(part) for name in sorted(colors) for part in (name, *colors[name])],
    }


def _axis_settings(chart: dict[str, Any], labels: list[str] | None) -> dict[str, Any]:
    settings = {
        "ChartTitle": chart["title"],
        "BottomAxisTitle": chart["x_title"] or ("" if labels else chart["x"]),
        "LeftAxisTitle": chart["y_title"],
        "RightAxisTitle": chart["right_title"],
    }
    for axis, ticks in (("Bottom", chart.get("x_ticks")), ("Left", chart.get("y_ticks"))):
        settings.update(
            dict.fromkeys(
                (f"{axis}AxisUseCustomLabels", f"{axis}AxisUseCustomRange"), int(bool(ticks))
            )
        )
        if ticks:
            settings[f"{axis}AxisLabels"] = _labelled(ticks)
            settings[f"{axis}AxisRangeMinimum"] = ticks[0][0]
            settings[f"{axis}AxisRangeMaximum"] = ticks[-1][0]
    if labels:
        settings.update(
            BottomAxisUseCustomLabels=1,
            BottomAxisLabels=_labelled(enumerate(labels)),
            BottomAxisUseCustomRange=1,
            BottomAxisRangeMinimum=-0.6,
            BottomAxisRangeMaximum=len(labels) - 0.4,
        )
    return settings


def _labelled(ticks: Iterable[tuple[float, str]]) -> list[str]:
    """Return an axis's labels. In place of an empty one, ParaView would write its position."""
    return [text for place, label in ticks for text in (str(place), label or " ")]
