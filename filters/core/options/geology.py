"""The settings of Geological Model that say what it is built from."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.geology.data import GeologicalData
from gossan.algorithms.domains.geology.events import COLUMNS, FAULT, KINDS, Event
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import telling_gap
from gossan.filters.core.datasets.geology import (
    dips_of,
    faults_of,
    logged,
    with_contacts,
    with_rock,
)
from gossan.filters.core.datasets.sample_arrays import known_categories
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ArrayName, Choice, TextList
from gossan.filters.core.declarations.ports import ExtraInput
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.options.local_field import FieldOptions

CONTACTS = ExtraInput("Mapped contacts or section strings: points, lines or surfaces.")
DIPS = ExtraInput("Points with measurements of bedding, from the surface or from Down Hole Points.")
FAULTS = ExtraInput("Fault surfaces, or points or strings on them.")
_BASEMENT = "Basement"


class GeologyOptions(Options[Any]):
    """The sequence, and the arrays of the inputs `contacts`, `dips` and `faults`."""

    events = TextList(
        (),
        f"The sequence, youngest first. The kinds are {', '.join(KINDS)}. Join layers with '+', "
        "youngest first. A throw is how far the hanging wall went down; blank estimates it. Rocks "
        "without a row go to Classifier C. Empty infers it all from the logs.",
        columns=COLUMNS,
    )
    field = FieldOptions()
    contact_array = ArrayName(
        "contacts",
        "The rock whose base, footwall or edge each contact is; or its name and 'top'.",
        optional=True,
        group="Mapping",
        advanced=True,
    )
    fault_array = ArrayName(
        "faults",
        "The name of each fault. None takes each separate surface for one: F1, F2 and so on.",
        optional=True,
        group="Mapping",
        advanced=True,
    )
    dip_array = ArrayName(
        "dips", "The dip in degrees, positive down.", optional=True, group="Mapping", advanced=True
    )
    direction_array = ArrayName(
        "dips", "The azimuth, clockwise from north.", optional=True, group="Mapping", advanced=True
    )
    direction = Choice(
        ("Dip Direction", "Strike"),
        "What that azimuth is. A strike has the dip on its right.",
        group="Mapping",
        advanced=True,
    )
    dip_rock_array = ArrayName(
        "dips",
        "The rock of each measurement. None gives all to the first layers, or else vein or cover.",
        optional=True,
        group="Mapping",
        advanced=True,
    )

    def data(self) -> GeologicalData:
        """Return what the inputs hold, but for the ground."""
        owner = self.filter
        if owner.samples:
            rocks = known_categories(owner.data, owner.array)
            samples = RockSamples.of(owner.data.points, rocks, owner.holes())
            data = logged(samples, owner.given, owner.data, owner.array, owner.hole_array)
        elif owner.contacts:
            data = GeologicalData(Categories.named([], ()))
        else:
            raise InputError("Connect Samples, or mapped Contacts.")
        if owner.contacts:
            data = with_contacts(data, owner.contacts, self.contact_array)
        if not owner.samples:
            data = replace(data, rocks=self._with_unmapped(data.rocks))
        if owner.dips:
            arrays = self.dip_array, self.direction_array, self.dip_rock_array
            data = replace(
                data, dips=dips_of(owner.dips, arrays, self.direction == "Strike", data.rocks)
            )
        if owner.faults:
            data = replace(data, faults=faults_of(owner.faults, self.fault_array))
        _check_places(data)
        return replace(data, anisotropy=self.field.followed())

    def sequence(self, rocks: Categories) -> list[Event]:
        """Return the typed events."""
        return [Event.parsed(row, rocks) for row in rows_of(self.events, len(COLUMNS))]

    def _with_unmapped(self, rocks: Categories) -> Categories:
        """Add the typed rocks that have no contact, or else one to lie beneath them all."""
        rows = (
            row for row in rows_of(self.events, len(COLUMNS)) if row[0].lower() != FAULT.lower()
        )
        typed = [name.strip() for row in rows for name in row[1].split("+")]
        for name in typed or ["Below " * (_BASEMENT in rocks.names) + _BASEMENT]:
            rocks = rocks if name in rocks.names else with_rock(rocks, name)
        return rocks


class TrialOptions(Options[Any]):
    """What a filter that tries Geological Model at withheld holes passes on to it."""

    events = TextList((), GeologyOptions.events.help, columns=COLUMNS)
    fault_array = ArrayName("faults", GeologyOptions.fault_array.help, optional=True, advanced=True)

    def check(self) -> None:
        """Warn of faults that the chosen method cannot use."""
        if self.filter.faults and not self.filter.parameters["events"].applies(self.filter):
            feedback.warn("Only Geological Model uses the Faults.")

    def settings(self) -> dict[str, Any]:
        """Return its keywords."""
        own = {"events": self.events, "fault_array": self.fault_array, "solids": "None"}
        return {**own, "faults": self.filter.faults}


def _check_places(data: GeologicalData) -> None:
    """Refuse mapped data that lie far from the holes, or else from the contacts."""
    home = data.logs.points if len(data.logs) else data.contacts.points
    faults = np.vstack([home[:0], *(each.points for each in data.faults.values())])
    for name, points in {
        "Contacts": data.contacts.points,
        "Dips": data.dips.points,
        "Faults": faults,
    }.items():
        if len(points) and (gap := telling_gap(home, points)):
            raise InputError(
                f"The {name} lie {gap:,.0f} from the other data. Check that all use the same "
                "coordinates."
            )
