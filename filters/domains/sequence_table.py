"""The table of a geological model's events."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.geology.faults import Fault
from gossan.algorithms.domains.geology.horizons import Horizons
from gossan.algorithms.domains.geology.model import Geology
from gossan.algorithms.domains.geology.sequence import Structure
from gossan.filters.core.datasets.table import Table

_FIGURES = (
    "throw",
    "throw_error",
    "strike_slip",
    "dip",
    "dip_direction",
    "contacts",
    "withheld_miss",
)


def sequence_table(geology: Geology, length_unit: str) -> Table:
    """Return a row for each event, and then one for each that was tried and refused."""
    trials = {each.event: each for each in geology.trials}
    refused = [each.event for each in geology.trials if not each.holds]
    events = [*geology.events, *refused]
    kinds, names, _, ends_on = zip(*(each.row(geology.rocks) for each in events))
    figures = [*map(_figures, geology.structures), *[{}] * len(refused)]
    thicknesses = [*map(_thicknesses, geology.structures), *[""] * len(refused)]
    briers = np.round([trials[e].briers if e in trials else (np.nan,) * 2 for e in events], 4).T
    columns = {
        "kind": [f"{kind} (refused)" if e in refused else kind for e, kind in zip(events, kinds)],
        "rocks_or_fault": names,
        "ends_on": ends_on,
        "thicknesses": thicknesses,
        **{name: [float(each.get(name, np.nan)) for each in figures] for name in _FIGURES},
        **dict(zip(("brier", "brier_of_classifier_c"), briers)),
    }
    return Table(columns, units={"length": length_unit})


def _figures(structure: Structure) -> dict[str, float]:
    if isinstance(structure, Fault):
        error = np.nan if structure.error is None else structure.error
        slips = {
            "throw": structure.throw,
            "throw_error": error,
            "strike_slip": structure.strike_slip,
        }
        return {**slips, **_attitude(structure.surface.prior.frame.axes[2])}
    if not isinstance(structure, Horizons):
        return {}
    potential = structure.potential
    figures = {"contacts": potential.data.are_contacts.sum()}
    figures["withheld_miss"] = float(f"{potential.withheld_miss():.3g}")
    if potential.prior.frame.dimensions == 2:
        figures.update(_attitude(potential.contact_slopes().mean(axis=0)))
    return figures


def _attitude(pole: Floats) -> dict[str, float]:
    east, north, up = pole * np.copysign(1, pole[2])
    dip = round(np.degrees(np.arctan2(np.hypot(east, north), up)))
    direction = round(np.degrees(np.arctan2(east, north))) % 360 if dip else np.nan
    return {"dip": dip, "dip_direction": direction}


def _thicknesses(structure: Structure) -> str:
    """Return the mean true thickness of each layer, or of a vein, at the contacts."""
    if not isinstance(structure, Horizons) or not structure.potential.data.are_contacts.any():
        return ""
    potential = structure.potential
    data = potential.data.take(potential.data.are_contacts)
    found = np.maximum(potential.best.at(data.points, data.sides)[:, 1:], 0.0)
    found /= np.linalg.norm(potential.contact_slopes(), axis=1)[:, None]
    return ", ".join(f"{float(f'{each:.3g}'):g}" for each in found.mean(axis=0))
