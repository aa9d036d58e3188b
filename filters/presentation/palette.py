"""Colours for categories and chart series."""

from __future__ import annotations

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

Color = tuple[float, ...]


def category_color(index: int) -> Color:
    """Return the colour of a category, as red, green and blue from 0 to 1."""
    lap, base = divmod(index, len(_HEX))
    toward, share = _LAPS[lap % len(_LAPS)]
    return tuple((1 - share) * part / 255 + share * toward for part in bytes.fromhex(_HEX[base]))


def series_color(index: int) -> Color:
    """Return the colour of a chart's series; thin lines need the dark ones."""
    return category_color(_DARK_FIRST[index % len(_DARK_FIRST)])
