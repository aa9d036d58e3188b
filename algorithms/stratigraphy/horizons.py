"""Surfaces that have one elevation at each place on the map."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, as_points
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.envelopes.rays import VerticalRays
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.local_origin import LocalOrigin, telling_gap
from gossan.algorithms.kriging.dual import GlobalKriging
from gossan.algorithms.threads import chunks, run_tasks

# Between the linear basis, which has a cusp at each pick, and the thin plate, which overshoots.
_SMOOTH = Variogram(0.0, (Structure("power", 1.0, Ellipsoid(1.0), 1.5),))
_ROUNDING = 1e-5  # of the surface's extent: what single precision may have done to a mesh
_PAIRS_PER_TASK = 1_000_000


class Horizon:
    """A surface without overhangs. `low` and `high` are the corners of its extent in plan."""

    def __init__(self, points: Floats, name: str) -> None:
        self.name = name
        self.low, self.high = points[:, :2].min(axis=0), points[:, :2].max(axis=0)

    def at(self, points: ArrayLike) -> Floats:
        """Return the elevation above or below each of (n, 2) or (n, 3) points."""
        plan = as_points(points)[:, :2]
        places, rows = np.unique(plan[:, 0] + 1j * plan[:, 1], return_inverse=True)
        plan = np.column_stack([places.real, places.imag])
        if gap := telling_gap(plan, np.array([self.low, self.high])):
            raise InputError(
                f"{self.name} lies {gap:,.0f} from where it is needed. Check that all inputs use "
                "the same coordinates."
            )
        return self._elevations(plan)[rows]

    def _elevations(self, plan: Floats) -> Floats:
        raise NotImplementedError


class KrigedHorizon(Horizon):
    """The surface through picks, by global kriging with a planar trend."""

    def __init__(
        self, picks: ArrayLike, variogram: Variogram | None = None, name: str = "The surface"
    ) -> None:
        picks = as_points(picks, "picks")
        super().__init__(picks, name)
        places = np.unique(picks[:, :2], axis=0)
        if len(np.unique(picks, axis=0)) > 2 * len(places):
            raise InputError(
                f"{name} has several elevations at each place, as drillholes do. Give a wireframe, "
                "or one point per hole from Pick Contacts."
            )
        self._kriging = GlobalKriging(picks[:, :2], picks[:, 2], variogram or _SMOOTH, trend=True)

    def _elevations(self, plan: Floats) -> Floats:
        return self._kriging.onto(plan).values


class MeshHorizon(Horizon):
    """A triangulated surface. Beyond its rim it keeps the elevation of the nearest point there."""

    def __init__(self, mesh: Mesh, name: str = "The surface") -> None:
        super().__init__(mesh.vertices, name)
        self._corner = LocalOrigin.of(mesh.vertices).corner * (1, 1, 0)
        vertices = mesh.vertices - self._corner
        self._rays = VerticalRays(vertices[mesh.triangles])
        self._slack = _ROUNDING * float(np.ptp(vertices, axis=0).max())
        self._rim = vertices[mesh.rim]
        if not len(self._rim):
            raise InputError(f"{name} is a closed solid. Give its top or its base alone.")

    def _elevations(self, plan: Floats) -> Floats:
        plan = plan - self._corner[:2]
        size = max(1, int(_PAIRS_PER_TASK / max(self._rays.crowding, len(self._rim))))
        parts = run_tasks(lambda rows: self._measured(plan[rows]), chunks(len(plan), size))
        elevations, gaps = np.hstack(parts)
        if beyond := (gaps > self._slack).sum():
            feedback.warn(
                f"{beyond:,} of {len(plan):,} places lie beyond {self.name}, by up to "
                f"{gaps.max():,.4g}. They take the elevation of its nearest edge."
            )
        return elevations

    def _measured(self, plan: Floats) -> Floats:
        """Return a row of elevations, and a row of distances beyond the rim."""
        lines, heights, _ = self._rays.crossings(plan)
        twice = np.flatnonzero((np.diff(lines) == 0) & (np.diff(heights) > self._slack))
        if len(twice):
            x, y = plan[lines[twice[0]]] + self._corner[:2]
            raise InputError(
                f"{self.name} has more than one elevation at ({x:.1f}, {y:.1f}). For an overturned "
                "fold, use Unfold."
            )
        result = np.array([np.full(len(plan), np.nan), np.zeros(len(plan))])
        result[0, lines] = heights
        missed = np.isnan(result[0])
        result[:, missed] = self._at_rim(plan[missed])
        return result

    def _at_rim(self, plan: Floats) -> tuple[Floats, Floats]:
        starts, steps = self._rim[:, 0], self._rim[:, 1] - self._rim[:, 0]
        offsets, runs = plan[:, None] - starts[:, :2], steps[:, :2]
        squares = np.maximum((runs**2).sum(axis=1), 1e-30)
        shares = np.clip((offsets * runs).sum(axis=2) / squares, 0.0, 1.0)
        gaps = np.linalg.norm(offsets - shares[..., None] * runs, axis=2)
        rows, edges = np.arange(len(plan)), gaps.argmin(axis=1)
        return starts[edges, 2] + shares[rows, edges] * steps[edges, 2], gaps[rows, edges]
