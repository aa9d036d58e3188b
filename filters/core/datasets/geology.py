"""Logs, mapped contacts, dips and faults, as a geological model takes them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.frames import dip_frames
from gossan.algorithms.arrays import Floats, Integers, counting
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.logs import Logs
from gossan.algorithms.drillholes.resampling import line_lengths, points_along
from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.intervals import ends_of_core
from gossan.filters.core.datasets.meshes import cell_corners, sheets_of
from gossan.filters.core.datasets.polylines import lines_of
from gossan.filters.core.datasets.sample_arrays import hole_names, known_categories

_TOP, _BASE = (" top", " roof", " hanging wall", " hw"), (" base", " floor", " footwall", " fw")
_ALONG_A_STRING = 40  # points in the length of the longest, between its vertices


def logged(
    samples: RockSamples, given: Dataset, data: Dataset, array: str, hole_array: str
) -> GeologicalData:
    """Return the data of some samples. `data` has those of `given`, with long intervals cut up."""
    ends, rows = ends_of_core(given, array), samples.rows
    depth = next((name for name in ("from", "depth") if name in data.names), "")
    depths = data.numbers(depth)[rows] if depth and not data.is_categorical(depth) else None
    depths = depths if depths is not None and np.isfinite(depths).all() else None
    names, numbers = hole_names(data, hole_array), np.unique(samples.holes, return_index=True)[1]
    named = () if names is None else tuple(names[rows[numbers]].tolist())
    logs = Logs.of(samples, ends and (ends[0][rows], ends[1][rows]), depths, named)
    if len(lost := logs.lost_contacts) and ends:
        feedback.warn(
            f"{len(lost):,} contacts lie in unlogged core, in {logs.named(logs.holes[lost])}. Each "
            "counts only as somewhere in its gap."
        )
    return GeologicalData(samples.rocks, samples, logs, are_exact=bool(ends) and given.on_cells)


def with_contacts(geology: GeologicalData, contacts: Dataset, array: str) -> GeologicalData:
    """Add mapped contacts, each named as a rock for its base, or as '<rock> top'.

    A name that no sample has becomes another rock.
    """
    if not array:
        raise InputError(
            f"Choose the Contact Array, which names the rock of each of the {contacts.label}."
        )
    contacts = contacts.holding(array)
    named, (points, rows), rocks = (
        known_categories(contacts, array),
        _vertices(contacts),
        geology.rocks,
    )
    labels, tops = np.full(named.count + 1, MISSING), np.zeros(named.count + 1, bool)
    for label in np.unique(named.labels[named.known]).tolist():
        name = named.names[label]
        if _label(rocks, name) == MISSING:
            spaced = name.lower().replace("_", " ")
            ending = next(filter(spaced.endswith, _TOP + _BASE), "")
            name, tops[label] = name[: len(name) - len(ending)], ending in _TOP
        if _label(rocks, name) == MISSING:
            if geology.samples:
                feedback.warn(
                    f"No sample is of '{name}', so its contacts count only if the Events name it."
                )
            rocks = with_rock(rocks, name)
        labels[label] = _label(rocks, name)
    own = named.labels[rows]
    marks = Marks.of(points, labels[own], tops[own]).take(own != MISSING)
    return replace(geology, rocks=rocks, contacts=marks)


def with_rock(rocks: Categories, name: str) -> Categories:
    """Return the categories with one more."""
    return replace(
        rocks, names=(*rocks.names, name), codes=(*rocks.codes, max(rocks.codes, default=-1) + 1)
    )


def dips_of(
    dips: Dataset, arrays: tuple[str, str, str], by_strike: bool, rocks: Categories
) -> Marks:
    """Return measurements of bedding, by their arrays of dips, directions and perhaps rocks."""
    dip, direction, rock = arrays
    if not (dip and direction):
        raise InputError(f"Choose the Dip Array and the Direction Array of the {dips.label}.")
    dips = dips.holding(dip)
    poles = dip_frames(dips.numbers(direction), dips.numbers(dip), by_strike)[:, 2]
    labels = np.full(dips.size, MISSING)
    if rock:
        named = dips.categories(rock)
        labels = rocks.labels_for(named)[named.labels]
        if unknown := sorted(set(named.spelled()[named.known & (labels == MISSING)])):
            raise InputError(f"{dips.label} name rocks that the model lacks: {', '.join(unknown)}.")
    return Marks.of(dips.points, labels, poles=poles).take(np.isfinite(poles[:, 0]))


def faults_of(faults: Dataset, array: str) -> dict[str, Marks]:
    """Return the points of each fault: by name, or else one for each separate surface."""
    if array:
        faults = faults.holding(array)
        named, (points, rows) = known_categories(faults, array), _vertices(faults)
        labels, names = named.labels[rows], named.names
    else:
        points, labels = sheets_of(faults)
        names = tuple(f"F{number + 1}" for number in range(labels.max() + 1))
    present = np.unique(labels[labels != MISSING])
    return {names[each]: Marks.of(np.unique(points[labels == each], axis=0)) for each in present}


def _label(rocks: Categories, name: str) -> int:
    return int(rocks.labels_for(Categories.named([], (name,)), by_code=False)[0])


def _vertices(data: Dataset) -> tuple[Floats, Integers]:
    """Return points that stand for the locations, and each one's. A string is followed closely."""
    if not data.on_cells:
        return data.points, np.arange(data.size)
    corners, counts = cell_corners(data)
    points, rows = data.other_side.points[corners], counting(counts)[0]
    if not (lines := lines_of(data)) or not (lengths := line_lengths(*lines)).any():
        return points, rows
    between, own = points_along(
        *lines, (_ALONG_A_STRING * lengths / lengths.max()).astype(np.int64)
    )
    return np.vstack([points, between]), np.append(rows, own)
