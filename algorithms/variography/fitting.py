"""Weighted least-squares fitting of a draft's blanks to pooled lags."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.covariance.shapes import SHAPES, correlations
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, axes_from_angles
from gossan.algorithms.variography.draft import Blanks, Draft
from gossan.algorithms.variography.pooling import PooledLags

# A model is a table with a row per structure, after a first row for the nugget. Ranges are held
# as logarithms and angles in radians, so that a step of one is large in any column.
_SILL, _RANGES, _ANGLES, _EXPONENT = 0, slice(1, 4), slice(4, 7), 7
_LOCKED = -1
_LONGEST = 10.0  # times the longest lag
_STEP = 1e-6
_EVALUATIONS = 30
_DAMPING = 3e-3
# Penalties, beside a misfit of about 0.1. The last two decide only what no pair of samples does.
_TO_VARIANCE, _TO_SPHERE, _TO_SAME_SHAPE = 3.0, 0.002, 0.012
_TRIAL_STRETCHES = np.log([(1.6, 1.6, 0.4), (2.5, 0.65, 0.65)])
_TRIAL_ANGLES = np.radians(
    list(itertools.product(range(0, 180, 30), range(-60, 91, 30), range(-45, 91, 45)))
)


@dataclass(frozen=True)
class Symmetry:
    """How free an ellipsoid is: axes with one number share a range, and the first angles turn."""

    axes: tuple[int, int, int]
    angles: int


SPHERE = Symmetry((0, 0, 0), 0)
LAYERED = Symmetry((0, 0, 1), 0)
PLAN = Symmetry((0, 1, 1), 1)
UNTURNED = Symmetry((0, 1, 2), 0)
UNTURNED_PLAN = Symmetry((0, 1, 1), 0)
TRIAXIAL = Symmetry((0, 1, 2), 3)


@dataclass(frozen=True)
class Fit:
    """A model, and its weighted mean squared error as a share of the squared variance."""

    variogram: Variogram
    misfit: float


def fit_draft(
    pooled: PooledLags, variance: float, draft: Draft, symmetry: Symmetry, start: Ellipsoid | None
) -> Fit:
    """Fit the blanks of a draft that has structures, from ranges around `start`.

    Blank angles are common to all structures. Unless a structure's sill is locked, or one has
    none, the sills add up to the variance.
    """
    from scipy.optimize import least_squares

    problem = _Problem(pooled, variance, draft, symmetry)
    unknowns = problem.first_guess(start)
    if len(unknowns):
        # A disc has no azimuth. Undamped, such an unknown would go wherever rounding sent it.
        damping = _DAMPING * np.eye(len(unknowns))
        unknowns = least_squares(
            lambda each: np.append(problem.residuals(each[None]), np.zeros(len(each))),
            unknowns,
            lambda each: np.vstack([problem.jacobian(each), damping]),
            problem.bounds,
            ftol=2e-3,
            max_nfev=_EVALUATIONS,
        ).x
    misfit = float((problem.residuals(unknowns[None]) ** 2).sum())
    return Fit(problem.variogram(unknowns), misfit)


class _Problem:
    """The map from the unknowns to a model's table, and from that to residuals."""

    def __init__(
        self, pooled: PooledLags, variance: float, draft: Draft, symmetry: Symmetry
    ) -> None:
        self.pooled, self.variance, self.draft, self.symmetry = pooled, variance, draft, symmetry
        self.stated = _stated(draft, variance, symmetry)
        self.slots = _slots(self.stated, symmetry)
        self.free = self.slots != _LOCKED
        self.shapes = [SHAPES.index(each.shape) for each in draft.structures]
        self.reaches_variance = (draft.nugget or 0.0) < variance and all(
            each.sill is None and each.shape != "power" for each in draft.structures
        )
        lengths = np.log(np.linalg.norm(pooled.lags, axis=1))
        self.typical_lag = np.average(lengths, weights=pooled.weights)
        # A range under the shortest lag could not be told from a nugget.
        shortest, longest = lengths.min() + 0.4, lengths.max() + np.log(_LONGEST)
        self.bounds = (
            self._unknowns([0.0, *[shortest] * 3, *[-np.inf] * 3, 0.05]),
            self._unknowns([np.inf, *[longest] * 3, *[np.inf] * 3, 1.95]),
        )

    def first_guess(self, start: Ellipsoid | None) -> Floats:
        """Return the best of a coarse set of sizes and then of attitudes, around `start`."""
        count = len(self.shapes)
        table = np.zeros_like(self.stated)
        table[:, _SILL], table[:, _EXPONENT] = [0.15, *[0.85 / count] * count], 1.0
        table[:, _RANGES] = np.log(start.ranges) if start else self.typical_lag
        table[1:, _RANGES] += 1.4 * (np.arange(count) - (count - 1) / 2)[:, None]
        table[:, _ANGLES] = np.radians(start.angles) if start else 0.0
        trials = np.repeat(table[None], 9, axis=0)
        trials[..., _RANGES] += np.linspace(-2, 2, len(trials))[:, None, None]
        table = self._best(trials)
        if self.free[:, _ANGLES].any():
            sphere = table[:, _RANGES].mean(axis=1, keepdims=True)
            turns = np.unique(_TRIAL_ANGLES * (np.arange(3) < self.symmetry.angles), axis=0)
            trials = np.tile(table, (len(_TRIAL_STRETCHES), len(turns), 1, 1))
            trials[..., _RANGES] = sphere + _TRIAL_STRETCHES[:, None, None]
            trials[..., _ANGLES] = turns[:, None]
            table = self._best(np.vstack([table[None], *trials]))
        low, high = self.bounds
        return np.clip(self._unknowns(table), low + 0.01, high - 0.01)

    def residuals(self, unknowns: Floats) -> Floats:
        """Return a row of weighted errors and penalties for each row of unknowns."""
        tables, pooled = self._tables(unknowns), self.pooled
        axes = axes_from_angles(np.degrees(tables[:, 1:, _ANGLES]))
        sills = tables[..., _SILL].sum(axis=1)
        errors = sills[:, None] - pooled.gamma
        reduced = (axes * np.exp(-tables[:, 1:, _RANGES, None])) @ pooled.lags.T
        distances = np.sqrt(np.einsum("tsal,tsal->tsl", reduced, reduced))
        for trial, structure in np.ndindex(*distances.shape[:2]):
            row, lags = tables[trial, structure + 1], distances[trial, structure]
            errors[trial] -= row[_SILL] * correlations(self.shapes[structure], row[_EXPONENT], lags)
        ranges = np.where(np.isfinite(tables[:, 1:, _RANGES]), tables[:, 1:, _RANGES], np.nan)
        stretches = ranges - np.roll(ranges, 1, axis=2)  # NaN beside a zonal axis
        return np.column_stack(
            [
                errors * np.sqrt(pooled.weights),
                _TO_VARIANCE * self.reaches_variance * (sills - 1),
                _TO_SPHERE * np.nan_to_num(stretches).mean(axis=1),
                _TO_SAME_SHAPE * np.nan_to_num(np.diff(stretches, axis=1)).reshape(len(tables), -1),
            ]
        )

    def jacobian(self, unknowns: Floats) -> Floats:
        """Return the residuals' derivatives, by forward differences taken all at once."""
        residuals = self.residuals(unknowns + _STEP * np.eye(len(unknowns) + 1, len(unknowns), -1))
        return (residuals[1:] - residuals[0]).T / _STEP

    def variogram(self, unknowns: Floats) -> Variogram:
        """Return the model in the data's units, with the draft's own numbers where it has them."""
        table = self._tables(unknowns[None])[0]
        sills, free = table[:, _SILL] * self.variance, self.free[:, _SILL]
        sills[free] = np.maximum(sills[free], 1e-9 * self.variance)
        if self.reaches_variance:
            sills[free] *= (self.variance - sills[~free].sum()) / sills[free].sum()
        structures = [
            Structure(
                each.shape,
                each.sill or float(sill),
                Ellipsoid(
                    [_unlogged(log, each.ranges) for log in row[_RANGES]],
                    np.degrees(row[_ANGLES]).round(9),
                ),
                float(row[_EXPONENT]),
            )
            for each, sill, row in zip(self.draft.structures, sills[1:], table[1:])
        ]
        nugget = float(sills[0]) if self.draft.nugget is None else self.draft.nugget
        return Variogram(nugget, tuple(structures))

    def _tables(self, unknowns: Floats) -> Floats:
        tables = np.repeat(self.stated[None], len(unknowns), axis=0)
        tables[:, self.free] = unknowns[:, self.slots[self.free]]
        return tables

    def _unknowns(self, table: Floats | list[float]) -> Floats:
        unknowns = np.empty(self.slots.max() + 1)
        unknowns[self.slots[self.free]] = np.broadcast_to(table, self.slots.shape)[self.free]
        return unknowns

    def _best(self, tables: Floats) -> Floats:
        residuals = self.residuals(np.array([self._unknowns(table) for table in tables]))
        misfits = (residuals**2).sum(axis=1)
        # Several attitudes describe one disc. The first wins, and not the one that rounding likes.
        return tables[np.argmax(misfits <= misfits.min() * (1 + 1e-9))]


def _unlogged(logarithm: float, stated: Blanks) -> float:
    """Return a range from its logarithm: a stated one to the last digit."""
    length = float(np.exp(logarithm))
    return next((each for each in stated if each and math.isclose(each, length)), length)


def _stated(draft: Draft, variance: float, symmetry: Symmetry) -> Floats:
    """Return the table of what is not to be fitted, with NaN for the rest."""
    rows = [[draft.nugget, 1, 1, 1, 0, 0, 0, 1]] + [
        [each.sill, *each.ranges, *each.angles, each.exponent if each.shape == "power" else 1]
        for each in draft.structures
    ]
    table = np.array(rows, dtype=np.float64)
    table[:, _SILL] /= variance
    table[:, _RANGES], table[:, _ANGLES] = np.log(table[:, _RANGES]), np.radians(table[:, _ANGLES])
    for index, angles in enumerate(table[1:, _ANGLES].T):
        blank = np.isnan(angles)
        if not blank.all():
            angles[blank] = angles[~blank][0]
        elif index >= symmetry.angles:
            angles[:] = 0.0
    for ranges in table[1:, _RANGES]:
        for axis in np.flatnonzero(np.isfinite(ranges)):
            ranges[np.isnan(ranges) & np.equal(symmetry.axes, symmetry.axes[axis])] = ranges[axis]
    return table


def _slots(stated: Floats, symmetry: Symmetry) -> Integers:
    """Return which unknown fills each entry of the table."""
    names = np.arange(stated.size).reshape(stated.shape)
    names[:, _RANGES] = names[:, _RANGES][:, symmetry.axes]
    names[:, _ANGLES] = names[0, _ANGLES]
    slots, blank = np.full(stated.shape, _LOCKED), np.isnan(stated)
    slots[blank] = np.unique(names[blank], return_inverse=True)[1]
    return slots
