"""Colours for categories, grades and chart series."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

# Paul Tol's muted and light schemes, which colour-blind readers can tell apart.
_HEX = (
    "DDCC77",
    "88CCEE",
    "CC6677",
    "332288",
    "44AA99",
    "882255",
    "999933",
    "117733",
    "AA4499",
    "EE8866",
    "77AADD",
    "BBCC33",
)
_DARK_FIRST = (3, 2, 7, 9, 10, 5, 6, 4, 8, 0, 1, 11)
# Further categories take the same hues blended with black or white, by these shares.
_LAPS = ((0, 0.0), (0, 0.45), (1, 0.55), (0, 0.7), (1, 0.8), (0, 0.22))
_GREYS = (0.1, 0.5, 0.3, 0.7)  # for what is drawn beside rocks, and is none
# Grades on a section: pale enough throughout for black lines and letters.
_RAMP = ("DCE9F5", "9CD3E0", "A8DB9A", "F7E26B", "F6A04D", "E0503C")

Color = tuple[float, ...]


def category_color(index: int) -> Color:
    """Return the colour of a category, as red, green and blue from 0 to 1."""
    lap, base = divmod(index, len(_HEX))
    toward, share = _LAPS[lap % len(_LAPS)]
    return tuple((1 - share) * part / 255 + share * toward for part in bytes.fromhex(_HEX[base]))


def series_color(index: int) -> Color:
    """Return the colour of a chart's series; thin lines need the dark ones."""
    return category_color(_DARK_FIRST[index % len(_DARK_FIRST)])


def chosen_colors(chart: Mapping[str, Any]) -> dict[str, Color]:
    """Return the colours of those columns of a `Chart` that do not just take the next one."""
    rocks, hues = (chart.get(part, {}) for part in ("rocks", "hues"))
    others = [name for name in (*chart["series"], *chart["markers"]) if rocks and name not in rocks]
    return {
        **{name: (_GREYS[k % len(_GREYS)],) * 3 for k, name in enumerate(others)},
        **{name: series_color(hue) for name, hue in hues.items()},
        **{name: category_color(label) for name, label in rocks.items()},
    }


def grade_color(share: float) -> Color:
    """Return the colour at a share, from 0 to 1, of the range of grades."""
    place = share * (len(_RAMP) - 1)
    step = min(int(place), len(_RAMP) - 2)
    pairs = zip(*map(bytes.fromhex, _RAMP[step : step + 2]))
    return tuple((low + (place - step) * (high - low)) / 255 for low, high in pairs)


def in_hex(color: Color) -> str:
    """Return a colour as web pages write it."""
    return "#" + bytes(round(255 * channel) for channel in color).hex()
