"""Choosing a sequence: the logs suggest events, and withheld holes accept or refuse each.

An event is set against Classifier C, on the same rocks, by the Brier score at holes that are
withheld one at a time. What is refused is left to Classifier C.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.calibration.calibrated import Calibrated
from gossan.algorithms.domains.calibration.model_selection import ModelSelection, lead_of
from gossan.algorithms.domains.common.boundaries import rock_chances
from gossan.algorithms.domains.common.hierarchy import Group
from gossan.algorithms.domains.geology.data import GeologicalData
from gossan.algorithms.domains.geology.events import (
    CLASSIFIER,
    COVER,
    FOLDED,
    INTRUSION,
    LAYERS,
    VEIN,
    Event,
)
from gossan.algorithms.domains.geology.faults import fault_events
from gossan.algorithms.domains.geology.horizons import Horizons
from gossan.algorithms.domains.geology.ordering import FEWEST_HOLES, Columns, mapped_order
from gossan.algorithms.domains.geology.outlines import UP
from gossan.algorithms.domains.geology.sequence import Throws, estimated_throws, set_up, stages
from gossan.algorithms.domains.geology.setups import OLDER, Setup
from gossan.algorithms.errors import InputError

_PROBES, _MOST_HOLES = 2_000, 300
# By how many standard errors each kind must beat Classifier C. An order that the logs show is
# evidence in itself, so that only has to be no worse beyond doubt.
_NEEDED = {COVER: -2.0, LAYERS: -2.0, VEIN: -1.0, FOLDED: 0.0, INTRUSION: 1.0}
_ON_THE_SHEET = 0.6  # the least share of a rock's core that its vein must hold
_MOST_RUNS = 2.0  # of a body in a hole, on average
_FOLDED_GAIN = 0.8  # mapped layers are folded if that leaves this share of the error


@dataclass(frozen=True)
class Trial:
    """An event's Brier score at withheld holes, Classifier C's, and its lead in standard errors."""

    event: Event
    brier: float
    classifier: float
    lead: float

    @property
    def holds(self) -> bool:
        """Whether the event is accepted."""
        return self.lead > _NEEDED[self.event.kind]


@dataclass
class Inference:
    """The search for one sequence, and the `trials` that it made."""

    data: GeologicalData
    trials: list[Trial] = field(default_factory=list)

    def events(self) -> list[Event]:
        """Return the sequence, youngest first."""
        faults = fault_events(self.data.faults)
        if not len(self.data.logs):
            return [*faults, self._mapped(faults)]
        if len(np.unique(self.data.logs.labels)) < 2 or not len(self.data.logs.contacts):
            return faults
        data, rocks = self._some_holes, tuple(np.unique(self._some_holes.logs.labels).tolist())
        cover = Columns.of(data.logs, UP).cover(rocks)
        rest = tuple(rock for rock in rocks if rock != cover)
        events = [Event(COVER, (cover,))] if cover is not None else []
        columns = Columns.of(self._after([*events, *faults], {}).clear_logs)
        kind, series = LAYERS, columns.series(rest)
        if len(chain := columns.chain(rest)) > len(series):
            kind, series = FOLDED, chain
        others = sorted(set(rest) - set(series), key=lambda rock: -columns.enclosed(rock))
        older = [r for r in others if not series or _lies_beneath(columns, r, series[:-1])]
        younger = [rock for rock in others if rock not in older]
        if older and series:
            series, older = series[:-1], [*older, series[-1]]
        with feedback.stage(0.0, 0.1):
            layered = [Event(kind, series)] * bool(series)
            throws = self._throws([*events, *faults], younger, layered, older, columns)
        self._throws_found = throws
        with feedback.stage(0.1, 0.3):
            events = [each for each in events if self._holds([], each)]
        is_covered, events = bool(events), events + faults
        with feedback.stage(0.3, 0.6):
            events += self._bodies(events, younger, columns)
        with feedback.stage(0.6, 0.8):
            if layered and self._holds(events, layered[0]):
                if cutting := tuple(r for r in younger if not any(r in e.rocks for e in events)):
                    events.append(Event(CLASSIFIER, cutting))
                events += layered
                events = self._conformable(events) if is_covered else events
        with feedback.stage(0.8, 1.0):
            return events + self._bodies(events, older, columns)

    @cached_property
    def classifier(self) -> Calibrated:
        """Classifier C, as learned from all rocks."""
        samples = self.data.samples
        assert samples, "trials need holes"
        return Calibrated.learned(samples, (), ModelSelection(samples, None, self.data.anisotropy))

    _throws_found: Throws = field(default_factory=dict, init=False)

    @cached_property
    def _some_holes(self) -> GeologicalData:
        logs = self.data.logs
        every = -(-len(np.unique(logs.holes)) // _MOST_HOLES)
        rare = [
            label
            for label in np.unique(logs.labels)
            if label not in logs.labels[logs.holes % every == 0]
        ]
        kept = (logs.holes % every == 0) | np.isin(logs.holes, logs.holes[logs.are(tuple(rare))])
        return replace(self.data, logs=logs.take(kept))

    @cached_property
    def _probes(self) -> tuple[Integers, Floats, Floats]:
        """Some samples, their weights, and the chances that Classifier C gives each rock there."""
        samples, rows = self.classifier.samples, np.sort(self._some_holes.logs.rows)
        some, weights = samples.take(rows).probes(_PROBES)
        found = [each.withholding(samples, rows[some]) for each in self.classifier.contacts]
        splits, thresholds = [each.split for each in found], [each.thresholds for each in found]
        return rows[some], weights, rock_chances(splits, thresholds, self.data.rocks.count)

    def _after(self, events: Sequence[Event], throws: Throws) -> GeologicalData:
        """Return what some events leave."""
        with feedback.silenced():
            return list(stages(self._some_holes, events, throws))[-1].data

    def _throws(
        self,
        first: list[Event],
        younger: list[int],
        layered: list[Event],
        older: list[int],
        columns: Columns,
    ) -> Throws:
        """Return the throws under every event that the logs suggest."""
        if not self.data.faults:
            return {}
        data = self._after(first, {})
        kinds = {
            r: VEIN if self._is_sheet(r, data, columns) else CLASSIFIER for r in younger + older
        }
        events = [*first, *(Event(kinds[r], (r,)) for r in younger), *layered]
        return estimated_throws(self._some_holes, events + [Event(kinds[r], (r,)) for r in older])

    def _is_sheet(self, rock: int, data: GeologicalData, columns: Columns) -> bool:
        logs = data.clear_logs
        between = sum(rock in each[1:-1] for each in columns.holding(rock))
        own = logs.lengths[logs.are((rock,))].sum()
        if (
            between < max(FEWEST_HOLES, len(columns.holding(rock)) / 2)
            or own > logs.lengths.sum() / 2
        ):
            return False
        try:
            left = set_up(Event(VEIN, (rock,)), data).left
        except InputError:
            return False
        return bool(logs.lengths[np.isin(logs.rows, left)].sum() <= (1 - _ON_THE_SHEET) * own)

    def _bodies(self, earlier: list[Event], rocks: list[int], columns: Columns) -> list[Event]:
        """Return the veins and the intrusions that hold among some rocks."""
        events: list[Event] = []
        for kind in feedback.stages((VEIN, INTRUSION)):
            for rock in feedback.stages(rocks):
                data, own = self._after(earlier + events, self._throws_found), columns.holding(rock)
                if len(data.present) < 2 or any(rock in each.rocks for each in events):
                    continue
                runs = sum(each.count(rock) for each in own)
                is_body = FEWEST_HOLES <= len(own) and runs <= _MOST_RUNS * len(own)
                is_body &= np.bincount(data.logs.labels).argmax() != rock or len(data.present) > 2
                suits = self._is_sheet(rock, data, columns) if kind == VEIN else is_body
                if suits and self._holds(earlier + events, Event(kind, (rock,))):
                    events.append(Event(kind, (rock,)))
        return events

    def _conformable(self, events: list[Event]) -> list[Event]:
        """Return the sequence with its cover as the first layer, if that is clearly better."""
        cover, *between, series = events
        joined = Event(series.kind, cover.rocks + series.rocks)
        try:
            apart = self._errors([], cover)[0] + self._errors(events[:-1], series)[0]
            together = self._errors(between, joined)[0]
        except InputError:
            return events
        return [*between, joined] if lead_of(together, apart) > 1 else events

    def _holds(self, earlier: list[Event], event: Event) -> bool:
        try:
            own, theirs, weight = self._errors(earlier, event)
        except InputError:  # the data are too few for it
            return False
        trial = Trial(event, own.sum() / weight, theirs.sum() / weight, lead_of(own, theirs))
        self.trials.append(trial)
        return trial.holds

    def _errors(self, earlier: list[Event], event: Event) -> tuple[Floats, Floats, float]:
        """Return each hole's squared errors under an event and under Classifier C, and their weight."""
        data = self._after(earlier, self._throws_found)
        with feedback.silenced():
            setup = set_up(event, data, takes_dips=event.kind in (LAYERS, FOLDED))
            horizons = Horizons.learned(setup, data, "")
        rows, weights, chances = self._probes
        logs = data.logs.take(np.isin(data.logs.rows, rows))
        at = np.searchsorted(rows, logs.rows)
        outcome = np.array([k if k in event.rocks else OLDER for k in range(len(chances))])
        kinds = np.unique(setup.outcomes)[:, None]
        theirs = (kinds == outcome) * np.isin(range(len(chances)), data.present) @ chances[
            :, at
        ] + 1e-9
        own = (kinds == setup.outcomes) @ horizons.withheld_chances(logs)
        truth, count = kinds == outcome[logs.labels], self.data.logs.holes.max() + 1
        errors = (((each / each.sum(axis=0) - truth) ** 2).sum(axis=0) for each in (own, theirs))
        first, second = (np.bincount(logs.holes, weights[at] * each, count) for each in errors)
        return first, second, float(weights[at].sum())

    def _mapped(self, faults: list[Event]) -> Event:
        """Return mapped contacts as one series, with the rock that has none beneath it."""
        rocks: Group = mapped_order(self.data.contacts)
        rocks += tuple(sorted(set(range(self.data.rocks.count)) - set(rocks)))[-1:]
        errors = {}
        for kind in feedback.stages((LAYERS, FOLDED)[: 1 + (len(rocks) > 2)]):
            events = [*faults, Event(kind, rocks)]
            with feedback.silenced():
                setup = list(stages(self.data, events, estimated_throws(self.data, events)))[
                    -1
                ].plan
            assert isinstance(setup, Setup)
            errors[kind] = Horizons(
                setup.rough, setup.loadings, setup.outcomes, ""
            ).withheld_error()
        return Event(
            FOLDED if errors.get(FOLDED, np.inf) < _FOLDED_GAIN * errors[LAYERS] else LAYERS, rocks
        )


def _lies_beneath(columns: Columns, rock: int, layers: Group) -> bool:
    """Whether a rock hardly ever has one of some layers below it."""
    own = columns.holding(rock)
    return sum(bool(set(x[x.index(rock) :]) & set(layers)) for x in own) <= 0.1 * len(own)
