"""Choosing a sequence: the logs suggest events, and withheld holes accept or refuse each.

The order is a cover, the faults, veins and intrusions that cut the layers, the layers, and veins
and intrusions beneath them. What is refused is left to Classifier C.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.domains.calibration.model_selection import lead_of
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
from gossan.algorithms.domains.geology.ordering import FEWEST_HOLES, Columns, mapped_order
from gossan.algorithms.domains.geology.outlines import UP
from gossan.algorithms.domains.geology.prior import CONSTANT
from gossan.algorithms.domains.geology.sequence import Throws, estimated_throws, set_up, stages
from gossan.algorithms.domains.geology.setups import Setup
from gossan.algorithms.domains.geology.trials import EventTrial, EventTrials
from gossan.algorithms.errors import InputError

_MOST_HOLES = 300
# Standard errors by which an event must beat Classifier C. A structure that the logs plainly show
# is evidence in itself, and only has to be no worse beyond doubt.
_SHOWN, _GUESSED = -2.0, 2.0
_ON_THE_SHEET, _PLAINLY = 0.6, 0.9  # shares of a rock's core that its vein must hold
_PLAIN_INTERCEPTS, _THIN = 8, 0.15  # the last is in hole spacings: its usual miss and width
_MOST_RUNS = 2.0  # of an intrusion in a hole, on average
_FOLDED_GAIN = 0.8  # mapped layers are folded if that leaves this share of the error


def inferred(data: GeologicalData) -> tuple[list[Event], list[EventTrial]]:
    """Return a sequence, youngest first, and the trials that chose it."""
    faults = fault_events(data.faults)
    if not len(data.logs):
        return [*faults, _mapped(data, faults)], []
    if not len(data.logs.contacts) or data.logs.linked.mean() < 0.5:  # such as blastholes
        return faults, []
    search = _Search(_some_holes(data))
    search.run(faults)
    return search.events, search.made


class _Search:
    """The `events` that were accepted so far, and the trials that were `made`."""

    def __init__(self, data: GeologicalData) -> None:
        self._data, self._trials = data, EventTrials(data)
        self._throws: Throws = {}
        self.events: list[Event] = []
        self.made: list[EventTrial] = []

    def run(self, faults: list[Event]) -> None:
        with feedback.stage(0.0, 0.4):
            if (cover := Columns.of(self._data.logs, UP).cover()) is not None:
                self._keep(self._trial(Event(COVER, (cover,)), self._left(), _SHOWN))
        covers = self.made[: len(self.events)]
        self.events += faults
        columns = Columns.of(self._left().clear_logs)
        with feedback.stage(0.4, 0.6):
            younger, layers, older = self._layering(columns)
            if layers and layers.event.kind == FOLDED and not layers.holds:
                self._keep(layers)
                younger, layers, older = self._layering(columns, folds=False)
            for rock in (
                columns.skipped(layers.event.rocks)[:2] if layers and layers.ratio > 1 else ()
            ):
                other = self._layering(columns, rock)  # a stock may pass for a layer
                if layers and other[1] and other[1].ratio < min(layers.ratio, 1):
                    younger, layers, older = other
        is_layered = bool(layers and layers.holds)
        with feedback.stage(0.6, 0.8):
            cutting = self._try_bodies(younger, is_layered)
            self.events += [Event(CLASSIFIER, cutting)] * bool(cutting and is_layered)
            if self._keep(layers) and covers:
                self._try_conformable(covers[0])
        with feedback.stage(0.8, 1.0):
            self._try_bodies(older, False)

    def _layering(
        self, columns: Columns, *cutting: int, folds: bool = True
    ) -> tuple[Group, EventTrial | None, Group]:
        """Return the rocks that cut the layers, a trial of any layers, and the older rocks."""
        younger, series, older = columns.structure(cutting, folds)
        kind, needed = (LAYERS, _SHOWN) if columns.are_ordered(series) else (FOLDED, _GUESSED)
        if self._data.faults:
            layers = [Event(kind, series)] * bool(series)
            suggested = [*map(self._suggested, younger), *layers, *map(self._suggested, older)]
            self._throws = estimated_throws(self._data, self.events + suggested)
        trial = (
            self._trial(Event(kind, series), self._left().without(younger), needed)
            if series
            else None
        )
        return younger, trial, older

    def _left(self, events: Sequence[Event] | None = None) -> GeologicalData:
        """Return the data that some events leave; by default, those accepted."""
        with feedback.silenced():
            found = stages(self._data, self.events if events is None else events, self._throws)
            return list(found)[-1].data

    def _trial(self, event: Event, left: GeologicalData, needed: float) -> EventTrial | None:
        try:
            return self._trials.of(event, left, needed)
        except InputError:  # the data are too few for it
            return None

    def _keep(self, trial: EventTrial | None) -> bool:
        """Put a trial on record, and accept its event if it holds."""
        if trial:
            self.made.append(trial)
            self.events += [trial.event] * trial.holds
        return bool(trial and trial.holds)

    def _try_bodies(self, rocks: Group, cut_layers: bool) -> Group:
        """Try each rock as a vein, and then as an intrusion. Return those that are left."""
        left, taken = self._left(), set[int]()
        for kind in feedback.stages((VEIN, INTRUSION)):
            for rock in feedback.stages(rocks):
                if rock in taken or len(left.present) < 2:
                    continue
                as_body = _is_body(rock, left) and (_SHOWN if cut_layers else _GUESSED)
                needed = _vein_needs(rock, left) if kind == VEIN else as_body
                if needed and self._keep(self._trial(Event(kind, (rock,)), left, needed)):
                    left, taken = self._left(), taken | {rock}
        return tuple(rock for rock in rocks if rock in left.present)

    def _try_conformable(self, cover: EventTrial) -> None:
        """Make the cover the first of the layers, if that is clearly better."""
        _, *between, layers = self.events
        joined = Event(layers.kind, cover.event.rocks + layers.rocks)
        together = self._trial(joined, self._left(between), -np.inf)
        if together and lead_of(together.errors, cover.errors + self.made[-1].errors) > 1:
            self.events, self.made = [*between, joined], [*self.made[1:-1], together]

    def _suggested(self, rock: int) -> Event:
        return Event(VEIN if _vein_needs(rock, self._left()) else CLASSIFIER, (rock,))


def _vein_needs(rock: int, data: GeologicalData) -> float | None:
    """Return the lead that a rock needs as a vein, unless the logs show it to be none."""
    logs = data.clear_logs
    lists, lengths = Columns.of(logs).holding(rock), logs.lengths * logs.are((rock,))
    passed = sum(rock in each[1:-1] for each in lists)
    if passed < max(FEWEST_HOLES, len(lists) / 2) or lengths.sum() > logs.lengths.sum() / 2:
        return None
    try:
        setup = set_up(Event(VEIN, (rock,)), data)
    except InputError:
        return None
    share = 1 - lengths[np.isin(logs.rows, setup.left)].sum() / lengths.sum()
    if setup.rough and share >= _PLAINLY and passed >= _PLAIN_INTERCEPTS:
        width = setup.usual.drift[1, CONSTANT]
        if max(setup.rough.withheld_miss(), width / 2) < _THIN * logs.spacing:
            return _SHOWN
    return _GUESSED if share >= _ON_THE_SHEET else None


def _is_body(rock: int, data: GeologicalData) -> bool:
    """Whether a rock may be an intrusion: it is neither the host nor scattered."""
    lists = Columns.of(data.clear_logs).holding(rock)
    is_whole = FEWEST_HOLES <= len(lists) >= sum(each.count(rock) for each in lists) / _MOST_RUNS
    return is_whole and (len(data.present) > 2 or np.bincount(data.logs.labels).argmax() != rock)


def _some_holes(data: GeologicalData) -> GeologicalData:
    """Return the data of a few hundred holes at most, among which every rock is."""
    logs = data.logs
    kept = logs.holes % -(-len(np.unique(logs.holes)) // _MOST_HOLES) == 0
    kept |= np.isin(logs.holes, logs.holes[~np.isin(logs.labels, logs.labels[kept])])
    return replace(data, logs=logs.take(kept))


def _mapped(data: GeologicalData, faults: list[Event]) -> Event:
    """Return mapped contacts as one series, over a rock that has none."""
    rocks = mapped_order(data.contacts)
    rocks += tuple(sorted(set(range(data.rocks.count)) - set(rocks)))[-1:]

    def error(kind: str) -> float:
        events = [*faults, Event(kind, rocks)]
        with feedback.silenced():
            setup = list(stages(data, events, estimated_throws(data, events)))[-1].plan
        assert isinstance(setup, Setup) and setup.rough
        return setup.rough.withheld_miss()

    is_folded = len(rocks) > 2 and error(FOLDED) < _FOLDED_GAIN * error(LAYERS)
    return Event(FOLDED if is_folded else LAYERS, rocks)
