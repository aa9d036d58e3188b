"""The Search Ellipsoid filter."""

from __future__ import annotations

from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.estimators import LocalKriging
from gossan.algorithms.kriging.neighborhood import Batch, NeighborFinder
from gossan.algorithms.samples import Samples
from gossan.filters.core.bases.samples import WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud, segments, shapes
from gossan.filters.core.datasets.sample_arrays import hole_names
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import GRADES, Choice, Numbers
from gossan.filters.core.declarations.ports import POLYDATA, TABLE, Output
from gossan.filters.core.declarations.property_xml import add_widget
from gossan.filters.core.options.boundaries import DomainOptions
from gossan.filters.core.options.kriging import BlockOptions, GradeKrigingOptions

_AROUND = np.linspace(0, 2 * np.pi, 73)
_LEVELS = np.radians([-60, -30, 0, 30, 60])


class SearchEllipsoid(FromSamples):
    """Show which samples krige one block, and with what weights.

    Drag the point to choose the block. With a Kriging as the Target, the panel starts from its
    settings. A search without radii is drawn through its farthest sample.
    """

    title = "Search Ellipsoid"
    array = FromSamples.array.listing(GRADES)
    target = WHOLE_TARGET
    outputs = (
        Output("Ellipsoid", POLYDATA),
        Output("Samples", POLYDATA),
        Output("Rays", POLYDATA),
        Output("Weights", TABLE),
    )

    location = Numbers(
        (0.0, 0.0, 0.0),
        "The block nearest this point is shown. Zeros take the middle of the Target.",
        group="Block",
    )
    kriging = GradeKrigingOptions()
    domains = DomainOptions()
    blocks = BlockOptions()
    type = Choice(("Ordinary", "Simple"), "The type of kriging.")
    correlation = 0.0  # there is no secondary variable

    @classmethod
    def extend_proxy(cls, proxy: Element) -> None:
        """Add the point's widget."""
        add_widget(proxy, "Block", "InteractiveHandle", "Target", WorldPosition="Location")

    def execute(self) -> tuple[Dataset, Dataset, Dataset, Table]:
        """Krige the one block."""
        row, center = self._block()
        kriging, informing = self._plan(row)
        samples, rows = informing.usable()
        batch = NeighborFinder(kriging.neighborhood, samples.points, samples.holes).find(center)
        solved = kriging.weights(samples, batch)
        used = np.flatnonzero((solved.neighbors[0] >= 0) & (batch.passes[0] > 0))
        used = used[np.argsort(-solved.weights[0, used], kind="stable")]
        taken, weights = solved.neighbors[0, used], solved.weights[0, used]
        points, values = samples.points[taken], samples.values[taken]
        if len(used):
            mean = float(np.sum(kriging.mean or 0.0))
            estimate = mean + weights @ (values - mean)
            self.chose(estimate=float(estimate), variance=float(solved.variance[0]))
        else:
            feedback.warn("Too few samples are in reach, so this block gets no estimate.")
        distances = np.linalg.norm(points - center, axis=1)
        arrays = {"weight": weights, self.array: values, "distance": distances}
        names = hole_names(self.data, self.hole_array)
        holes = {} if names is None else {"hole": names[rows[taken]]}
        units = {self.array: self.data.unit(self.array), "distance": self.coordinate_unit}
        return (
            shapes(center + _cage() @ _radii(kriging, batch, points)),
            point_cloud(points, {**arrays, **holes}),
            segments(np.broadcast_to(center, points.shape), points, {"weight": weights}),
            Table({**holes, **arrays, **dict(zip("xyz", points.T))}, units=units),
        )

    def _block(self) -> tuple[int, Floats]:
        """Return the number and the centre of the nearest location that is not masked."""
        if not (target := self.locations()).active_count:
            raise InputError("The target's mask keeps no block. Choose another Mask.")
        wanted = np.array([self.location if any(self.location) else np.mean(target.bounds(), 0)])
        rows: Integers = target.grid.locate(wanted) if target.grid else np.array([MISSING])
        if rows[0] < 0 or (target.mask is not None and not target.mask[rows[0]]):
            rows = target.active[cKDTree(target.points()).query(wanted)[1]]
        self.chose(block=target.points(rows)[0].tolist())
        return int(rows[0]), target.points(rows)

    def _plan(self, row: int) -> tuple[LocalKriging, Samples]:
        """Return the kriging of a location's domain, and the samples that it may use."""
        bounds = self.domains.of_samples
        samples = bounds.assigned(self.kriging.samples())
        plan = self.kriging.plan(samples, self.blocks.offsets())
        if not samples.domains:
            return plan(samples), samples
        between = bounds.between(self.domains.of_target())
        own = samples.complete & (between.of_samples == (label := int(between.of_target[row])))
        if label == MISSING or not own.any():
            raise InputError("This block is in no domain that has samples. Move the Location.")
        self.chose(domain=(name := samples.domains.names[label]))
        return plan(samples.only(own), name), samples.only(between.informing(label, samples.points))


def _radii(kriging: LocalKriging, batch: Batch, points: Floats) -> Floats:
    """Return the matrix that takes a unit sphere, as rows, to the search that was used."""
    around = kriging.neighborhood
    search = (around.search, *around.later_passes)[max(batch.passes[0] - 1, 0)]
    matrix = (around.field.reference_search(search) if around.field else search).ellipsoid.matrix
    matrix = matrix if batch.metrics is None else matrix @ batch.metrics[0]
    reach = np.linalg.norm((points - batch.points) @ matrix.T, axis=1).max(initial=0)
    return np.linalg.inv(matrix).T * (1.0 if search.bounded else reach or 1.0)


def _cage() -> Floats:
    """Return the lines, (n, 2, 3), of a globe of radius 1, through which samples can be seen."""
    cos, sin, ones = np.cos(_AROUND), np.sin(_AROUND), np.ones(len(_AROUND))
    parallels = [(cos * np.cos(at), sin * np.cos(at), ones * np.sin(at)) for at in _LEVELS]
    meridians = [(cos * np.cos(at), cos * np.sin(at), sin) for at in np.radians([0, 45, 90, 135])]
    rings = np.transpose([*parallels, *meridians], (0, 2, 1))
    return np.stack([rings[:, :-1], rings[:, 1:]], axis=2).reshape(-1, 2, 3)
