"""The table of a geological model's events."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.domains.geology.faults import Fault
from gossan.algorithms.domains.geology.horizons import Horizons
from gossan.algorithms.domains.geology.model import Geology
from gossan.algorithms.domains.geology.sequence import Structure
from gossan.filters.core.datasets.table import Table

_FIGURES = ("throw", "throw_error", "dip", "dip_direction", "contacts", "withheld_miss")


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
        frame, figures = (
            structure.surface.prior.frame,
            {"throw": structure.throw, "throw_error": error},
        )
    elif isinstance(structure, Horizons):
        frame, count = structure.potential.prior.frame, structure.potential.data.are_contacts.sum()
        figures = {
            "contacts": count,
            "withheld_miss": float(f"{structure.potential.withheld_miss():.3g}"),
        }
    else:
        return {}
    if frame.dimensions == 2:
        east, north, up = frame.axes[2] * np.copysign(1, frame.axes[2, 2])
        figures["dip"] = round(np.degrees(np.arccos(min(up, 1.0))))
        figures["dip_direction"] = (
            round(np.degrees(np.arctan2(east, north))) % 360 if up < 1 else np.nan
        )
    return figures


def _thicknesses(structure: Structure) -> str:
    """Return the mean thickness of each layer, or of a vein, at its contacts."""
    if not isinstance(structure, Horizons):
        return ""
    data = structure.potential.data
    data = data.take(data.are_contacts)
    found = np.maximum(structure.potential.best.at(data.points, data.sides)[:, 1:], 0.0)
    return (
        ", ".join(f"{float(f'{each:.3g}'):g}" for each in found.mean(axis=0)) if len(data) else ""
    )
