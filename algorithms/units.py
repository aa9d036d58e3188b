"""Units of measure. A unit is its symbol, such as "ppm" or "ft", and "" where none is stated."""

from __future__ import annotations

import re

import numpy as np

from gossan.algorithms.arrays import Floats

METRES_PER_FOOT = 0.3048
GRAMS_PER_TROY_OUNCE = 31.1034768
TONNES_PER_SHORT_TON = 0.90718474

LENGTH_UNITS = {"Metres": "m", "Feet": "ft"}  # of coordinates, by their names in a panel
METRES_IN = {"m": 1.0, "ft": METRES_PER_FOOT, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "in": 0.0254}
MASS_FRACTION_IN = {
    "%": 1e-2,
    "g/t": 1e-6,
    "ppm": 1e-6,
    "fraction": 1.0,
    "ppb": 1e-9,
    "kg/t": 1e-3,
    "oz/st": GRAMS_PER_TROY_OUNCE * 1e-6 / TONNES_PER_SHORT_TON,
    "lb/st": 1 / 2000,
}
TONNES_PER_CUBIC_METRE_IN = {
    "t/m³": 1.0,
    "kg/m³": 1e-3,
    "lb/ft³": TONNES_PER_SHORT_TON / 2000 / METRES_PER_FOOT**3,
    "st/ft³": TONNES_PER_SHORT_TON / METRES_PER_FOOT**3,
}
TONNAGE_FACTORS = {"ft³/st": "st/ft³", "m³/t": "t/m³"}  # and the densities that are their inverses
DENSITY_UNITS = (*TONNES_PER_CUBIC_METRE_IN, *TONNAGE_FACTORS)
ASSAY_UNITS = (*MASS_FRACTION_IN, *TONNES_PER_CUBIC_METRE_IN)  # of grades and densities
CUBIC_METRES_IN = {"m³": 1.0, "ft³": METRES_PER_FOOT**3, "yd³": (3 * METRES_PER_FOOT) ** 3}

_SPELLINGS = {
    "%": r"(wt|w|mass)?(%|pct|pc|perc|percent|percentage)",
    "g/t": r"(g|gr|gms?|grams?)(/|p|per)?t(onne)?|\u0433/?\u0442",
    "ppm": r"ppm|partspermillion|mg/?kg1?|[uµμ]g/?g",
    "ppb": r"ppb|partsperbillion|[uµμ]g/?kg|mg/t",
    "kg/t": r"kg(/|p)?t|g/kg|mg/?g|‰|permill?e?",
    "oz/st": r"(t|troy)?oz(/|p|per)?s?t(on)?|opt",
    "lb/st": r"lbs?(/|p|per)?s?t(on)?",
    "fraction": r"frac(tion)?",
    "m": r"m|met(er|re|ro)s?|m(a?m?sl|rl)|m?ahd",
    "ft": r"(ft|f(ee|oo)t)(a?m?sl|rl)?|(us|intl?)(survey)?f(ee|oo)?t|ftus|pies",
    "km": r"km",
    "cm": r"cm",
    "mm": r"mm",
    "m³": r"m[3³]|cubicmet(er|re)s?|bcm",
    "ft³": r"ft[3³]|cuft|cubicf(ee|oo)t",
    "yd³": r"yd[3³]|cuyds?|cubicyards?|bcy",
    "t/m³": r"t/?m[3³]|g/?c(c|m[3³])",
    "kg/m³": r"kg/?m[3³]",
    "lb/ft³": r"lbs?/?(ft[3³]|cuft)|pcf",
    "st/ft³": r"(st|tons?)/(ft[3³]|cuft)|t/(ft[3³]|cuft)|tpcf",
    "ft³/st": r"(ft[3³]|cuft|cf)(/|per)?(s?t|tons?)",
    "m³/t": r"m[3³](/|per)?t(onne)?",
    "°": r"°|deg(rees?)?",
}
_SYMBOLS = {symbol: re.compile(pattern) for symbol, pattern in _SPELLINGS.items()}


def symbol_of(spelling: str) -> str:
    """Return the symbol of a unit, however it is spelled; "" if it is none that Gossan knows.

    >>> [symbol_of(each) for each in ("gpt", "Wt. %", "FEET", "g/cm3", "oz/t", "oxide")]
    ['g/t', '%', 'ft', 't/m³', 'oz/st', '']
    """
    letters = re.sub(r"[\s._^()\[\]-]", "", spelling.lower())
    return next((symbol for symbol, pattern in _SYMBOLS.items() if pattern.fullmatch(letters)), "")


def in_tonnes_per_cubic_metre(values: Floats, unit: str) -> Floats:
    """Return densities or tonnage factors in t/m³, which those without a unit are taken to be."""
    if unit in TONNAGE_FACTORS:
        values, unit = 1 / np.where(values == 0, np.inf, values), TONNAGE_FACTORS[unit]
    return values * TONNES_PER_CUBIC_METRE_IN[unit or "t/m³"]


def power(unit: str, exponent: int) -> str:
    """Return the square or the cube of a unit.

    >>> power("ft", 3), power("g/t", 2), power("", 2)
    ('ft³', '(g/t)²', '')
    """
    return unit and (f"({unit})" if "/" in unit else unit) + {2: "²", 3: "³"}[exponent]


def titled(title: str, unit: str) -> str:
    """Return the title of an axis or a column with its unit, unless it ends in that already.

    >>> titled("Cu", "%"), titled("Cu (%)", "%"), titled("Cu", "")
    ('Cu (%)', 'Cu (%)', 'Cu')
    """
    return title if not unit or title.endswith((f"({unit})", f"[{unit}]")) else f"{title} ({unit})"


def in_ascii(unit: str) -> str:
    """Return a unit in letters that any program reads from a CSV file.

    >>> [in_ascii(each) for each in ("t/m³", "ft²", "(g/t)²", "%·ppm")]
    ['t/m3', 'ft2', '(g/t)^2', '%*ppm']
    """
    unit = re.sub(r"^(m|ft)²", r"\g<1>2", unit)
    return unit.replace("³", "3").replace("²", "^2").replace("·", "*")
