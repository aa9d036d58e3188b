"""A vein or a lens: a middle surface and a thickness, which is negative where the vein is absent.

So the walls cannot cross, and a hole that passes the middle surface in barren rock pinches it out.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.anisotropy.frames import unit
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.events import Event
from gossan.algorithms.domains.geology.logs import Logs, block_numbers, usual_spacing
from gossan.algorithms.domains.geology.observations import Observations
from gossan.algorithms.domains.geology.outlines import (
    body_around,
    frame_through,
    kriged,
    layered_prior,
    loadings_of,
    pole_of,
    ranges_for,
)
from gossan.algorithms.domains.geology.potential import Potential
from gossan.algorithms.domains.geology.prior import CLOSURE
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
from gossan.algorithms.streams import stream

_PLANES, _NEIGHBORS, _ROUNDS = 300, 8, 3
_ASTRAY = 7.0  # median misses by its neighbours, beyond which an intercept is another vein's
_THROUGH = 1.5  # standard deviations of the middle surface, by which a hole must pass it
_WALLS = loadings_of(np.ones(2, np.int64))  # the hanging wall, and the footwall


def vein(event: Event, data: GeologicalData, dips: Marks) -> Setup:
    """Return the setup of a row of kind Vein. Intercepts that lie off it are left to older rows."""
    every, marks = data.clear_logs, data.contacts.take(data.contacts.labels == event.rocks[0])
    every = replace(every, labels=every.are(event.rocks).astype(np.int64))
    logs = replace(every, labels=np.isin(every.runs, main_intercepts(every)).astype(np.int64))
    rows, contacts = logs.contacts, located(logs, logs.contacts, marks)
    if not len(contacts):
        raise InputError(
            f"No hole passes a wall of '{event.name(data.rocks)}', and none is mapped."
        )
    own = np.flatnonzero(logs.labels[logs.firsts])
    starts, ends = logs.starts[logs.firsts[own]], logs.ends[logs.lasts[own]]
    middles = np.vstack([(starts + ends) / 2, marks.points])
    blocks = np.append(logs.blocks[logs.firsts[own]], block_numbers(marks.sides))
    pole = pole_of(middles, blocks, np.vstack([logs.directions(rows), dips.poles, 0.1 * np.eye(3)]))
    is_top = (logs.labels[rows] == 0) == (logs.directions(rows) @ pole < 0)
    walls = _WALLS[np.where(np.append(is_top, marks.tops), 0, 1)]

    spacing, frame = spacing_of(contacts, logs), frame_through(contacts.points, pole)
    ranges = ranges_for(frame, np.vstack([contacts.points, logs.points]), spacing)
    widths = np.abs((ends - starts) @ pole)
    thickness = float(f"{widths.mean():.3g}") if widths.any() else ranges[-1] / 4
    frame = replace(frame, body=body_around(frame, middles, spacing))
    usual = layered_prior(frame, ranges, spacing, np.array([thickness]), doubtful_throws(data))
    usual.leeway[1, CLOSURE] = 3 * thickness * (len(np.unique(logs.holes)) > len(own))
    exact = Observations.joined([replace(contacts, loadings=walls), along_beds(dips, usual)])
    rough = kriged(usual, exact)
    bounds = _bounds(logs, rough, thickness)
    left = logs.rows[every.labels > logs.labels]
    return Setup(usual, _WALLS, (OLDER, event.rocks[0], OLDER), exact, bounds, rough, left)


def main_intercepts(logs: Logs) -> Integers:
    """Return the runs of label 1, at most one to a pass, that lie best on one sheet."""
    runs = np.flatnonzero(logs.labels[logs.firsts])
    firsts, lengths = logs.firsts[runs], logs.run_lengths[runs].round(6)
    middles = (logs.starts[firsts] + logs.ends[logs.lasts[runs]]) / 2
    passes, blocks = logs.passes[firsts], logs.blocks[firsts]

    def nearest(misses: Floats) -> Integers:
        order = np.lexsort((misses.round(6), passes))
        return order[np.unique(passes[order], return_index=True)[1]]

    chosen = nearest(-lengths)
    if len(chosen) <= _NEIGHBORS // 2:
        return runs[chosen]
    middles = middles - middles.mean(axis=0)
    across = np.vstack([logs.directions(firsts), 0.1 * np.eye(3)])
    if len(chosen) < len(runs):
        chosen = nearest(_off_the_best_plane(middles, passes, lengths) - lengths)
    for _ in range(_ROUNDS):
        frame = frame_through(middles, pole_of(middles[chosen], blocks[chosen], across))
        misses = _off_neighbors(frame.local(middles), passes, blocks, chosen)
        chosen = nearest(misses - lengths)
    least = usual_spacing(middles[chosen]) / 2 + lengths[chosen]
    return runs[chosen[misses[chosen] <= np.maximum(_ASTRAY * np.median(misses[chosen]), least)]]


def _off_the_best_plane(middles: Floats, passes: Integers, lengths: Floats) -> Floats:
    """Return each point's distance from the plane of least median miss (Rousseeuw 1984)."""
    chances = (lengths + 1e-9) / (lengths + 1e-9).sum()
    a, b, c = middles[stream(0, "vein").choice(len(middles), (3, _PLANES), p=chances)]
    poles = unit(np.cross(b - a, c - a).round(6))
    misses = np.nan_to_num(np.abs(middles @ poles.T - (a * poles).sum(axis=1)), nan=1e30)
    least = np.minimum.reduceat(misses, np.unique(passes, return_index=True)[1])
    return np.asarray(misses[:, np.quantile(least, 0.7, axis=0).round(6).argmin()])


def _off_neighbors(local: Floats, passes: Integers, blocks: Integers, chosen: Integers) -> Floats:
    """Return how far each point lies off the chosen ones near it, in other passes of its block."""
    misses = np.zeros(len(local))
    for block in np.unique(blocks):
        own, others = np.flatnonzero(blocks == block), chosen[blocks[chosen] == block]
        if len(others) > 2:
            count = min(_NEIGHBORS + 1, len(others))
            near = others[cKDTree(local[others, :2]).query(local[own, :2], count)[1]]
            heights = np.where(passes[near] == passes[own, None], np.nan, local[near, 2])
            misses[own] = np.abs(local[own, 2] - np.nanmedian(heights, axis=1))
    return misses


def _bounds(logs: Logs, rough: Potential, thickness: float) -> Observations:
    """Return where the vein is, where it is absent, and which side of it other core lies on."""
    points, rows = logs.landmarks(min(rough.prior.ranges[-1] / 2, 2 * thickness + logs.step))
    heights, doubts = rough.at(bounded(logs, points, rows, rough.prior.shape))
    runs, inside = logs.runs[rows], logs.labels[rows] == 1
    scores = heights / (doubts + thickness / 2)
    highest, lowest = np.full((2, len(logs.firsts)), [[-np.inf], [np.inf]])
    np.maximum.at(highest, runs, scores)
    np.minimum.at(lowest, runs, scores)
    hits = np.bincount(logs.passes, logs.labels)[logs.passes[rows]] > 0
    barren: Booleans = (np.minimum(highest, -lowest) > _THROUGH)[runs] & ~hits
    absent = barren & (np.abs(scores) < 2.5)
    closest = np.lexsort((np.abs(scores), runs))
    absent[closest[np.unique(runs[closest], return_index=True)[1]]] = True
    above = (highest + lowest > 0)[runs]
    # A hole may come back to the vein's surface far from its intercept, as in a fold.
    sided = ~inside & ~barren & (np.where(above, scores, -scores) > -_THROUGH)
    hanging, foot = _WALLS
    parts = (
        (inside, -hanging),
        (inside, foot),
        (absent & barren, hanging - foot),
        (sided & above, hanging),
        (sided & ~above, -foot),
    )
    return Observations.joined([bounded(logs, points[w], rows[w], sums) for w, sums in parts])
