"""What an event's surfaces are like before the data: a drift, and roughness at several scales.

A surface is where a potential field is zero (Lajaunie, Courrioux and Manuel 1997). The fields of
one event are sums of independent components: a shape that they share, and a thickness between each
two. Each younger fault adds a step to the drift (Calcagno and others 2008).
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.domains.calibration.anisotropies import unit_strains
from gossan.algorithms.domains.common.solids import GroundSurface
from gossan.algorithms.domains.geology.observations import Observations
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.kriging.dual import covariance_matrix

_ROUNDING = 1e-11  # of the largest variance
# The terms of the drift. Those along the three axes are in a row, and the faults' steps follow.
CONSTANT, LINEAR, ACROSS, CLOSURE, GROUND, STEPS = 0, slice(1, 4), 3, 4, 5, 6


@dataclass(frozen=True, eq=False)
class Frame:
    """The coordinates and the drift of an event.

    Attributes
    ----------
    axes
        Rows of two directions in the event's mean plane, and its pole.
    dimensions
        2 if its components vary only in that plane, so that no surface can overturn; or else 3.
    body
        The centre of a body that may close, and the matrix that takes its size to 1.
    ground
        What the surfaces may follow.
    """

    origin: Floats
    axes: Floats
    dimensions: int
    body: tuple[Floats, Floats] | None = None
    ground: GroundSurface | None = None

    def local(self, points: Floats) -> Floats:
        """Return the coordinates along the axes, which are the same anywhere on Earth."""
        return np.round(points - self.origin, 6) @ self.axes.T

    def terms(self, points: Floats, sides: Booleans) -> Floats:
        """Return the terms of the drift at each point."""
        local, terms = self.local(points), np.zeros((len(points), STEPS + sides.shape[1]))
        terms[:, CONSTANT], terms[:, LINEAR], terms[:, STEPS:] = 1.0, local, sides
        if self.body:
            radii = (local[:, : self.dimensions] - self.body[0]) @ self.body[1]
            terms[:, CLOSURE] = 1 - np.exp(-(radii**2).sum(axis=1))
        if self.ground:
            terms[:, GROUND] = self.origin[2] - self.ground.elevations(points)
        return terms


@dataclass(frozen=True, eq=False)
class Prior:
    """A normal distribution of an event's components.

    Attributes
    ----------
    drift, leeway
        The mean and the standard deviation of each component's coefficient of each term.
    ranges
        Those of nested Gaussian structures, longest first.
    numbers
        The logarithms of the shape's sills, of the sills of a thickness of 1, and of each
        thickness's square; and then the strains of the anisotropy.
    jitter
        The standard deviation to which exact data are honoured.
    strain_leeway
        The standard deviation of each strain, before it is fitted.
    finest
        Shorter structures serve to honour close holes. Elsewhere they would only be noise.
    """

    frame: Frame
    drift: Floats
    leeway: Floats
    ranges: Floats
    numbers: Floats
    jitter: float
    strain_leeway: float = 0.5
    finest: float = 0.0

    def with_numbers(self, numbers: Floats) -> Prior:
        """Return the prior with other sills and another anisotropy."""
        return replace(self, numbers=numbers)

    @property
    def shape(self) -> Floats:
        """The loadings that take the shared shape, and no thickness."""
        return np.asarray(np.eye(len(self.drift))[0])

    @cached_property
    def parts(self) -> list[Floats]:
        """The four kinds of `numbers`."""
        scales = len(self.ranges)
        return np.split(self.numbers, np.cumsum([scales, scales, len(self.drift) - 1]))

    @cached_property
    def sills(self) -> Floats:
        """The sill of each component at each range."""
        shape, thickness, levels, _ = self.parts
        return np.exp(np.vstack([shape, levels[:, None] + thickness]))

    @cached_property
    def stretch(self) -> Floats:
        """The matrix from local coordinates to those in which the components are isotropic."""
        count = self.frame.dimensions
        strain = np.tensordot(self.parts[3], unit_strains(np.eye(count)), 1)
        values, vectors = np.linalg.eigh(strain)
        return np.pad(vectors * np.exp(values) @ vectors.T, (0, 3 - count))

    def reduced(self, points: Floats) -> Floats:
        """Return those coordinates."""
        return self.frame.local(points) @ self.stretch

    def variogram(self, sills: Floats) -> Variogram:
        """Return the model, in reduced coordinates, that has these sills."""
        pairs = zip(sills.tolist(), self.ranges.tolist())
        return Variogram(0.0, tuple(Structure("gaussian", s, Ellipsoid(r)) for s, r in pairs))

    def drawn_variogram(self, sills: Floats) -> Variogram:
        """Return the model with the sills of too fine structures given to the next longer."""
        count = max(int(np.sum(self.ranges >= self.finest)), 1)
        return self.variogram(np.append(sills[: count - 1], sills[count - 1 :].sum()))

    @cached_property
    def families(self) -> list[tuple[slice, Variogram, Floats]]:
        """The components that share a variogram, with it and each one's multiple of it."""
        shape, thickness, levels, _ = map(np.exp, self.parts)
        families = [(slice(0, 1), self.variogram(shape), np.ones(1))]
        return families + [(slice(1, None), self.variogram(thickness), levels)] * bool(len(levels))

    def design(self, data: Observations) -> Floats:
        """Return the multiple of each drift coefficient in each observation."""
        sites = data.sites
        terms = self.frame.terms(sites.points, sites.sides)
        products = sites.loadings[:, :, None] * terms[:, None]
        return data.of_sites(products.reshape(len(sites), self.drift.size))

    def moments(self, data: Observations, design: Floats | None = None) -> tuple[Floats, Floats]:
        """Return the mean of some observations less their values, and their covariance."""
        design = self.design(data) if design is None else design
        covariance = self.covariance(data, data, design, design)
        rounding = _ROUNDING * covariance.diagonal().max(initial=self.sills.sum())
        covariance[np.diag_indices(len(data))] += data.errors**2 + self.jitter**2 + rounding
        return design @ self.drift.ravel() - data.values, covariance

    def covariance(
        self, first: Observations, second: Observations, design: Floats, other_design: Floats
    ) -> Floats:
        """Return the covariances between two sets of observations, given their designs."""
        here, there = self.reduced(first.sites.points), self.reduced(second.sites.points)
        total = np.zeros((len(here), len(there)))
        for own, variogram, levels in self.families:
            shared = first.sites.loadings[:, own] * levels @ second.sites.loadings[:, own].T
            total += shared * covariance_matrix(here, variogram, there)
        total = second.of_sites(first.of_sites(total).T).T
        return total + design * self.leeway.ravel() ** 2 @ other_design.T

    def variances(self, data: Observations, design: Floats) -> Floats:
        """Return the variances of observations that have no steps."""
        return data.loadings**2 @ self.sills.sum(axis=1) + design**2 @ self.leeway.ravel() ** 2
