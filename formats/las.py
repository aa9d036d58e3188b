"""Well logs in the Log ASCII Standard, placed along their holes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories, Column
from gossan.algorithms.drillholes.desurvey import HolePath
from gossan.algorithms.drillholes.problems import report
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import LENGTH_UNITS, METRES_IN
from gossan.formats.collars import Collars
from gossan.formats.conventions import USUAL, Conventions
from gossan.formats.files import decode, read_bytes
from gossan.formats.hole_units import Measured, in_common_units
from gossan.formats.las_header import USUAL_NULL, Header, metres_in
from gossan.formats.las_rows import read_rows
from gossan.formats.missing import without_codes
from gossan.formats.points import Points

_DATA = re.compile(r"^[ \t]*~(?:A|Log_Data).*", re.IGNORECASE | re.MULTILINE)
_ELEVATION = re.compile(r"tvd_?(ss|m?sl)|ss_?tvd|elev(ation)?|rl|m?asl", re.IGNORECASE)
_SECTION = re.compile(r"\n[ \t]*~")


@dataclass(frozen=True, eq=False)
class WellLog:
    """Curves at ascending depths. `collar` has NaN for what the header does not give."""

    label: str
    names: tuple[str, ...]  # what the well may be called, likeliest first
    collar: Floats
    depths: Floats
    curves: dict[str, Floats]
    units: dict[str, str]
    length_unit: str
    doubts: tuple[str, ...]  # about `collar`, to be told only if that is used


@dataclass(frozen=True, eq=False)
class PlacedLogs(Points):
    """Logs as points, and the collars of all holes, logged or not."""

    collars: Floats


def is_las(text: str) -> bool:
    """Whether text starts as a well log does."""
    return bool(re.search(r"^\s*~[VW]", text[:20_000], re.IGNORECASE | re.MULTILINE))


def without_padding(content: bytes) -> bytes:
    """Return a log without the zero bytes that fill its last block on a tape or a disk."""
    kept = content.rstrip(b"\0")
    is_wide = b"\0" in kept[:100]  # in UTF-16, a zero may be half of the last character
    return content[: len(kept) + len(kept) % 2] if is_wide else kept


def read_log(path: str | Path, unit: str = "Metres", conventions: Conventions = USUAL) -> WellLog:
    """Read a log, with its depths in `unit` and NaN for its own null and the usual ones."""
    content, label = read_bytes(path), Path(path).name
    if content.startswith(b"LASF"):
        raise InputError(f"{label} is a lidar survey, not a well log. Use ParaView's LAS Reader.")
    header, columns = _sections(
        decode(without_padding(content), label, conventions.encoding), label
    )
    units = header.curves
    if extra := len(columns) - len(units):
        feedback.warn(
            f"{label} has {extra} more values in a row than ~Curve has names. The last were named "
            "UNKNOWN. Check that the others have the right names."
        )
        units = {**units, **{f"UNKNOWN{f':{k + 1}' * (extra > 1)}": "" for k in range(extra)}}
    curves: dict[str, Floats] = {}
    for name, values in zip(units, columns):
        codes = conventions.missing_values if curves else (USUAL_NULL,)
        values = np.where(values == header.null, np.nan, values)
        curves[name] = without_codes(values, codes, f"{label}, curve {name}")
    index, *others = curves
    if _ELEVATION.fullmatch(index):
        raise InputError(f"{label} is indexed by {index}, an elevation. Index the log by depth.")
    order = np.argsort(curves[index], kind="stable")[: np.isfinite(curves[index]).sum()]
    if not len(order):
        raise InputError(f"{label} has no rows with a depth.")
    if lost := len(curves[index]) - len(order):
        feedback.warn(f"{label}: {lost:,} rows have no depth, and were left out.")
    header.check_range(curves[index][order])
    depths = curves[index][order] * _scale(header.depth_unit, unit, f"{label}: the depth {index}")
    if np.median(depths) < 0:
        feedback.warn(f"{label}: most depths are negative, which puts them above the collar.")
    collar, doubts = header.collar(LENGTH_UNITS[unit])
    return WellLog(
        label,
        (*header.well_names, Path(path).stem),
        collar,
        depths,
        {name: curves[name][order] for name in others},
        {name: units[name] for name in others},
        LENGTH_UNITS[unit],
        tuple(doubts),
    )


def placed(logs: Sequence[WellLog], collars: Collars | None = None) -> PlacedLogs:
    """Return the logs as points with `hole` and `depth`, placed by collars or by headers."""
    unit = logs[0].length_unit
    if {log.length_unit for log in logs} != {(collars.units.unit if collars else "") or unit}:
        raise InputError("Read the logs and the collar table with one Length Unit.")
    holes = _by_collars(logs, collars) if collars else _by_headers(logs)
    logs = [log for log in logs if log in holes]
    curves, units = in_common_units(
        [Measured(log.label, {**log.curves}, log.units) for log in logs]
    )
    columns: dict[str, Column] = {}
    for name in units:
        parts = [own.get(name, log.depths * np.nan) for own, log in zip(curves, logs)]
        columns[name] = np.concatenate([np.asarray(each) for each in parts])
    wells = Categories.of([holes[log][0] for log in logs])
    columns["hole"] = wells.relabelled(np.repeat(wells.labels, [len(log.depths) for log in logs]))
    columns["depth"] = np.concatenate([log.depths for log in logs])
    points = np.concatenate([holes[log][1].at(log.depths) for log in logs])
    heads = collars.points if collars else np.unique([holes[log][1].collar for log in logs], axis=0)
    return PlacedLogs(points, columns, {**units, "depth": unit}, unit, heads)


def _by_collars(logs: Sequence[WellLog], collars: Collars) -> dict[WellLog, tuple[str, HolePath]]:
    labels, lengths = {}, collars.lengths()
    for log in logs:
        label = next((each for each in map(collars.label_of, log.names) if each != MISSING), None)
        if label is not None:
            labels[log], lengths[label] = label, np.fmax(lengths[label], log.depths[-1])
    paths = collars.desurvey(lengths)
    holes = {log: (collars.names[label], paths[label]) for log, label in labels.items()}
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
    wells: dict[tuple[float, ...], WellLog] = {}
    for log in logs:
        for doubt in log.doubts:
            feedback.warn(f"{log.label}: {doubt}")
        if (first := wells.setdefault(tuple(log.collar[:2]), log)).names[0] != log.names[0]:
            feedback.warn(
                f"{first.label} and {log.label} are different wells, but give the same x and y. "
                "See Collar File."
            )
        if np.isnan(log.collar).any():
            absent = " or ".join(axis for axis, each in zip("xyz", log.collar) if np.isnan(each))
            if len({each.names[0] for each in logs}) > 1:
                raise InputError(f"{log.label} does not give its {absent}. Choose a Collar File.")
            feedback.warn(
                f"{log.label} does not give its {absent}, so 0 was used. See Collar File."
            )
    feedback.note("Without a collar table, the holes were taken as vertical.")
    return {log: (log.names[0], HolePath.vertical(np.nan_to_num(log.collar))) for log in logs}


def _sections(text: str, label: str) -> tuple[Header, list[Floats]]:
    """Return a log's header, and the columns of its data section."""
    if not is_las(text) or not (data := _DATA.search(text)):
        raise InputError(
            f"{label} is not a LAS well log: it lacks a ~Version or an ~ASCII section."
        )
    end = after.start() if (after := _SECTION.search(text, data.end())) else len(text)
    if _DATA.search(text, end):
        raise InputError(f"{label} has several data sections. Save each log in a file of its own.")
    header = Header(text[: data.start()] + text[end:], label)
    first_row = text.count("\n", 0, data.end()) + 1
    body = text[data.end() : end]
    return header, read_rows(body, first_row, list(header.curves), header.is_wrapped, label)


def _scale(stated: str, wanted: str, what: str) -> float:
    if not stated:
        feedback.warn(f"{what} has no unit, and was taken to be in {wanted.lower()}.")
        return 1.0
    if not (metres := metres_in(stated)):
        raise InputError(f"{what} is in '{stated}', which is no length. Index the log by depth.")
    if (scale := metres / METRES_IN[LENGTH_UNITS[wanted]]) != 1:
        feedback.warn(f"{what} was converted from {stated} to {wanted.lower()}. See Length Unit.")
    return scale
