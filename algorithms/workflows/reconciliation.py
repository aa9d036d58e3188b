"""Trials of a model's bands at the size of a decision: withheld holes, grouped into panels.

Single points can be well calibrated while a year's production is not, since errors that a model
takes to cancel may all lean one way.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.streams import stream

INFILL, STEP_OUT = "Infill", "Step-out"
_THIRDS, _AREAS = 3, 4
_PANELS = {INFILL: 8, STEP_OUT: 4}  # in each trial
_FEWEST_HOLES = 8
_MOST_WITHHELD = 4_000  # samples in one trial, in whole holes as far as that goes


@dataclass(frozen=True, eq=False)
class PanelTrial:
    """The rows that a model is made from, those that it is judged at, and their panels."""

    kind: str
    known: Integers
    withheld: Integers
    panels: Integers

    def panel_means(self, values: Floats) -> Floats:
        """Return the (..., panels) means of (..., withheld) values."""
        return np.stack(
            [values[..., self.panels == each].mean(axis=-1) for each in np.unique(self.panels)],
            axis=-1,
        )


def trials_of(points: Floats, holes: Integers, kind: str, seed: int) -> list[PanelTrial]:
    """Return the trials of one kind.

    For infill, each third of the holes predicts the others. For a step-out, each quarter of the
    area is predicted from the rest.
    """
    _, holes, counts = np.unique(holes, return_inverse=True, return_counts=True)
    if len(counts) < _FEWEST_HOLES:
        raise InputError(f"There are {len(counts)} holes, and trials need {_FEWEST_HOLES} or more.")
    local = LocalOrigin.of(points).shift(points)
    turn = stream(seed, "trials").permutation(len(counts))[holes]
    if kind == INFILL:
        hidden = [turn % _THIRDS != third for third in range(_THIRDS)]
    else:
        centers = np.column_stack([np.bincount(holes, local[:, axis]) / counts for axis in (0, 1)])
        areas = _clusters(centers, _AREAS)[holes]
        if not np.ptp(areas):
            raise InputError("The holes all lie at one place in plan, so none is a step-out.")
        hidden = [areas == each for each in np.unique(areas)]
    trials = []
    for is_hidden in hidden:
        rows = np.flatnonzero(is_hidden)
        rows = np.sort(rows[np.argsort(turn[rows], kind="stable")[:_MOST_WITHHELD]])
        trials.append(
            PanelTrial(
                kind, np.flatnonzero(~is_hidden), rows, _clusters(local[rows], _PANELS[kind])
            )
        )
    return trials


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The true figure of some panels, and the (realizations, panels) figures that were drawn."""

    truth: Floats
    drawn: Floats

    @classmethod
    def joined(cls, parts: Sequence[Outcomes]) -> Outcomes:
        """Return the panels of several trials together."""
        return cls(
            np.hstack([each.truth for each in parts]), np.hstack([each.drawn for each in parts])
        )

    @property
    def held(self) -> float:
        """The share of panels whose truth ranks between P10 and P90; honest is 0.8.

        A truth that ties with some realizations has all their ranks alike.

        >>> round(Outcomes(np.array([4.5, -1]), np.tile(np.arange(9.0), (2, 1)).T).held, 9)
        0.5
        """
        ranks = len(self.drawn) + 1
        first = (self.drawn < self.truth).sum(axis=0) / ranks
        last = ((self.drawn <= self.truth).sum(axis=0) + 1) / ranks
        return float(
            np.mean(np.clip(np.minimum(last, 0.9) - np.maximum(first, 0.1), 0, 1) / (last - first))
        )

    @property
    def beyond(self) -> float:
        """The share of panels whose truth lies beyond every realization."""
        return float(
            np.mean((self.truth < self.drawn.min(axis=0)) | (self.truth > self.drawn.max(axis=0)))
        )

    @property
    def crps(self) -> float:
        """The mean continuous ranked probability score, which widening a band does not lower."""
        spread = np.mean([np.abs(self.drawn - each).mean() for each in self.drawn])
        return float(np.abs(self.drawn - self.truth).mean() - spread / 2)


def _clusters(points: Floats, count: int) -> Integers:
    """Return compact groups, by Lloyd's method from equal slices across the longest axis."""
    along = points[:, np.ptp(points, axis=0).argmax()]
    groups = np.argsort(np.argsort(along, kind="stable")) * count // len(points)
    for _ in range(30):
        centers = [points[groups == each].mean(axis=0) for each in np.unique(groups)]
        groups = cKDTree(centers).query(points)[1]
    return groups
