"""Which holes can have been drilled upward, as far as the collars tell where the ground is.

A hole can rise only into rock: from underground, or gently into a hillside. Lengths are in metres,
and dips in degrees, one for each hole.
"""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.threads import chunks

STEEP = 35.0  # no hillside takes a hole that rises more steeply
HEADROOM = 10.0  # how far the ground may stand above what the collars show
_STEEPEST_GROUND, _USUAL_GROUND = 1.0, 0.25  # rise over run
_COVERS = ((1.0, 50.0), (2.0, 15.0))  # slopes, and depths under them: short ones can be steeper
_LEVEL = 20.0  # collars this close in elevation may be in one working
_DRILL_SITE = 5.0
_NEAR_SITES = 8
_GENTLE_SHARE = 0.15  # surface programmes have hardly any gentle holes
_FAN_SHARE = 0.8  # surface holes share pads too, but not as a rule
_GROUND_CELLS = 100  # along each side; the highest collar of each cell stands for it
_BATCH = 256


def is_covered(collars: Floats) -> Booleans:
    """Return which collars lie farther under another than any slope of the ground explains."""
    covers = [_ground(collars, collars, slope) - collars[:, 2] > depth for slope, depth in _COVERS]
    return np.any(covers, axis=0)


def is_from_surface(collars: Floats, dips: Floats) -> Booleans:
    """Return which holes are steep and show no sign of being underground, and so must go down.

    The signs are a collar overhead, gentle holes on the same level, and drilling in fans that
    go both ways. It does not matter which sign of dip is down.
    """
    from scipy.spatial import KDTree

    _, firsts, site = np.unique(collars // _DRILL_SITE, True, True, axis=0)
    site, places = site.ravel(), collars[firsts]
    near = KDTree(places).query(places, np.arange(min(_NEAR_SITES, len(places))) + 1)[1]
    on_level = np.abs(places[near, 2] - places[:, None, 2]) <= _LEVEL
    is_gentle = np.abs(dips) <= STEEP
    holes, gentle = np.bincount(site), np.bincount(site, is_gentle)
    in_fans = holes * (np.bincount(site, dips > 0) * np.bincount(site, dips < 0) > 0)
    is_working = ((gentle - _GENTLE_SHARE * holes)[near] * on_level).sum(axis=1) >= 0
    is_working &= (gentle > 0) | ((gentle[near] * on_level).sum(axis=1) > 1)  # not one adit
    is_working |= (in_fans > 0) & ((in_fans - _FAN_SHARE * holes)[near].sum(axis=1) >= 0)
    return ~(is_gentle | is_working[site] | is_covered(collars))


def is_in_the_air(collars: Floats, toes: Floats, is_suspect: Booleans) -> Booleans:
    """Return which of the suspects, all steep holes that rise from the surface, are upside down.

    One that ends well above the collars around it proves that the table mixes its signs. The
    others are then upside down too, unless the steepest ground could still hold them.
    """
    tips, found = toes[is_suspect], np.zeros(len(collars), bool)
    floors = collars[is_suspect, 2]
    if (tips[:, 2] > np.maximum(_ground(tips, collars, _USUAL_GROUND), floors) + HEADROOM).any():
        found[is_suspect] = tips[:, 2] > _ground(tips, collars, _STEEPEST_GROUND)
    return found


def _ground(points: Floats, collars: Floats, slope: float) -> Floats:
    """Return the elevation at points of the lowest ground that has no collar in the air."""
    from scipy.spatial.distance import cdist

    collars = collars[np.argsort(-collars[:, 2], kind="stable")]
    if len(collars) > _GROUND_CELLS**2 // 4:
        size = np.ptp(collars[:, :2], axis=0).max() / _GROUND_CELLS or 1.0
        collars = collars[np.unique(collars[:, :2] // size, axis=0, return_index=True)[1]]
    heights = np.empty(len(points))
    for rows in chunks(len(points), _BATCH):
        feedback.checkpoint()
        distances = cdist(points[rows, :2], collars[:, :2])
        heights[rows] = (collars[:, 2] - slope * distances).max(axis=1)
    return heights
