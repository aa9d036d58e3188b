"""An intrusion: a body of any shape, where one field is positive."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.events import Event
from gossan.algorithms.domains.geology.observations import Observations
from gossan.algorithms.domains.geology.outlines import UP, body_around, frame_through, ranges_for
from gossan.algorithms.domains.geology.prior import CLOSURE, CONSTANT, STEPS, Prior
from gossan.algorithms.domains.geology.setups import OLDER, Setup, along_beds, bounded, located
from gossan.algorithms.errors import InputError

_JITTER = 1e-3  # beside a field whose standard deviation is about 1
_SMOOTH = 3.0  # hole spacings, below which the field's relief falls with the scale


def intrusion(event: Event, data: GeologicalData, dips: Marks) -> Setup:
    """Return the setup of a row of kind Intrusion."""
    logs = replace(data.clear_logs, labels=data.clear_logs.are(event.rocks).astype(np.int64))
    if len(np.unique(logs.labels)) < 2:
        raise InputError(
            f"Intrusion '{event.name(data.rocks)}' needs samples both inside and outside it."
        )
    marks = data.contacts.take(data.contacts.labels == event.rocks[0])
    contacts, inside = located(logs, logs.contacts, marks), logs.points[logs.labels == 1]
    spacing = logs.spacing or float(np.ptp(logs.points, axis=0).max()) / 4
    frame = frame_through(inside, UP, 3)
    frame = replace(frame, body=body_around(frame, inside, spacing))
    ranges = ranges_for(frame, np.vstack([logs.points, marks.points]), spacing)[1:]
    drift, leeway = np.zeros((2, 1, STEPS + logs.sides.shape[1]))
    drift[0, [CONSTANT, CLOSURE]], leeway[0, [CONSTANT, CLOSURE]] = (1.0, -3.0), 1.0
    sills = (2 * np.log(0.7 * np.minimum(ranges / (_SMOOTH * spacing), 1.0))).round(2)
    usual = Prior(
        frame, drift, leeway, ranges, np.concatenate([sills, sills, np.zeros(5)]), _JITTER
    )
    points, rows = logs.landmarks(ranges[-1] / 4)
    bounds = bounded(logs, points, rows, 2.0 * logs.labels[rows, None] - 1)
    exact = [
        replace(contacts, loadings=np.ones((len(contacts), 1))),
        along_beds(dips, usual, 1 / spacing),
    ]
    outcomes = event.rocks[0], OLDER
    return Setup(usual, np.ones((1, 1)), outcomes, Observations.joined(exact), bounds, None)
