"""Well logs in the Log ASCII Standard, read by lasio and placed along their holes."""

from __future__ import annotations

import io
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories, Column
from gossan.algorithms.drillholes.desurvey import HolePath
from gossan.algorithms.drillholes.problems import report
from gossan.algorithms.errors import InputError
from gossan.formats.collars import Collars
from gossan.formats.conventions import USUAL, Conventions
from gossan.formats.files import decode, read_bytes
from gossan.formats.missing import without_codes
from gossan.formats.numerals import read_numeral
from gossan.formats.points import Points
from gossan.formats.table import FileTable

METRES_IN = {"Metres": 1.0, "Feet": 0.3048}
_UNITS = {"m": 1.0, "meter": 1.0, "metre": 1.0, "f": 0.3048, "ft": 0.3048, "feet": 0.3048}
_UNITS.update({"foot": 0.3048, "cm": 0.01, "mm": 0.001, "in": 0.0254, "1in": 0.00254})
_PLACE = (("X", "XCOORD", "XWELL", "EAST"), ("Y", "YCOORD", "YWELL", "NORTH"))
_REFERENCE = ("EREF", "EKB", "KB", "EDF", "ELEV", "EGL", "GL")


@dataclass(frozen=True, eq=False)
class WellLog:
    """Curves at ascending depths. `collar` has NaN for what the header does not give."""

    label: str
    names: tuple[str, ...]  # what the well may be called, likeliest first
    collar: Floats
    depths: Floats
    curves: dict[str, Floats]
    units: dict[str, str]


@dataclass(frozen=True, eq=False)
class PlacedLogs(Points):
    """Logs as points, and the collars of all holes, logged or not."""

    collars: Floats


def is_las(text: str) -> bool:
    """Whether text starts as a well log does."""
    return bool(re.search(r"^\s*~[VW]", text[:20_000], re.IGNORECASE | re.MULTILINE))


def read_log(path: str | Path, unit: str = "Metres", conventions: Conventions = USUAL) -> WellLog:
    """Read a log, with its depths in `unit` and NaN for its own null and the usual ones."""
    content, label = read_bytes(path), Path(path).name
    if content.startswith(b"LASF"):
        raise InputError(f"{label} is a lidar survey, not a well log. Use ParaView's LAS Reader.")
    text = decode(content, label, conventions.encoding)
    las = _parsed(text, label)
    header = {item.mnemonic: item for item in (*las.params, *las.well)}
    null = _stated(header, ("NULL",))[0]
    curves, units = {}, {}
    for index, curve in enumerate(las.curves):
        place = f"{label}, curve {curve.mnemonic}"
        values = _numbers(curve.data, place)
        codes = conventions.missing_values if index else (-999.25,)
        curves[curve.mnemonic] = without_codes(
            np.where(values == null, np.nan, values), codes, place
        )
        units[curve.mnemonic] = curve.unit
    index, *others = curves
    depth_unit = units.pop(index) or _stated(header, ("STRT",))[1]
    depths = curves[index] * _scale(depth_unit, unit, f"{label}: the depth {index}")
    order = np.argsort(depths, kind="stable")[: np.isfinite(depths).sum()]
    if not len(order):
        raise InputError(f"{label} has no rows with a depth.")
    elevation, its_unit = _stated(header, _REFERENCE)
    elevation *= _UNITS.get(_unit_key(its_unit or depth_unit), METRES_IN[unit]) / METRES_IN[unit]
    collar = np.array([*(_stated(header, names)[0] for names in _PLACE), elevation])
    names = (*_well_names(text[:50_000]), Path(path).stem)
    curves = {name: curves[name][order] for name in others}
    return WellLog(
        label, names, np.where(collar == null, np.nan, collar), depths[order], curves, units
    )


def placed(
    logs: Sequence[WellLog], collars: Collars | None = None, survey: FileTable | None = None
) -> PlacedLogs:
    """Return the logs as points with `hole` and `depth`, placed by collars or by headers."""
    holes = _by_collars(logs, collars, survey) if collars else _by_headers(logs)
    logs = [log for log in logs if log in holes]
    columns: dict[str, Column] = {}
    for name in dict.fromkeys(name for log in logs for name in log.curves):
        units = {log.units[name].lower(): log.label for log in logs if log.units.get(name)}
        if len(units) > 1:
            found = " and ".join(f"{unit} in {label}" for unit, label in units.items())
            feedback.warn(f"{name} has different units, and was not converted: {found}.")
        columns[name] = np.concatenate([log.curves.get(name, log.depths * np.nan) for log in logs])
    wells = Categories.of([holes[log][0] for log in logs])
    columns["hole"] = wells.relabelled(np.repeat(wells.labels, [len(log.depths) for log in logs]))
    columns["depth"] = np.concatenate([log.depths for log in logs])
    points = np.concatenate([holes[log][1].at(log.depths) for log in logs])
    heads = collars.points if collars else np.unique([holes[log][1].collar for log in logs], axis=0)
    return PlacedLogs(points, columns, heads)


def _by_collars(
    logs: Sequence[WellLog], collars: Collars, survey: FileTable | None
) -> dict[WellLog, tuple[str, HolePath]]:
    paths, holes = collars.paths(survey), {}
    for log in logs:
        label = next((each for each in map(collars.label_of, log.names) if each != MISSING), None)
        if label is not None:
            holes[log] = collars.names[label], paths[label]
    if lost := [log for log in logs if log not in holes]:
        problem = (
            f"{collars.table.label} has no collar for {', '.join(log.label for log in lost)}. "
            f"Name each hole as its log's WELL, UWI or file does, such as '{lost[0].names[0]}'."
        )
        if not holes:
            raise InputError(problem)
        feedback.warn(f"{problem} Those logs were left out.")
    logged = {name for name, _ in holes.values()}
    report([each for each in collars.problems if each.hole in logged], listed=False)
    return holes


def _by_headers(logs: Sequence[WellLog]) -> dict[WellLog, tuple[str, HolePath]]:
    for log in logs:
        if np.isnan(log.collar).any():
            absent = " or ".join(axis for axis, each in zip("xyz", log.collar) if np.isnan(each))
            if len({each.names[0] for each in logs}) > 1:
                raise InputError(f"{log.label} does not give its {absent}. Choose a Collar File.")
            feedback.warn(
                f"{log.label} does not give its {absent}, so 0 was used. See Collar File."
            )
    feedback.note("Without a collar table, the holes were taken as vertical.")
    return {log: (log.names[0], HolePath.vertical(np.nan_to_num(log.collar))) for log in logs}


def _parsed(text: str, label: str) -> Any:
    import lasio

    if not is_las(text) or not re.search(r"^\s*~(A|Log_Data)", text, re.IGNORECASE | re.MULTILINE):
        raise InputError(
            f"{label} is not a LAS well log: it lacks a ~Version or an ~ASCII section."
        )
    with _complaints() as complaints:
        try:
            las = lasio.read(io.StringIO(text), null_policy="none", engine="normal")
        except Exception as error:  # lasio raises many kinds for a malformed file
            cause = (str(error).strip().splitlines() or [type(error).__name__])[-1]
            raise InputError(f"{label} is damaged or cut short: {cause}") from None
    if len(las.curves) < 2 or not len(las.curves[0].data):
        raise InputError(f"{label} has no curves with data.")
    for complaint in complaints:
        if "no data in" in complaint:
            raise InputError(f"{label} names more curves than its rows have values. Mend ~Curve.")
        feedback.note(f"{label}: {complaint}")
    return las


@contextmanager
def _complaints() -> Iterator[list[str]]:
    """Collect lasio's warnings, which ParaView would show as errors."""
    heard: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            heard.append(record.getMessage())

    logger, handler = logging.getLogger("lasio"), Collector(logging.WARNING)
    propagates, logger.propagate = logger.propagate, False
    logger.addHandler(handler)
    try:
        yield heard
    finally:
        logger.removeHandler(handler)
        logger.propagate = propagates


def _well_names(text: str) -> list[str]:
    """Return the names as they are spelled: lasio would turn well 007 into the number 7."""
    side = 2 if re.search(r"^\s*VERS\s*\.\s*1\.", text, re.MULTILINE) else 1
    lines = (
        re.search(rf"^ *{key}\s*\.\S*(.*):(.*)$", text, re.MULTILINE | re.IGNORECASE)
        for key in ("WELL", "UWI")
    )
    names = (line[side].strip() for line in lines if line)
    return [name for name in names if name and not name.startswith("-999")]


def _stated(header: dict[str, Any], names: Sequence[str]) -> tuple[float, str]:
    """Return the value and unit of the first of these header items that is a number."""
    for item in (header[name] for name in names if name in header):
        if (numeral := read_numeral(str(item.value))) and (
            (value := next(iter(numeral.values.values()))) != -999.25 or item.mnemonic == "NULL"
        ):
            return value, item.unit
    return np.nan, ""


def _numbers(data: Any, place: str) -> Floats:
    if data.dtype.kind in "fi":
        return np.array(data, dtype=np.float64)
    numerals = [read_numeral(str(cell)) for cell in data]
    feedback.warn(f"{place}: {numerals.count(None):,} values are not numbers, and are missing.")
    return np.array([next(iter(each.values.values())) if each else np.nan for each in numerals])


def _unit_key(unit: str) -> str:
    return re.sub(r"^[0.]+|(?<=met..)s$", "", unit.lower())


def _scale(stated: str, wanted: str, what: str) -> float:
    if not stated:
        feedback.warn(f"{what} has no unit, and was taken to be in {wanted.lower()}.")
        return 1.0
    if _unit_key(stated) not in _UNITS:
        raise InputError(f"{what} is in '{stated}', which is no length. Index the log by depth.")
    if (scale := _UNITS[_unit_key(stated)] / METRES_IN[wanted]) != 1:
        feedback.warn(f"{what} was converted from {stated} to {wanted.lower()}. See Length Unit.")
    return scale
