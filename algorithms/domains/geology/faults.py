"""A fault: a surface, and the slip that restores its hanging wall."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.domains.geology.components import Components
from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.events import FAULT, Event
from gossan.algorithms.domains.geology.observations import NO_SIDES
from gossan.algorithms.domains.geology.outlines import UP, surface_through
from gossan.algorithms.domains.geology.potential import Potential
from gossan.algorithms.domains.geology.prior import STEPS
from gossan.algorithms.errors import InputError

_NARROW = 0.03  # of its length: points in a narrower strip are a trace, and show no dip
_BOWED = 0.4  # the same, for points that are nearly level
_UPRIGHT = np.sin(np.radians(3))
_BENT = 0.25  # of its length
_FLATTEST = np.sin(np.radians(10))  # a flatter fault slips as one of this dip would
_TOUCHING = 0.04  # of a fault's size: how far it may overshoot one that it ends on


@dataclass(frozen=True, eq=False)
class Fault:
    """A hanging wall that slid as one piece. That of an upright fault is its east or north side.

    Attributes
    ----------
    throw
        By how much the hanging wall went down, with this standard `error` if it was estimated.
    strike_slip
        By how much it went along the strike that has the dip on its right.
    ends_on
        The number of a younger fault, and on which side of that this one lies.
    """

    name: str
    surface: Components
    throw: float = 0.0
    strike_slip: float = 0.0
    error: float | None = None
    ends_on: tuple[int, bool] | None = None

    @classmethod
    def of(cls, event: Event, data: GeologicalData, estimate: tuple[float, float]) -> Fault:
        """Return a row's fault. The `estimate` of a throw and its error yields to a typed throw."""
        marks, ends_on = data.faults[event.fault], None
        if event.ends_on:
            number = [each.name for each in data.restored_faults].index(event.ends_on)
            ends_on = number, bool(marks.sides[:, number].mean() > 0.5)
            marks = marks.take(marks.sides[:, number] == ends_on[1])
        throw, error = (event.sizes[0], None) if event.sizes else estimate
        surface = _surface(event.fault, marks.points)
        return cls(event.fault, surface, throw, sum(event.sizes[1:]), error, ends_on)

    @cached_property
    def per_throw(self) -> Floats:
        """The shift that restores a throw of 1."""
        down_dip = self.surface.prior.frame.axes[0]
        return np.asarray(-down_dip / max(-down_dip[2], _FLATTEST))

    @property
    def shift(self) -> Floats:
        """What takes the hanging wall back to where it was."""
        down_dip, _, pole = self.surface.prior.frame.axes
        return np.asarray(self.throw * self.per_throw - self.strike_slip * np.cross(pole, down_dip))

    def heights(self, points: Floats) -> Floats:
        """Return about how far each point lies above the surface."""
        return self.surface.at(points, NO_SIDES)[:, 0]

    def acts(self, sides: Booleans) -> Booleans:
        """Return whether the fault reaches places on these sides of the younger ones."""
        return (
            sides[:, self.ends_on[0]] == self.ends_on[1]
            if self.ends_on
            else np.ones(len(sides), bool)
        )

    def moves(self, points: Floats, sides: Booleans) -> Booleans:
        """Return whether each point is in the hanging wall."""
        return self.acts(sides) & (self.heights(points) > 0)


def better_throw(fault: Fault, number: int, older: Sequence[Potential]) -> tuple[float, float]:
    """Return a throw that takes up the steps left in older fields, and its standard error.

    This is one step of Gauss and Newton. The error is infinite if no field has contacts on both
    sides.
    """
    precision = total = extent = 0.0
    for potential in older:
        is_hanging = potential.data.sides[potential.data.are_contacts, number]
        if len(np.unique(is_hanging)) < 2:
            continue
        slope = potential.contact_slopes()[is_hanging].mean(axis=0)
        (step, variance), rate = potential.step(number), slope @ fault.per_throw
        # The step's own prior, which drew it toward zero, is taken out again.
        measured = max(1 / variance - potential.prior.leeway[0, STEPS + number] ** -2, 0.0)
        precision, total = precision + rate**2 * measured, total + rate * step / variance
        extent = max(extent, potential.prior.ranges[0] / 2)
    if not extent:
        return 0.0, np.inf
    usual = (0.1 * extent) ** -2
    throw = (precision * fault.throw + total) / (precision + usual)
    return float(f"{throw:.3g}"), float(f"{(precision + usual) ** -0.5:.2g}")


def fault_events(faults: Mapping[str, Marks]) -> list[Event]:
    """Return a row for each fault. One ends on another that passes it, unless it passes too."""
    surfaces = {name: _surface(name, each.points) for name, each in faults.items()}

    def passes(name: str, other: str) -> bool:
        points = faults[name].points
        heights = surfaces[other].at(points, NO_SIDES)[:, 0]
        slack = _TOUCHING * np.linalg.norm(np.ptp(points, axis=0))
        return bool(heights.min() < -slack and heights.max() > slack)

    def gap(name: str, other: str) -> float:
        return float(np.abs(surfaces[other].at(faults[name].points, NO_SIDES)).min())

    stops = {a: [b for b in faults if passes(b, a) and not passes(a, b)] for a in faults}
    events: list[Event] = []
    for name in sorted(faults, key=lambda each: len(stops[each])):
        earlier = [each.fault for each in events if each.fault in stops[name]]
        ends_on = min(earlier, key=lambda other: gap(name, other), default="")
        events.append(Event(FAULT, fault=name, ends_on=ends_on))
    return events


def _surface(name: str, points: Floats) -> Components:
    """Return the surface through some points; through a trace, it is upright."""
    offsets = points - points.mean(axis=0)
    variances, axes = np.linalg.eigh(offsets.T @ offsets)
    width, relief = np.sqrt(
        np.abs([variances[1], offsets[:, 2] @ offsets[:, 2]]) / (variances[2] or 1)
    )
    is_trace = width < _NARROW or (relief < _NARROW and (width < _BOWED or not relief))
    pole = np.cross(axes[:, 2], UP) if is_trace else axes[:, 0]
    if is_trace:
        feedback.warn(f"The points of fault '{name}' show no dip, so it is taken as upright.")
    if not variances[2] or np.linalg.norm(pole) < 0.1:
        raise InputError(f"The points of fault '{name}' show no strike. Give more of them.")
    if variances[0] > _BENT**2 * variances[2]:
        feedback.warn(
            f"The points of fault '{name}' lie far from any one plane. If they are of several "
            "faults, name each in the Fault Array."
        )
    if abs(pole[2]) < _UPRIGHT:  # so that scatter does not decide which side is the hanging wall
        pole = pole * (abs(pole[0]) >= _UPRIGHT, 1, 0)
    pole = pole.round(4)
    return surface_through(points, pole * np.sign(next(filter(None, pole[[2, 0, 1]])))).best
