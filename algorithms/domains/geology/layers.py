"""A cover or a series of layers: the base of each rock is a surface, which cuts those below it.

So the order can never change, and a layer is absent wherever its base lies above an earlier one.
Folded layers are levels of one field: they may overturn, but not pinch out.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.events import COVER, FOLDED, Event
from gossan.algorithms.domains.geology.folds import folded
from gossan.algorithms.domains.geology.logs import Logs, block_numbers
from gossan.algorithms.domains.geology.observations import Observations
from gossan.algorithms.domains.geology.outlines import (
    UP,
    frame_through,
    from_their_means,
    kriged,
    layered_prior,
    loadings_of,
    pole_of,
    ranges_for,
)
from gossan.algorithms.domains.geology.potential import Potential
from gossan.algorithms.domains.geology.prior import CONSTANT, GROUND, LINEAR, Prior
from gossan.algorithms.domains.geology.setups import (
    OLDER,
    Setup,
    along_beds,
    bounded,
    doubtful_throws,
    located,
    spacing_of,
)
from gossan.algorithms.errors import InputError

_FLAT = np.cos(np.radians(12))  # layers that dip less may follow the ground
_UNEXPLAINED = 0.15  # of the variance
_GLANCING = 0.3  # the sine of the angle below which a hole may weave in and out of a layer


def layers(event: Event, data: GeologicalData, dips: Marks) -> Setup:
    """Return the setup of a row of kind Cover, Layers or Folded Layers."""
    has_base = bool(set(data.present) - set(event.rocks))
    outcomes, name = event.rocks + (OLDER,) * has_base, event.name(data.rocks)
    count, is_folded = len(outcomes) - 1, event.kind == FOLDED
    if is_folded and count < 2:
        raise InputError(f"Folded Layers need two contacts or more. Make '{name}' an Intrusion.")
    if event.sizes and len(event.sizes) != count - 1:
        raise InputError(
            f"'{name}' needs {count - 1} thicknesses, one for each rock between two contacts, not "
            f"{len(event.sizes)}."
        )
    levels = np.full(data.rocks.count, count)
    levels[list(event.rocks)] = range(len(event.rocks))
    every = replace(data.clear_logs, labels=levels[data.clear_logs.labels])
    marks = data.contacts.take(np.isin(data.contacts.labels, event.rocks))
    marks = replace(marks, labels=levels[marks.labels] - marks.tops)
    if outer := np.count_nonzero(is_outer := (marks.labels < 0) | (marks.labels >= count)):
        feedback.warn(
            f"{outer:,} mapped contacts are not used: the top of {name} is the base of whatever is "
            "younger, and the oldest rock has no base."
        )
    marks = marks.take(~is_outer)
    pole = UP if event.kind == COVER else _younging(every, marks, dips)
    logs = every.take(_unskipped(every) if is_folded else in_order(every, pole))
    contacts, surfaces = _contacts(logs, marks)
    if not len(contacts):
        raise InputError(f"No hole passes a contact of '{name}', and none is mapped.")

    drapes = data.ground if pole[2] > _FLAT and not is_folded else None
    frame = replace(
        frame_through(contacts.points, UP if drapes else pole, 2 + is_folded), ground=drapes
    )
    spacing = spacing_of(contacts, logs)
    ranges = ranges_for(frame, np.vstack([contacts.points, logs.points]), spacing)
    thicknesses = np.array(
        event.sizes or _thicknesses(contacts, surfaces, logs, count, None if is_folded else pole)
    )
    usual = layered_prior(frame, ranges, spacing, thicknesses, doubtful_throws(data))
    usual.leeway[1:, CONSTANT] *= not event.sizes
    if drapes:  # a slope that the contacts do not plainly have would mislead beyond them
        usual.leeway[0, LINEAR] *= event.kind != COVER and _are_planes(contacts, surfaces, pole)
        usual.drift[0, GROUND], usual.leeway[0, GROUND] = 0.7 * (event.kind == COVER), 0.5
        usual.leeway[1:, GROUND] = 0.3 * 0.5 ** np.arange(count - 1)
    counts, along = np.bincount(surfaces, minlength=count), along_beds(dips, usual)

    def trial(loadings: Floats) -> tuple[Potential, Prior, Floats, Observations]:
        known = Observations.joined([replace(contacts, loadings=loadings[surfaces]), along])
        prior, known = folded(usual, known) if is_folded else (usual, known)
        return kriged(prior, known), prior, loadings, known

    # The shape is that of all the surfaces, or of the first or the last that many contacts show.
    shown = np.eye(count)[counts >= counts.max() / 2]
    shapes = [counts] if is_folded or len(shown) < 2 else [counts, shown[0], shown[-1]]
    trials = (trial(loadings_of(each)) for each in shapes)
    rough, usual, loadings, known = min(trials, key=lambda each: round(each[0].misfit, 1))
    bounds = _bounds(logs, loadings, ranges[-1])
    ignored = np.setdiff1d(every.rows, logs.rows)
    return Setup(usual, loadings, outcomes, known, bounds, rough, ignored=ignored)


def in_order(logs: Logs, pole: Floats) -> Booleans:
    """Return the most core in each pass whose labels never fall on the way against the pole."""
    labels, passes = logs.labels[logs.firsts], logs.passes[logs.firsts]
    descends, kept = logs.descends(pole)[logs.firsts], np.ones(len(logs.firsts), bool)
    across = np.abs(np.bincount(logs.passes, (logs.ends - logs.starts) @ pole))
    is_steep = across > _GLANCING * np.bincount(logs.passes, logs.lengths)
    falls = (np.diff(passes) == 0) & (np.diff(labels) * np.where(descends[1:], 1, -1) < 0)
    for number in np.unique(passes[1:][falls & is_steep[passes[1:]]]):
        runs = np.flatnonzero(passes == number)
        runs = runs if descends[runs[0]] else runs[::-1]
        chains: dict[int, tuple[float, list[int]]] = {
            -1: (0.0, [])
        }  # the best to end in each label
        for run in runs.tolist():
            length, chain = max(each for label, each in chains.items() if label <= labels[run])
            chains[labels[run]] = length + round(logs.run_lengths[run], 6), [*chain, run]
        kept[runs] = np.isin(runs, max(chains.values())[1])
    return kept[logs.runs]


def _bounds(logs: Logs, loadings: Floats, gap: float) -> Observations:
    """Return that core lies below the bases of younger rocks, and above that of its own."""
    points, rows = logs.landmarks(gap)
    which, surface = np.nonzero(logs.labels[rows, None] >= np.arange(len(loadings)))
    signs = np.where(logs.labels[rows[which]] == surface, 1.0, -1.0)
    return bounded(logs, points[which], rows[which], signs[:, None] * loadings[surface])


def _unskipped(logs: Logs) -> Booleans:
    """Return the core but for runs that touch a younger layer with another missing between."""
    rows = logs.contacts
    steps = logs.labels[rows + 1] - logs.labels[rows]
    return ~np.isin(logs.runs, logs.runs[(rows + (steps > 0))[np.abs(steps) > 1]])


def _contacts(logs: Logs, marks: Marks) -> tuple[Observations, Integers]:
    """Return the logged and mapped contacts, and the surface of each: the younger rock's base."""
    logged = np.minimum(logs.labels[logs.contacts], logs.labels[logs.contacts + 1])
    return located(logs, logs.contacts, marks), np.concatenate([logged, marks.labels])


def _are_planes(contacts: Observations, surfaces: Integers, pole: Floats) -> bool:
    """Whether planes of this pole explain nearly all of the contacts' relief."""
    offsets = from_their_means(contacts.points, _sheets(contacts, surfaces))
    return bool(np.mean((offsets @ pole) ** 2) < _UNEXPLAINED * np.mean(offsets[:, 2] ** 2))


def _sheets(contacts: Observations, surfaces: Integers) -> Integers:
    """Return a number for each surface in each fault block."""
    return np.asarray(surfaces + (surfaces.max() + 1) * block_numbers(contacts.sides))


def _younging(logs: Logs, marks: Marks, dips: Marks) -> Floats:
    """Return the mean pole of the contacts, toward the younger rocks."""
    contacts, surfaces = _contacts(logs, marks)
    if not len(contacts):
        return UP
    rows = logs.contacts
    toward = logs.directions(rows) * np.sign(logs.labels[rows] - logs.labels[rows + 1])[:, None]
    across = np.vstack([toward, dips.poles, np.diag([0.03, 0.03, 0.3])])
    pole = pole_of(contacts.points, _sheets(contacts, surfaces), across)
    heights = (contacts.points - contacts.points.mean(axis=0)) @ pole
    vote = np.sign(toward @ pole).sum() or -heights @ (surfaces - surfaces.mean())
    return -pole if vote < 0 else pole


def _thicknesses(
    contacts: Observations, surfaces: Integers, logs: Logs, count: int, pole: Floats | None
) -> list[float]:
    """Return a first thickness for each inner layer: along the pole, or else the shortest way."""
    found = np.full(count - 1, np.nan)
    for layer in range(1, count):
        roof, floor = sorted((contacts.points[surfaces == layer - s] for s in (1, 0)), key=len)
        if len(roof):
            offsets = floor[cKDTree(floor).query(roof)[1]] - roof
            lengths = np.linalg.norm(offsets, axis=1)
            across = (
                np.quantile(lengths, 0.3) if pole is None else np.median(np.abs(offsets @ pole))
            )
            found[layer - 1] = across or np.nan
        elif (own := logs.labels[logs.firsts] == layer).any():
            found[layer - 1] = logs.run_lengths[own].mean() or np.nan
    extent = np.ptp(contacts.points, axis=0).max()
    usual = np.nanmedian(found) if np.isfinite(found).any() else logs.step or extent / 100 or 1.0
    return [float(f"{each:.3g}") for each in np.where(np.isnan(found), usual, found)]
