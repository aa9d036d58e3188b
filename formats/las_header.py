"""The header of a LAS well log, parsed by lasio: its curves, and where its depths start."""

from __future__ import annotations

import io
import logging
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from logging.handlers import BufferingHandler

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import METRES_IN, symbol_of
from gossan.formats.numerals import read_numeral

USUAL_NULL = -999.25
_CODES = (USUAL_NULL, -999.0, -9999.0, -9999.25, -99999.0)
_DECORATION = re.compile(r"^([^\w~\n]*|\s*MNEM\s*\.\s*UNIT.*)$", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"^\s*\w+\s*\.\S*\s+-?(\d+,(\d\d?|\d{4,})|0,\d+)\s*:", re.MULTILINE)
_PLACE = (
    ("X", "XCOORD", "X_COORD", "XWELL", "EAST", "EASTING"),
    ("Y", "YCOORD", "Y_COORD", "YWELL", "NORTH", "NORTHING"),
)
# What a depth reference may be called, and the items that give its elevation.
_REFERENCES = {
    r"r?kb|kelly.*": ("EKB", "KB"),
    r"df|rf|rt|(drill|derrick|rig|rotary).*": ("EDF", "DF", "ERT", "RT"),
    r"cf|casing.*": ("ECF",),
    r"gl|gr|gs|(ground|surface|collar).*": ("EGL", "GL"),
}
_SEA_LEVEL = r"m?sl|lat|(mean)?sea.*"
_TALLEST_RIG = 30.0  # metres
# Spellings that logging companies use. Those that `symbol_of` knows need no entry.
_UNITS = {
    "t/m³": r"g/c3|gm/cc|gr/cc",
    "kg/m³": r"k/m3",
    "us/ft": r"[uµμ]s(ec)?/?f(t|eet|oot)?|uspf",
    "us/m": r"[uµμ]s(ec)?/m",
    "gAPI": r"g?api(-?gr)?",
    "ohm.m": r"ohm[-.*·/]?m",
    "v/v": r"v/v|m3/m3|ft3/ft3|cfcf|dec",
    "in": r"in(ch|ches)?",
}


def unit_of(spelling: str) -> str:
    """Return one spelling for a curve's unit, however the log has it.

    >>> [unit_of(each) for each in ("G/C3", "US/F", "PPM", "mV")]
    ['t/m³', 'us/ft', 'ppm', 'mV']
    """
    known = (unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, spelling.lower()))
    return next(known, "") or symbol_of(spelling) or spelling


def metres_in(spelling: str) -> float | None:
    """Return the size of a unit of length, or None if it is no such unit."""
    special = {"f": METRES_IN["ft"], "1in": METRES_IN["in"] / 10}
    return special.get(spelling.lower().lstrip("0.")) or METRES_IN.get(unit_of(spelling))


@dataclass(frozen=True)
class _Item:
    name: str
    value: float
    unit: str


class Header:
    """All sections of a log but its data. `curves` has the unit of each, the depth first."""

    def __init__(self, text: str, label: str) -> None:
        import lasio

        with _complaints() as complaints:
            try:
                las = lasio.read(
                    io.StringIO(_DECORATION.sub("#", text)),
                    ignore_data=True,
                    ignore_header_errors=True,
                )
            except Exception as error:  # lasio raises many kinds for a malformed file
                cause = (str(error).strip().splitlines() or [type(error).__name__])[-1]
                raise InputError(f"{label} has a damaged header: {cause}") from None
        for complaint in complaints:
            feedback.note(f"{label}: {complaint.getMessage()}")
        if len(las.curves) < 2:
            raise InputError(f"{label} has no curves with data.")
        self._text, self._label, self._index_unit = text, label, las.curves[0].unit
        self.curves: dict[str, str] = {each.mnemonic: unit_of(each.unit) for each in las.curves}
        items = (*las.version, *las.params, *las.well)
        if not re.search(r"^\s*~W", text, re.IGNORECASE | re.MULTILINE):
            items = (*las.version, *las.params)  # lasio would make up a section, in metres
        self._items = {each.original_mnemonic: each for each in items if str(each.value).strip()}
        self._start_unit = next((each.unit for each in items if each.mnemonic == "STRT"), "")
        self.is_wrapped = self._word(["WRAP"]).startswith("y")
        null = self._numeral("NULL")
        self.null = null.value if null else np.nan

    @property
    def depth_unit(self) -> str:
        """The unit of the depths, as it is spelled."""
        return str(self._index_unit or self._start_unit)

    @property
    def well_names(self) -> list[str]:
        """The names as they are spelled: lasio would turn well 007 into the number 7."""
        side = 2 if re.search(r"^\s*VERS\s*\.\s*1\.", self._text, re.MULTILINE) else 1
        lines = (
            re.search(rf"^[ \t]*{key}\s*\.\S*(.*):(.*)$", self._text, re.MULTILINE | re.IGNORECASE)
            for key in ("WELL", "UWI")
        )
        names = (line[side].strip() for line in lines if line)
        return [name for name in names if name and not name.startswith("-999")]

    def check_range(self, depths: Floats) -> None:
        """Warn if ascending depths are not those that STRT and STOP promise."""
        if self._start_unit and metres_in(self._start_unit) != metres_in(self.depth_unit):
            feedback.warn(
                f"{self._label}: STRT is in {self._start_unit}, but ~Curve has the depth in "
                f"{self.depth_unit}, which was used."
            )
        elif (start := self._number(["STRT"])) and (stop := self._number(["STOP"])):
            low, high = sorted([start.value, stop.value])
            slack = max(1.5 * np.diff(depths).max(initial=0), 0.01)
            if low < high and (depths[0] > low + slack or depths[-1] < high - slack):
                feedback.warn(
                    f"{self._label} should run from {low:g} to {high:g}, but has rows only from "
                    f"{depths[0]:g} to {depths[-1]:g}. It may be cut short."
                )

    def collar(self, unit: str) -> tuple[Floats, list[str]]:
        """Return where depth is zero, with NaN for what is not given; and what was assumed."""
        doubts: list[str] = []
        x, y = (self._coordinate(self._number(names), unit, doubts) for names in _PLACE)
        return np.array([x, y, self._elevation(METRES_IN[unit], doubts) / METRES_IN[unit]]), doubts

    def _coordinate(self, item: _Item | None, unit: str, doubts: list[str]) -> float:
        if not item:
            return np.nan
        if unit_of(item.unit) == "°":
            doubts.append(f"{item.name} is in degrees, and was not used. Project it, as to UTM.")
            return np.nan
        if not (metres := metres_in(item.unit)):
            if item.unit or metres_in(self.depth_unit) != METRES_IN[unit]:
                doubts.append(f"{item.name} states no unit of length, and was taken as {unit}.")
            return item.value
        if metres != METRES_IN[unit]:
            doubts.append(f"{item.name} was converted from {item.unit} to {unit}. See Length Unit.")
        return item.value * (metres / METRES_IN[unit])

    def _elevation(self, unstated: float, doubts: list[str]) -> float:
        """Return, in metres, the elevation of what LMF or DREF says the log is measured from."""

        def height(names: Sequence[str]) -> float:
            item = self._number(names)
            if not item:
                return np.nan
            return item.value * (metres_in(item.unit) or metres_in(self.depth_unit) or unstated)

        kelly, floor, _, ground = _REFERENCES.values()
        names = ("EREF", *kelly, *floor, "APD", "ELEV", *ground, "EPD", "ECF")
        heights = {name: height([name]) for name in names}
        # A zero only fills a form's field if a rig would stand below ground, or far from the rest.
        others = np.nan_to_num([each for name, each in heights.items() if name != "APD"])
        for name in names:
            could_be_sea_level = name in (*ground, "EPD") and np.abs(others).max() < _TALLEST_RIG
            if heights[name] == 0 and name != "APD" and others.any() and not could_be_sea_level:
                heights[name] = np.nan

        def first(names: Sequence[str]) -> float:
            return next((heights[name] for name in names if not np.isnan(heights[name])), np.nan)

        datum = self._word(["PDAT"])
        above_datum = heights["APD"]
        heights["APD"] += (
            0 if re.fullmatch(_SEA_LEVEL, datum) else first([*_items_for(datum), "EPD"])
        )
        reference = self._word(["LMF", "DREF"])
        own = [name for name in _items_for(reference) if heights[name] != above_datum]
        if re.fullmatch(_SEA_LEVEL, reference):
            return 0.0
        elevation = first(["EREF", *own, "APD", *_items_for(reference)])
        if reference and not np.isnan(elevation):
            return elevation
        used = next((name for name in names if not np.isnan(heights[name])), "")
        if reference and used:
            doubts.append(
                f"depths are measured from '{reference.upper()}', whose elevation is not given, "
                f"so {used} was used. See Collar File."
            )
        return first(names)

    def _word(self, names: Sequence[str]) -> str:
        values = (str(self._items[name].value) for name in names if name in self._items)
        return next(filter(None, (re.sub(r"[^a-z]", "", each.lower()) for each in values)), "")

    def _numeral(self, name: str) -> _Item | None:
        item = self._items.get(name)
        # lasio would take the comma of 1,250 for a decimal mark.
        pattern = rf"^[ \t]*{name}\s*\.\S*\s+(-?[1-9]\d{{0,2}},\d{{3}})\s*:"
        grouped = re.search(pattern, self._text, re.MULTILINE | re.IGNORECASE)
        if item is None or not (numeral := read_numeral(str(item.value))):
            return None
        value = next(iter(numeral.values.values()))
        if grouped and not _DECIMAL_COMMA.search(self._text):
            value = float(grouped[1].replace(",", ""))
            feedback.warn(f"{self._label}: {name} is {grouped[1]}, which was read as {value:g}.")
        return _Item(name, value, item.unit or numeral.unit)

    def _number(self, names: Sequence[str]) -> _Item | None:
        """Return the first of these items that is a number, and no null."""
        items = filter(None, map(self._numeral, names))
        nulls = (*_CODES, self.null or np.nan)  # a place may well be at zero
        return next((each for each in items if each.value not in nulls), None)


def _items_for(reference: str) -> tuple[str, ...]:
    return next((each for key, each in _REFERENCES.items() if re.fullmatch(key, reference)), ())


@contextmanager
def _complaints() -> Iterator[list[logging.LogRecord]]:
    """Collect lasio's warnings, which ParaView would show as errors."""
    logger, handler = logging.getLogger("lasio"), BufferingHandler(sys.maxsize)
    handler.setLevel(logging.WARNING)
    propagates, logger.propagate = logger.propagate, False
    logger.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logger.removeHandler(handler)
        logger.propagate = propagates
