"""The rows of a sequence, youngest first, and their text."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.hierarchy import Group, parse_rocks
from gossan.algorithms.errors import InputError

KINDS = ("Cover", "Layers", "Folded Layers", "Vein", "Intrusion", "Fault", "Classifier C")
COVER, LAYERS, FOLDED, VEIN, INTRUSION, FAULT, CLASSIFIER = KINDS
COLUMNS = ("Kind", "Rocks or Fault", "Throw or Thicknesses", "Ends On")
HOST = "Host"  # the one rock that is left at the end; as a row, it is Classifier C of that rock
_ALSO = {
    "host": CLASSIFIER,
    "erosion": COVER,
    "layer": LAYERS,
    "lens": VEIN,
    "dyke": VEIN,
    "dike": VEIN,
}
_MOST_FAULTS = 30


@dataclass(frozen=True)
class Event:
    """One kind of structure, with its `rocks`, youngest first, or the name of its `fault`.

    `sizes` are a fault's throw and strike slip, or the thicknesses of the layers after the first.
    """

    kind: str
    rocks: Group = ()
    fault: str = ""
    sizes: tuple[float, ...] = ()
    ends_on: str = ""

    @classmethod
    def parsed(cls, row: Sequence[str], rocks: Categories) -> Event:
        """Read a row of the table.

        >>> Event.parsed(("layers", "b + a", "", ""), Categories.of(["a", "b"])).rocks
        (1, 0)
        """
        word, names, numbers, ends_on = row
        if not (kind := {**_ALSO, **{k.lower(): k for k in KINDS}}.get(word.lower())):
            raise InputError(f"There is no kind of event '{word}'. Use: {', '.join(KINDS)}.")
        sizes = _numbers(numbers)
        if kind == FAULT:
            if len(sizes) > 2:
                raise InputError(
                    f"Give fault '{names}' a throw and any strike slip, not '{numbers}'."
                )
            return cls(kind, fault=names, sizes=sizes, ends_on=ends_on)
        event = cls(kind, parse_rocks(names, rocks), sizes=sizes)
        if kind in (VEIN, INTRUSION) and len(event.rocks) > 1:
            raise InputError(f"A row of kind {kind} takes one rock, not '{names}'.")
        if ends_on or (sizes and kind not in (COVER, LAYERS, FOLDED)):
            raise InputError(f"The row of '{names}' cannot use '{ends_on or numbers}'. Clear it.")
        if min(sizes, default=1) <= 0:
            raise InputError(f"The thicknesses of '{names}' must be positive, not '{numbers}'.")
        return event

    def row(self, rocks: Categories) -> tuple[str, str, str, str]:
        """Return the row that `parsed` reads."""
        return self.kind, self.name(rocks), ", ".join(f"{s:g}" for s in self.sizes), self.ends_on

    def name(self, rocks: Categories) -> str:
        """Return its fault or its rocks."""
        return self.fault or " + ".join(rocks.names[label] for label in self.rocks)


def check_sequence(events: Sequence[Event], rocks: Categories, faults: Collection[str]) -> None:
    """Refuse a sequence that repeats something, or whose faults are not those that were given."""
    used: list[int] = []
    earlier: list[str] = []
    for event in events:
        if again := [
            label for label in event.rocks if label in used or event.rocks.count(label) > 1
        ]:
            raise InputError(
                f"'{rocks.names[again[0]]}' is in the sequence twice. Only a vein's may be."
            )
        used += event.rocks * (event.kind != VEIN)
        if event.kind != FAULT:
            continue
        if event.fault not in faults or event.fault in earlier:
            raise InputError(
                f"Fault '{event.fault}' must be one of the Faults input, and have one row. That "
                f"has: {', '.join(faults) or 'none; connect it with Change Input'}."
            )
        if event.ends_on and event.ends_on not in earlier:
            raise InputError(
                f"Fault '{event.fault}' ends on '{event.ends_on}', which must be a fault in an "
                "earlier row."
            )
        earlier.append(event.fault)
    if missing := [name for name in faults if name not in earlier]:
        raise InputError(f"Add a row of kind Fault for each of: {', '.join(missing)}.")
    if len(faults) > _MOST_FAULTS:
        raise InputError(f"There are {len(faults)} faults; the limit is {_MOST_FAULTS}.")


def _numbers(text: str) -> tuple[float, ...]:
    words = re.sub(r";|,(?!\d)", " ", text).split()  # a decimal comma is no separator
    if not all(re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?", word) for word in words):
        raise InputError(f"{COLUMNS[2]} must be numbers, such as '40.5 12', not '{text}'.")
    return tuple(map(float, words))
