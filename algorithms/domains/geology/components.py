"""One realization of an event's components, or their mean, at points and on grids."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy import ndimage

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.domains.geology.prior import ACROSS, STEPS, Prior
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.dual import covariance_sums
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.threads import chunks, run_tasks

_NODES_PER_RANGE = 8
_MOST_NODES = {2: 250_000, 3: 600_000}
_POINTS_PER_TASK = 1024
Field = Callable[[Floats], Floats]  # of points


@dataclass(frozen=True, eq=False)
class Components:
    """Kriging in dual form, by `weights` of `sites` in reduced coordinates, plus `free` fields.

    `extra` gives any further (points, components) values.
    """

    prior: Prior
    sites: Floats
    weights: Floats
    drift: Floats
    free: tuple[GaussianField, ...] = ()
    extra: Field | None = None

    def at(self, points: Floats, sides: Booleans) -> Floats:
        """Return the (points, components) values. `sides` has one row, or one for each point."""
        reduced, values = self.prior.reduced(points), self._drift_at(points, sides)

        def krige(rows: slice) -> None:
            for own, variogram, levels in self.prior.families:
                weights = self.weights[:, own] * levels
                values[rows, own] += covariance_sums(self.sites, variogram, weights, reduced[rows])
            for number, field in enumerate(self.free):
                values[rows, number] += field.at(reduced[rows])

        run_tasks(krige, chunks(len(points), _POINTS_PER_TASK))
        return values

    def slopes(self, points: Floats, sides: Booleans, loadings: Floats) -> Floats:
        """Return the gradient of one sum of the components at each point."""
        step = self.prior.ranges[-1] / 100
        here, *beside = (self.at(points + s, sides) @ loadings for s in step * np.eye(4, 3, -1))
        return (np.column_stack(beside) - here[:, None]) / step

    def across(
        self, corners: Floats, cell: float, loadings: Floats, sides: Booleans, order: int = 1
    ) -> Field:
        """Return what gives a row for each of `loadings`, and is quick within a box of one block.

        It interpolates, by splines of this `order`, a lattice that suits cells of a size.
        """
        prior, frame, count = self.prior, self.prior.frame, self.prior.frame.dimensions
        nodes = self._lattice(prior.reduced(corners), cell)
        sums = np.tensordot(loadings, self._on(nodes, sides), 1).reshape(-1, *nodes.shape[-count:])
        if order > 1:
            sums = np.array([ndimage.spline_filter(each, order, mode="nearest") for each in sums])
        to_nodes = (prior.stretch @ frame.axes / nodes.cell_size[0])[count - 1 :: -1]
        first = (np.divide(nodes.origin, nodes.cell_size) + 0.5)[count - 1 :: -1, None]
        rises = np.outer(loadings @ self.drift[:, ACROSS], frame.axes[2]) * (count == 2)

        def fields(points: Floats) -> Floats:
            offsets = (points - frame.origin).T
            places, values = to_nodes @ offsets - first, rises @ offsets
            for row, each in zip(values, sums):
                row += ndimage.map_coordinates(
                    each, places, None, order, "nearest", prefilter=False
                )
            return np.asarray(values)

        return fields

    def _drift_at(self, points: Floats, sides: Booleans) -> Floats:
        sides = np.broadcast_to(sides, (len(points), self.drift.shape[1] - STEPS))
        values = self.prior.frame.terms(points, sides) @ self.drift.T
        return values + self.extra(points) if self.extra else values

    def _lattice(self, corners: Floats, cell: float) -> Grid:
        count = self.prior.frame.dimensions
        low, sizes = corners.min(axis=0), np.ptp(corners, axis=0)
        step = max(self.prior.ranges[-1] / _NODES_PER_RANGE, cell / 2)
        while (sizes[:count] / step + 5).prod() > _MOST_NODES[count]:
            step *= 1.05
        margins = 2.0 * (np.arange(3) < count)
        return Grid(low - (margins + 0.5) * step, step, np.ceil(sizes / step) + 1 + 2 * margins)

    def _on(self, nodes: Grid, sides: Booleans) -> Floats:
        """Return the (components, z, y, x) values. A Gaussian structure factors along the axes."""
        prior, frame = self.prior, self.prior.frame
        points = nodes.centers() @ np.linalg.pinv(prior.stretch) @ frame.axes + frame.origin
        values = np.ascontiguousarray(self._drift_at(points, sides).T)
        for number, field in enumerate(self.free):
            values[number] += field.on(nodes)
        values = values.reshape(-1, *nodes.shape)
        lags = [
            start + (np.arange(count) + 0.5)[:, None] * nodes.cell_size[0] - sites
            for start, count, sites in zip(nodes.origin, nodes.counts, self.sites.T)
        ]
        for length, sills in zip(prior.ranges, prior.sills.T):
            x, y, z = (np.exp(-np.minimum(3 * (each / length) ** 2, 60.0)) for each in lags)

            def add(
                task: tuple[int, ...],
                x: Floats = x,
                y: Floats = y,
                z: Floats = z,
                sills: Floats = sills,
            ) -> None:
                number, level = task
                near = np.flatnonzero(z[level] > 1e-20)
                weights = sills[number] * self.weights[near, number] * z[level, near]
                values[number, level] += y[:, near] * weights @ x[:, near].T

            run_tasks(add, list(np.ndindex(values.shape[:2])))
        return values
