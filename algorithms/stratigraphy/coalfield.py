"""A generated coalfield, known everywhere, to try depth conversion on.

A gently folded seam lies under rolling ground. The beds above it parallel its roof, and their
slowness is lognormal.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.stratigraphy.velocity import velocity_of
from gossan.algorithms.streams import stream

SIDE, DATUM, FILL_VELOCITY = 3000.0, 2200.0, 3500.0
MAP = Grid((0.0, 0.0, DATUM), (100.0, 100.0, 1.0), (30, 30, 1))
ROCKS = ("Overburden", "Coal", "Floor")
_BEDS = "0.6 spherical(700, 700, 14) + 0.4 spherical(1600, 1600, 110)"
_SLOWNESS, _LOG_STD, _COAL_SLOWNESS = 95.0, 0.13, 125.0
_SEAM, _BELOW_SEAM = 4.0, 4.0  # metres
_STEPS = 64  # in the sum of a column's travel time
_LINES = 150


@dataclass(frozen=True, eq=False)
class Logs:
    """Readings down vertical holes; `rocks` index `ROCKS`."""

    points: Floats
    holes: Integers
    depths: Floats
    rocks: Integers
    slowness: Floats


@dataclass(frozen=True)
class Coalfield:
    """One coalfield, on a square of `SIDE` from the origin; each seed makes another."""

    seed: int = 1

    def roof(self, points: Floats) -> Floats:
        """Return the elevation of the seam's roof."""
        return 2000.0 + 0.008 * (points[:, 0] - SIDE / 2) + 14 * self._waves("roof", points)

    def ground(self, points: Floats) -> Floats:
        """Return the elevation of the ground, which is below the datum."""
        return 2160.0 + 12 * self._waves("ground", points)

    def logs(self, count: int, step: float) -> Logs:
        """Drill holes on a jittered square pattern, to just below the seam."""
        random, side = stream(self.seed, "holes"), math.ceil(math.sqrt(count))
        squares = np.column_stack(np.divmod(np.sort(random.permutation(side**2)[:count]), side))
        collars = (squares + random.uniform(0.15, 0.85, squares.shape)) * SIDE / side
        ground, roof = self.ground(collars), self.roof(collars)
        lengths = ground - roof + _SEAM + _BELOW_SEAM
        depths = np.arange(step / 2, lengths.max(), step)
        holes, rows = np.nonzero(depths < lengths[:, None])
        z = ground[holes] - depths[rows]
        rocks = np.digitize(roof[holes] - z, (0.0, _SEAM))
        slowness = self._slowness(np.column_stack([collars[holes], z - roof[holes]]))
        slowness[rocks == ROCKS.index("Coal")] = _COAL_SLOWNESS
        return Logs(np.column_stack([collars[holes], z]), holes, depths[rows], rocks, slowness)

    def one_way_times(self, points: Floats) -> Floats:
        """Return the seconds from the datum down to the roof, with fill above the ground."""
        ground = self.ground(points)
        cover = ground - self.roof(points)
        heights = np.outer(cover, (np.arange(_STEPS) + 0.5) / _STEPS)
        nodes = np.column_stack([np.repeat(points[:, :2], _STEPS, axis=0), heights.ravel()])
        slowness = self._slowness(nodes).reshape(-1, _STEPS).mean(axis=1)
        return cover / velocity_of(slowness) + (DATUM - ground) / FILL_VELOCITY

    def _slowness(self, flattened: Floats) -> Floats:
        field = GaussianField(parse_variogram(_BEDS), self.seed, "slowness", lines=_LINES)
        return _SLOWNESS * np.exp(_LOG_STD * field.at(flattened))

    def _waves(self, name: str, points: Floats) -> Floats:
        """Return a smooth surface between -3 and 3."""
        random = stream(self.seed, name)
        azimuths, phases = random.uniform(0, 2 * np.pi, (2, 3))
        numbers = 2 * np.pi / random.uniform(2000, 4500, 3)
        along = points[:, :2] @ (numbers * [np.sin(azimuths), np.cos(azimuths)])
        return np.sin(along + phases).sum(axis=1)
