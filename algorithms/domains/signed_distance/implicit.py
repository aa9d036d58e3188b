"""The deterministic model: each place takes the rock of least distance (Silva and Deutsch 2012)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.boundaries import sampled_cells
from gossan.algorithms.domains.common.distances import signed_distances
from gossan.algorithms.domains.common.interpolation import Interpolation
from gossan.algorithms.domains.common.lattice import Refinement, Region, evaluate
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.common.solids import Envelope, GroundSurface, Surfaces
from gossan.algorithms.envelopes.partition import Branch, Fork


@dataclass(frozen=True, eq=False)
class ImplicitRocks:
    """Signed distances on a region: a row for each rock in `samples.present`."""

    samples: RockSamples
    region: Region
    distances: Floats

    @classmethod
    def interpolated(
        cls,
        samples: RockSamples,
        region: Region,
        interpolation: Interpolation,
        coarsen: bool = True,
    ) -> ImplicitRocks:
        """Measure the distances at the samples, and krige them all with the same weights."""
        metric, present = interpolation.metric, list(samples.present)
        with feedback.stage(0.0, 0.1):
            measured = signed_distances(samples.points, samples.rocks, metric)[:, present]
            function = interpolation.through(samples, measured)
        refinement = Refinement(metric.reach(samples), _least, samples.points)
        with feedback.stage(0.1, 1.0):
            values = evaluate(function, len(present), region, refinement if coarsen else None)
        return cls(samples, region, values)

    def rocks(self, honor_cells: bool = True) -> Categories:
        """Return the rock at each location; a cell that holds samples may take theirs."""
        labels = np.array(self.samples.present, np.int32)[self.distances.argmin(axis=0)]
        labels[np.isnan(self.distances[0])] = MISSING
        if honor_cells:
            cells, logged = sampled_cells(self.samples, self.region)
            labels[cells] = logged
        return self.samples.rocks.relabelled(labels)

    def surfaces(self, closed: bool = False, ground: GroundSurface | None = None) -> Surfaces:
        """Return each contact once, or else a closed solid for each rock. The target is a grid."""
        grid, mask = self.region.target.grid, self.region.target.mask
        assert grid, "surfaces need a grid"
        distances = self.distances.reshape(-1, *grid.shape)
        if (unknown := np.isnan(distances[0])).any():
            nearest = ndimage.distance_transform_edt(unknown, None, False, True)
            distances, mask = distances[(slice(None), *nearest)], ~unknown.ravel()
        root: Branch = self.samples.present[-1]
        for row in range(len(distances) - 2, -1, -1):
            lead = distances[row + 1 :].min(axis=0) - distances[row]
            root = Fork(np.pad(lead, 1, mode="edge"), self.samples.present[row], root)
        stations = [np.r_[0, np.arange(count) + 0.5, count] for count in grid.counts]
        return Envelope(grid, mask, ground).surfaces(root, stations, self.samples.rocks, closed)


def _least(distances: Array) -> Array:
    return (distances == distances.min(axis=0)).astype(np.float32)
