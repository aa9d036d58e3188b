"""Setting an event against Classifier C, by the Brier score at holes withheld one at a time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.calibration.calibrated import Calibrated
from gossan.algorithms.domains.calibration.model_selection import ModelSelection, lead_of
from gossan.algorithms.domains.common.boundaries import rock_chances
from gossan.algorithms.domains.geology.data import GeologicalData
from gossan.algorithms.domains.geology.events import FOLDED, LAYERS, Event
from gossan.algorithms.domains.geology.horizons import Horizons
from gossan.algorithms.domains.geology.sequence import set_up
from gossan.algorithms.domains.geology.setups import OLDER

_PROBES = 2_000
_NEGLIGIBLE = 0.02  # of a Brier score: one sample in a hundred


@dataclass(frozen=True, eq=False)
class EventTrial:
    """Each hole's part of an event's Brier score, and of Classifier C's on the same rocks.

    The event `holds` if it leads by more than the `needed` number of standard errors. If that
    is negative, a negligible loss is forgiven too.
    """

    event: Event
    errors: Floats
    classifier_errors: Floats
    weight: float
    needed: float

    @property
    def holds(self) -> bool:
        """Whether the event is accepted."""
        is_level = self.needed < 0 and self.briers[0] - self.briers[1] < _NEGLIGIBLE
        return bool(is_level or lead_of(self.errors, self.classifier_errors) > self.needed)

    @property
    def ratio(self) -> float:
        """The event's score over Classifier C's."""
        return float(self.errors.sum() / (self.classifier_errors.sum() + 1e-12))

    @property
    def briers(self) -> tuple[float, float]:
        """The event's score and Classifier C's."""
        return self.errors.sum() / self.weight, self.classifier_errors.sum() / self.weight


class EventTrials:
    """Trials at some of the samples of these data."""

    def __init__(self, data: GeologicalData) -> None:
        self._data = data

    def of(self, event: Event, left: GeologicalData, needed: float = 0.0) -> EventTrial:
        """Try an event on the data that younger ones have `left`."""
        with feedback.silenced():
            setup = set_up(event, left, takes_dips=event.kind in (LAYERS, FOLDED))
            horizons = Horizons.learned(setup, left, "")
        rows, weights, chances = self._probes
        logs, labels = left.logs.take(np.isin(left.logs.rows, rows)), np.arange(len(chances))
        at, kinds = np.searchsorted(rows, logs.rows), np.unique(setup.outcomes)[:, None]
        outcomes = np.where(np.isin(labels, event.rocks), labels, OLDER)
        theirs = (np.equal(kinds, outcomes) & np.isin(labels, left.present)) @ chances[:, at]
        own = np.equal(kinds, setup.outcomes) @ horizons.withheld_chances(logs)

        def errors(forecasts: Floats) -> Floats:
            misses = forecasts / forecasts.sum(axis=0) - (kinds == outcomes[logs.labels])
            squares = weights[at] * (misses**2).sum(axis=0)
            return np.bincount(logs.holes, squares, self._data.logs.holes.max() + 1)

        return EventTrial(event, errors(own), errors(theirs + 1e-9), weights[at].sum(), needed)

    @cached_property
    def _probes(self) -> tuple[Integers, Floats, Floats]:
        """Some samples, their weights, and the chances that Classifier C gives each rock there."""
        data, rows = self._data, np.sort(self._data.logs.rows)
        assert data.samples, "trials need holes"
        samples = data.samples.take(rows)
        method = Calibrated.learned(samples, (), ModelSelection(samples, None, data.anisotropy))
        some, weights = samples.probes(_PROBES)
        found = [each.withholding(samples, some) for each in method.contacts]
        splits, thresholds = [each.split for each in found], [each.thresholds for each in found]
        return rows[some], weights, rock_chances(splits, thresholds, data.rocks.count)
