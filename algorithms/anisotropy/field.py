"""An ellipsoid at every location, and how a variogram and a search are read in it.

Each location sees the world through its own metric, which turns the local major, intermediate
and minor axes onto those of angles (0, 0, 0) and evens out the local ratios. One reference
variogram and one search then serve everywhere (the moving windows of Caixeta 2020).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import distance_transform_edt

from gossan.algorithms.arrays import Booleans, Floats, Integers, as_points
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, angles_from_axes, axes_from_angles
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.search.neighbors import NeighborSearch, Search

_UNTURNED = axes_from_angles((0.0, 0.0, 0.0))


@dataclass(frozen=True, eq=False)
class AnisotropyField:
    """Ellipsoids at nodes; any other point takes the nearest node's. Threads may share a field.

    Attributes
    ----------
    nodes
        A grid, for the centres of its cells, or points.
    axes
        (n, 3, 3) right-handed frames whose rows are the major to minor axes; NaN for none.
    proportions
        (n, 2) intermediate and minor ranges over the major range. In 2-D the major and
        intermediate axes lie in the plane, and the two are equal.
    holds_minor
        Whether the minor range stays the same as the ratios vary; if not, the major does.
    flat
        Whether the field is 2-D.
    source
        The name of the variable whose gradients gave the field, if one did; see `on_minor_axis`.
    """

    nodes: Grid | Floats
    axes: Floats
    proportions: Floats
    holds_minor: bool = True
    flat: bool = False
    source: str = ""

    def __post_init__(self) -> None:
        if not self.known.any():
            raise InputError("The anisotropy field has no value anywhere.")
        if (self.proportions <= 0).any():
            raise InputError(
                f"Anisotropy ratios must be positive, but one is {np.nanmin(self.proportions):g}. "
                "Correct them with Rescale Ratios."
            )

    @classmethod
    def constant(cls, ellipsoid: Ellipsoid) -> AnisotropyField:
        """Return the field that has the axes and ratios of one ellipsoid everywhere."""
        major, *others = ellipsoid.ranges
        return cls(np.zeros((1, 3)), ellipsoid.axes[None], np.array([others]) / major)

    @cached_property
    def known(self) -> Booleans:
        """Whether each node has an ellipsoid."""
        return np.isfinite(self.axes.sum(axis=(1, 2)) + self.proportions.sum(axis=1))

    @cached_property
    def typical(self) -> Floats:
        """The median ranges along the three axes, the major being 1."""
        return np.r_[1.0, np.median(self.proportions[self.known], axis=0)]

    def frames(self, points: ArrayLike) -> Floats:
        """Return the (n, 3, 3) local axes, as rows."""
        return self.axes[self.nearest(points)]

    def ratios(self, points: ArrayLike) -> Floats:
        """Return the (n, 2) intermediate and minor ranges over the major range."""
        return self.proportions[self.nearest(points)]

    def metrics(self, points: ArrayLike) -> Floats:
        """Return the (n, 3, 3) matrices that `NeighborSearch.find` and `KrigingSolver.solve` take.

        They go with `reference(variogram)` and `reference_search(search)`.
        """
        nodes = self.nearest(points)
        ranges = np.ones((len(nodes), 3))
        ranges[:, 1:] = self.proportions[nodes]
        if self.holds_minor:
            ranges *= self.typical[2] / ranges[:, 2:]
        return _onto_unturned(self.axes[nodes] / ranges[:, :, None])

    def turns(self, points: ArrayLike) -> Floats:
        """Return the (n, 3, 3) rotations that take the local axes to those of angles (0, 0, 0).

        A variogram fitted to lags so turned, with its angles held at zero, is one for `reference`.
        """
        return _onto_unturned(self.frames(points))

    def under(self, variogram: Variogram) -> AnisotropyField | None:
        """Return the field as a model follows it: wholly, or as far as its fit has found right."""
        if variogram.field_stretch is None:
            return self
        if not any(variogram.field_stretch):
            return None
        own = {each.name: getattr(self, each.name) for each in fields(AnisotropyField)}
        return _Stretching(**own, stretch=variogram.field_stretch)

    def stretches(self, points: ArrayLike) -> Callable[[Sequence[float]], Floats]:
        """Return what gives the points' metrics for a stretch across sheets and along lines.

        These are the logarithms of typical ratios; each place has them in proportion to its own.
        """
        nodes = self.nearest(points)
        across, along = (np.einsum("ij,ik->ijk", *[self.axes[nodes, k]] * 2) for k in (2, 0))
        shares = self._strengths[nodes] * (1, -1)

        def metrics(stretch: Sequence[float]) -> Floats:
            gains = np.expm1(shares * stretch)[..., None, None]
            return np.eye(3) + gains[:, 0] * across + gains[:, 1] * along

        return metrics

    def reference(self, variogram: Variogram) -> Variogram:
        """Return the model to use with `metrics`, from the one that the user states.

        The stated model's axes are turned onto the field's, and its ranges hold where the
        field's ratios are typical. A model that is a sphere takes the field's ratios, and its
        range is the major one. So a constant field gives ordinary anisotropic kriging.
        """
        if all(_is_sphere(each.ellipsoid) for each in variogram.structures):
            spheres = tuple(
                replace(each, ellipsoid=Ellipsoid(each.ellipsoid.ranges))
                for each in variogram.structures
            )
            return replace(variogram, structures=spheres)
        shaped = (each for each in variogram.structures if not _is_sphere(each.ellipsoid))
        main = max(shaped, key=lambda each: each.sill).ellipsoid
        structures = tuple(
            replace(each, ellipsoid=self._evened(each.ellipsoid, main.axes))
            for each in variogram.structures
        )
        return replace(variogram, structures=structures)

    def reference_search(self, search: Search) -> Search:
        """Return the search to use with `metrics`, its radii being read as a model's ranges are.

        Make `search` from the stated model, not from the reference one. Its angles are dropped.
        """
        radii = np.array(search.ellipsoid.ranges)
        evened = radii if _is_sphere(search.ellipsoid) else radii / self.typical
        return replace(search, ellipsoid=Ellipsoid(evened))

    def on_minor_axis(self, variogram: Variogram) -> Variogram:
        """Return the stated model that keeps these minor ranges, and takes the field's ratios.

        A field made from the samples overstates their continuity along its major axis. The minor
        range is the best known, so Caixeta (2020) takes that alone from the fit.
        """
        majors = (each.ellipsoid.ranges[2] / self.typical[2] for each in variogram.structures)
        structures = tuple(
            replace(each, ellipsoid=Ellipsoid(float(f"{major:.3g}")))
            for each, major in zip(variogram.structures, majors)
        )
        return replace(variogram, structures=structures)

    def without_ratios(self) -> AnisotropyField:
        """Return the field that only turns a model, and leaves its ranges as they are."""
        return replace(self, proportions=np.ones_like(self.proportions))

    def at(self, nodes: Grid | ArrayLike) -> AnisotropyField:
        """Return the field on other nodes, each taking the nearest ellipsoid."""
        nodes = nodes if isinstance(nodes, Grid) else as_points(nodes)
        rows = self.nearest(nodes.centers() if isinstance(nodes, Grid) else nodes)
        return replace(self, nodes=nodes, axes=self.axes[rows], proportions=self.proportions[rows])

    def nearest(self, points: ArrayLike) -> Integers:
        """Return the number of the nearest node that has an ellipsoid."""
        if not isinstance(self.nodes, Grid):
            finder, rows = self._index
            return rows[finder.find(as_points(points))[:, 0]]
        counts = np.array(self.nodes.counts)
        # Rounding first puts a point on a face in the same cell at UTM coordinates as near zero.
        cells = np.clip(self.nodes.to_cells(points).round(7), 0, counts - 1).astype(np.int64)
        numbers = cells[:, 0] + counts[0] * (cells[:, 1] + counts[1] * cells[:, 2])
        return numbers if self._stand_ins is None else self._stand_ins[numbers]

    @cached_property
    def _strengths(self) -> Floats:
        """How much of a sheet and of a line each ellipsoid is, over the mean; 1 without ratios."""
        middle, minor = np.log(self.proportions).T
        logarithms = np.column_stack([middle - minor, -middle])
        means = np.abs(logarithms[self.known]).mean(axis=0)
        return logarithms / np.maximum(means, 1e-6) if means.any() else np.ones_like(logarithms)

    @cached_property
    def _index(self) -> tuple[NeighborSearch, Integers]:
        rows = np.flatnonzero(self.known)
        return NeighborSearch(np.asarray(self.nodes)[rows], Search(max_neighbors=1)), rows

    @cached_property
    def _stand_ins(self) -> Integers | None:
        """The nearest known cell to each cell of a grid that has gaps."""
        if self.known.all() or not isinstance(self.nodes, Grid):
            return None
        gaps, size = ~self.known.reshape(self.nodes.shape), self.nodes.cell_size[::-1]
        indices = distance_transform_edt(gaps, size, return_distances=False, return_indices=True)
        return np.ravel_multi_index(tuple(indices), gaps.shape).ravel()

    def _evened(self, ellipsoid: Ellipsoid, main_axes: Floats) -> Ellipsoid:
        """Express an ellipsoid in the main axes, and take the typical ratios out of it."""
        if _is_sphere(ellipsoid) or np.allclose(ellipsoid.axes, main_axes, rtol=0, atol=1e-12):
            return Ellipsoid(ellipsoid.ranges / self.typical)
        matrix = (ellipsoid.matrix @ main_axes.T * self.typical) @ _UNTURNED
        _, inverse_ranges, axes = np.linalg.svd(matrix)
        axes[0] *= np.sign(np.linalg.det(axes))
        zonal = inverse_ranges < 1e-12 * inverse_ranges[0]
        ranges = np.where(zonal, np.inf, 1 / np.where(zonal, 1.0, inverse_ranges))
        return Ellipsoid(ranges[::-1], angles_from_axes(-axes[::-1]))


@dataclass(frozen=True, eq=False)
class _Stretching(AnisotropyField):
    """A field that only stretches the lags, to which a model's own anisotropy then applies."""

    stretch: tuple[float, float] = (0.0, 0.0)

    def metrics(self, points: ArrayLike) -> Floats:
        return self.stretches(points)(self.stretch)

    def reference(self, variogram: Variogram) -> Variogram:
        return variogram

    def reference_search(self, search: Search) -> Search:
        return search


def _is_sphere(ellipsoid: Ellipsoid) -> bool:
    return min(ellipsoid.ranges) == max(ellipsoid.ranges)


def _onto_unturned(rows: Floats) -> Floats:
    """Send the first row north, the second west and the third up, without rounding."""
    return np.stack([-rows[:, 1], rows[:, 0], rows[:, 2]], axis=1)
