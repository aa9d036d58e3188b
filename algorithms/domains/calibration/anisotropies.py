"""Candidate anisotropies of a rock: those to try first, their variations, and their mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Callable

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.calibration.ground import Ground
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, angles_from_axes, axes_from_angles
from gossan.algorithms.simulation.line_processes import spread_directions
from gossan.algorithms.streams import stream

_UP = np.array([0.0, 0.0, 1.0])
_MILD = 3.0  # the ratio at which every direction is tried
_BEDDED = (3.0, 10.0, 30.0, 100.0)  # the ratios of flat-lying beds
_TILTED = (8.0, 25.0)
_THINNEST = 1e-3
_FLAT = 1e-6  # of the samples' extent
_SAMPLES, _DIRECTIONS, _CLOSER = 1_500, 800, 60  # of the scan for bedding
_CLOSE = 0.04  # radians: about half the gap between the directions
_BLOCK = 3.0  # hole spacings, over which beds are taken to be plane


@dataclass(frozen=True)
class RockAnisotropy:
    """How a contact runs: by a metric, in which z may be the height above the `ground`."""

    metric: Metric = Metric()  # noqa: RUF009
    ground: Ground | None = None

    def place(self, points: Floats) -> Floats:
        """Return the coordinates to which the metric applies."""
        return self.ground.flatten(points) if self.ground else points

    def place_samples(self, samples: RockSamples) -> RockSamples:
        """Return the samples at those coordinates."""
        return replace(samples, points=self.place(samples.points)) if self.ground else samples

    def place_withheld(self, samples: RockSamples, rows: Integers) -> Floats:
        """Return the coordinates that some samples would have, were their own holes unknown."""
        points = samples.points[rows]
        return self.ground.flatten_without(points, samples.holes[rows]) if self.ground else points

    @property
    def follows(self) -> str:
        """What the axes are tied to, in words."""
        if self.metric.field:
            return "anisotropy field"
        return "tops of the holes" if self.ground else "fixed directions"

    def strained(self, strain: Floats) -> RockAnisotropy:
        """Return the anisotropy with space stretched by exp(strain), in units of its own ranges."""
        root = _apply(np.sqrt, _form(self.metric.ellipsoid))
        return self._shaped(root @ _apply(np.exp, 2 * strain) @ root)

    def _shaped(self, form: Floats) -> RockAnisotropy:
        return replace(self, metric=replace(self.metric, ellipsoid=_ellipsoid(form)))

    @staticmethod
    def mean(anisotropies: Sequence[RockAnisotropy], weights: Floats) -> RockAnisotropy:
        """Return the log-Euclidean mean of anisotropies that follow the same thing."""
        if len(anisotropies) == 1 or anisotropies[0].metric.field:
            return anisotropies[0]
        logarithms = [_apply(np.log, _form(each.metric.ellipsoid)) for each in anisotropies]
        mean = np.average(logarithms, axis=0, weights=weights)
        return anisotropies[0]._shaped(_apply(np.exp, mean))


def spanned_axes(points: Floats) -> Floats:
    """Return, as rows, the directions along which the points vary; the first is level."""
    centered = points - points.mean(axis=0)
    variances, axes = np.linalg.eigh(centered.T @ centered)
    count = int((variances > _FLAT**2 * variances[2]).sum())
    if count != 2:
        return np.eye(3) if count == 3 else axes.T[2:]
    level = np.cross(_UP, axes[:, 0])
    level = level / np.linalg.norm(level) if np.linalg.norm(level) > _FLAT else np.eye(3)[0]
    return np.array([level, np.cross(axes[:, 0], level)])


def usual_anisotropies(samples: RockSamples, axes: Floats) -> list[RockAnisotropy]:
    """Return a sphere, sheets in all directions, a pipe, and flat, tilted and draped beds."""
    if len(axes) == 1:
        return [RockAnisotropy()]
    if len(axes) == 2:
        turns = np.radians(np.arange(0, 180, 30))
        normals = np.column_stack([np.cos(turns), np.sin(turns)]) @ axes
    else:
        steep = [(azimuth, 0, 0) for azimuth in range(0, 180, 30)]
        dipping = [(azimuth, 40, 0) for azimuth in range(0, 360, 60)]
        normals = axes_from_angles(steep + dipping)[:, 0]
    forms = [np.eye(3), *(_squeezed(normal, _MILD) for normal in normals)]
    if len(axes) == 3:
        forms.append(_squeezed(_UP, 1 / _MILD))
    beds = [_squeezed(_UP, ratio) for ratio in _BEDDED] if abs(axes[-1, 2]) > _FLAT else []
    pole, ground = bedding_pole(samples, axes), Ground.of(samples)
    tilted = [_squeezed(pole, ratio) for ratio in _TILTED]
    anisotropies = [RockAnisotropy()._shaped(form) for form in forms + beds + tilted]
    anisotropies += [RockAnisotropy(ground=ground)._shaped(form) for form in beds if ground]
    return list(dict.fromkeys(anisotropies))


def unit_strains(axes: Floats) -> list[Floats]:
    """Return an orthonormal set of the changes of shape, within these axes, that keep volume."""
    squares = [np.outer(axis, axis) for axis in axes]
    strains = [np.outer(one, other) + np.outer(other, one) for one, other in combinations(axes, 2)]
    strains += [sum(squares[:count]) - count * squares[count] for count in range(1, len(axes))]
    return [strain / np.linalg.norm(strain) for strain in strains]


def _squeezed(normal: Floats, ratio: float) -> Floats:
    return np.eye(3) + (ratio**2 - 1) * np.outer(normal, normal)


def _form(ellipsoid: Ellipsoid) -> Floats:
    return ellipsoid.matrix.T @ ellipsoid.matrix


def _apply(function: Callable[[Floats], Floats], symmetric: Floats) -> Floats:
    values, vectors = np.linalg.eigh(symmetric)
    return vectors * function(values) @ vectors.T


def _ellipsoid(form: Floats) -> Ellipsoid:
    """Return the shape of a quadratic form, rounded so that what is reported is what is used."""
    values, vectors = np.linalg.eigh((form / np.trace(form)).round(14))
    ratios = [float(f"{max(each, _THINNEST):.3g}") for each in np.sqrt(values[0] / values)]
    if ratios[2] == 1:
        return Ellipsoid()
    major, _, minor = vectors.T
    minor = minor if minor[2] >= 0 else -minor
    if ratios[1] == 1:  # a disc has no major axis of its own, and so takes its strike
        strike = np.cross(minor, _UP)
        major = strike / np.linalg.norm(strike) if np.hypot(*strike[:2]) > _FLAT else np.eye(3)[1]
    major = major if major[2] <= _FLAT else -major
    angles = angles_from_axes([major, np.cross(minor, major), minor])
    return Ellipsoid(ratios, angles.round(2) + 0.0)


def bedding_pole(samples: RockSamples, axes: Floats) -> Floats:
    """Return the direction, within `axes`, along which nearby holes list their rocks most alike.

    The usual directions are too few to find thin beds, so this scan is fine and cheap.
    """
    rows, random = samples.spread(_SAMPLES), stream(0, "bedding")
    points = samples.local[rows] / (_BLOCK * Metric().spacing(samples))
    labels, holes = samples.labels[rows], samples.groups[rows]
    corners = np.floor(points.round(6))
    blocks = np.unique(corners, axis=0, return_inverse=True)[1].ravel()
    by_chance = np.sum((np.bincount(labels) / len(labels)) ** 2)

    def agreement(pole: Floats) -> float:
        order = np.argsort((4 * blocks + (points - corners) @ pole).round(7), kind="stable")
        pairs = (np.diff(holes[order]) != 0) & (np.diff(blocks[order]) == 0)
        return float(np.sum((np.diff(labels[order])[pairs] == 0) - by_chance))

    def best_of(directions: Floats) -> Floats:
        within = directions @ axes.T @ axes
        pole: Floats = max(within / np.linalg.norm(within, axis=1)[:, None], key=agreement)
        return pole

    rough = best_of(spread_directions(_DIRECTIONS, random))
    return best_of(np.vstack([rough, random.normal(rough, _CLOSE, (_CLOSER, 3))]))
