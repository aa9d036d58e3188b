"""Building the events of a sequence in turn, each from what the younger ones leave."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Union

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import MISSING
from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.events import (
    CLASSIFIER,
    COVER,
    FAULT,
    FOLDED,
    HOST,
    INTRUSION,
    LAYERS,
    VEIN,
    Event,
    check_sequence,
)
from gossan.algorithms.domains.geology.faults import Fault, better_throw
from gossan.algorithms.domains.geology.horizons import Horizons
from gossan.algorithms.domains.geology.intrusions import intrusion
from gossan.algorithms.domains.geology.layers import layers
from gossan.algorithms.domains.geology.observations import MAPPED
from gossan.algorithms.domains.geology.outlines import kriged
from gossan.algorithms.domains.geology.setups import OLDER, Setup
from gossan.algorithms.domains.geology.unordered import Unordered
from gossan.algorithms.domains.geology.veins import vein
from gossan.algorithms.errors import InputError

Structure = Union[Fault, Horizons, Unordered, int]  # the last is a rock that fills all that is left
Throws = Mapping[str, tuple[float, float]]  # with their standard errors
_SETUPS = {COVER: layers, LAYERS: layers, FOLDED: layers, VEIN: vein, INTRUSION: intrusion}
_MOST_PASSES, _SETTLED = 6, 0.2  # the last is a change of a throw, in standard errors


@dataclass(frozen=True, eq=False)
class Stage:
    """An event, with the data as younger ones left them, and any fault or setup of its own."""

    event: Event
    data: GeologicalData
    plan: Fault | Setup | None

    def built(self) -> Structure:
        """Return its structure, and warn of the holes that it does not honour."""
        if isinstance(self.plan, Fault):
            return self.plan
        if self.plan:
            horizons = Horizons.learned(
                self.plan, self.data, f"{self.event.rocks} {len(self.data.logs)}"
            )
            _warn_of_misses(self, self.plan, horizons)
            _warn_of_mapping(self, self.plan)
            return horizons
        if len(logged := np.unique(self.data.logs.labels)) < 2:
            return int(logged[0]) if len(logged) else self.event.rocks[0]
        return Unordered.learned(self.event.rocks, self.data)


def stages(data: GeologicalData, events: Sequence[Event], throws: Throws) -> Iterator[Stage]:
    """Yield a stage for each event that has something to model, and one for any rocks left over.

    Dips that name no rock go to the first series of layers, or else vein, cover or intrusion.
    """
    ranks = (LAYERS, FOLDED), (VEIN,), (COVER,), (INTRUSION,)
    bedded = next((each for kinds in ranks for each in events if each.kind in kinds), None)
    for event in events:
        if event.kind == FAULT:
            fault = Fault.of(event, data, throws.get(event.fault, (0.0, np.inf)))
            yield Stage(event, data, fault)
            data = data.restored(fault)
        elif _takes_all(event, data):
            break
        elif set(event.rocks) & set(data.present):
            setup = set_up(event, data, event is bedded) if event.kind != CLASSIFIER else None
            yield Stage(event, data, setup)
            data = data.without(event.rocks, setup.left if setup else None)
            if setup and OLDER not in setup.outcomes:
                return
        elif event.kind != CLASSIFIER:
            feedback.warn(f"No data are left for the row of '{event.name(data.rocks)}'.")
    if not data.present:
        raise InputError("Name a rock for what lies beneath the last contact, as the last layer.")
    yield Stage(Event(CLASSIFIER if data.present[1:] else HOST, data.present), data, None)


def _takes_all(event: Event, data: GeologicalData) -> bool:
    """Whether an event has no surface, and leaves nothing older."""
    is_plain = event.kind == CLASSIFIER or (len(event.rocks) == 1 and not len(data.contacts))
    return is_plain and set(data.present) <= set(event.rocks)


def set_up(event: Event, data: GeologicalData, takes_dips: bool = False) -> Setup:
    """Return the setup of an event that has surfaces."""
    dips: Marks = data.dips.take(np.isin(data.dips.labels, event.rocks + (MISSING,) * takes_dips))
    return _SETUPS[event.kind](event, data, dips)


def estimated_throws(data: GeologicalData, events: Sequence[Event]) -> Throws:
    """Return the throws that were not typed: those that best line up older layers and veins."""
    throws: dict[str, tuple[float, float]] = {}
    if not any(each.kind == FAULT and not each.sizes for each in events):
        return throws
    # Contacts that lie between samples can all be out the same way.
    rounding = 0.0 if data.are_exact else float(f"{data.logs.step / np.sqrt(12):.2g}")
    for _ in feedback.stages(range(_MOST_PASSES)):
        with feedback.silenced():
            plans, earlier = [each.plan for each in stages(data, events, throws)], dict(throws)
            faults = [each for each in plans if isinstance(each, Fault)]
            for number, fault in enumerate(faults):
                if fault.error is not None:
                    older = [p for p in plans[plans.index(fault) :] if isinstance(p, Setup)]
                    fields = [each.rough for each in older if each.rough]
                    throw, error = better_throw(fault, number, fields)
                    throws[fault.name] = throw, max(error, rounding)
        changes = (abs(new - earlier.get(name, (0,))[0]) / e for name, (new, e) in throws.items())
        if max(changes, default=0.0) < _SETTLED:
            break
    return throws


def built(data: GeologicalData, events: Sequence[Event]) -> list[tuple[Event, Structure]]:
    """Return each event that has something to model, with its structure."""
    check_sequence(events, data.rocks, data.faults)
    with feedback.stage(0.0, 0.2):
        throws = estimated_throws(data, events)
    if unknown := [name for name, (_, error) in throws.items() if np.isinf(error)]:
        feedback.warn(
            f"No older layer or vein has contacts on both sides of {', '.join(unknown)}, so no "
            "throw was restored there. Type one in the Events."
        )
    planned = list(stages(data, events, throws))
    _warn_of_unused(data, planned)
    last_veins = {each.event.rocks: each for each in planned if each.event.kind == VEIN}
    for each in last_veins.values():
        if isinstance(each.plan, Setup) and len(each.plan.left):
            logs = each.data.logs
            feedback.warn(
                f"{each.event.name(data.rocks)} also occurs off its vein, in "
                f"{logs.named(logs.holes[np.isin(logs.rows, each.plan.left)])}. Those go to "
                "Classifier C, unless you add another Vein of that rock."
            )
    cutting = {each.event.fault for each in planned}
    if idle := [name for name in data.faults if name not in cutting]:
        feedback.warn(
            f"No rock is older than {', '.join(idle)}, so nothing is displaced. Put a fault's row "
            "above those of the rocks that it cuts."
        )
    with feedback.stage(0.2, 1.0):
        return [(each.event, each.built()) for each in feedback.stages(planned)]


def _warn_of_unused(data: GeologicalData, planned: Sequence[Stage]) -> None:
    surfaces = [each.event.rocks for each in planned if isinstance(each.plan, Setup)]
    used = [label for rocks in surfaces for label in rocks]
    for what, marks in (("Contacts", data.contacts), ("Dips", data.dips)):
        unused = np.setdiff1d(marks.labels, used + [MISSING] * bool(used))
        if len(unused):
            names = ", ".join(data.rocks.relabelled(unused).spelled()) or "any rock"
            feedback.warn(
                f"The {what} of {names} are not used, as Classifier C takes none. Give those rocks "
                "another kind in the Events."
            )


def _warn_of_misses(stage: Stage, setup: Setup, horizons: Horizons) -> None:
    logs, name = stage.data.clear_logs, stage.event.name(stage.data.rocks)
    ignored, left = (np.isin(logs.rows, each) for each in (setup.ignored, setup.left))
    if ignored.any():
        beneath = ", ".join(
            stage.data.rocks.relabelled(np.setdiff1d(logs.labels, stage.event.rocks)).spelled()
        )
        feedback.warn(
            f"The order of {name} is broken, or a layer repeats, in "
            f"{logs.named(logs.holes[ignored])}. That core is ignored. Check the logs, add a "
            f"fault, or try {LAYERS if stage.event.kind == FOLDED else FOLDED}."
            + f" These are in no row so far, and so must lie beneath: {beneath}."
            * bool(beneath)
        )
    logged = np.where(logs.are(stage.event.rocks) & ~left, logs.labels, OLDER)
    found = horizons.rocks_of(
        setup.loadings @ horizons.potential.best.at(logs.points, logs.sides).T
    )
    missed = np.bincount(logs.holes, logs.lengths * ((found != logged) & ~ignored))
    if len(holes := np.flatnonzero(missed > 1.5 * logs.step)):
        feedback.warn(
            f"The surfaces of {name} miss a length of {missed[holes].sum():,.0f} in "
            f"{logs.named(holes)}, where the log disagrees with data close by, or is finer than "
            "the surfaces can bend."
        )


def _warn_of_mapping(stage: Stage, setup: Setup) -> None:
    """Warn of mapped contacts that lie far from where the holes alone put their surfaces."""
    contacts = setup.exact.take(setup.exact.are_contacts)
    is_mapped = contacts.holes == MAPPED
    if not (setup.rough and is_mapped.any() and len(np.unique(contacts.holes)) > 3):
        return
    misses, deviations = kriged(setup.usual, contacts.take(~is_mapped)).at(contacts.take(is_mapped))
    if (far := np.abs(misses) > 4 * deviations + stage.data.logs.step).any():
        feedback.warn(
            f"{far.sum():,} mapped contacts of {stage.event.name(stage.data.rocks)} lie about "
            f"{np.median(np.abs(misses[far])):.3g} from where the holes put them, and are honoured "
            "all the same. Check that each is named for the right base or top."
        )
