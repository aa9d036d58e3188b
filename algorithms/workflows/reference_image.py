"""The image whose gradients give a field, when there are only samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.gradient import gradient_field, suggested_window
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.estimate import estimate
from gossan.algorithms.kriging.estimators import InverseDistance, LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.rounding import round_number
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search

_CELLS_PER_SAMPLE = 6
_CELLS = (4_000, 500_000)  # the fewest and the most
_NEIGHBORS, _PER_HOLE = 24, 4  # several holes must meet in a neighbourhood for a dip to show
_NUGGET = 0.02
_LAYERS, _STREAKS = (1.0, 1.0, 0.25), (1.0, 0.5, 0.5)  # the shapes of later passes, 3-D and 2-D


def reference_grid(points: Floats) -> Grid:
    """Return a grid around the samples with a few cells for each."""
    spans = np.ptp(points, axis=0)
    used = spans > 1e-3 * spans.max()
    if used.sum() < 2:
        raise InputError(
            "The samples lie along one line, so no direction can be told from another."
        )
    cells = np.clip(_CELLS_PER_SAMPLE * len(points), *_CELLS)
    size = round_number((spans[used].prod() / cells) ** (1 / used.sum()))
    # A thin deposit still needs cells across it.
    sizes = np.where(used, np.minimum(size, spans / 8), max(size, spans[~used].max(initial=0) * 2))
    return Grid.around(points, sizes)


@dataclass(frozen=True)
class Reference:
    """How samples become an image.

    Between holes, an isotropic estimate flattens every dip. So each pass after the first
    estimates along the directions found in the last image, and the dips steepen toward the truth.

    Attributes
    ----------
    power
        That of inverse distance; 0 for kriging, which leaves no bull's-eyes around samples.
    """

    passes: int = 4
    power: float = 0.0

    def images(self, samples: Samples, grid: Grid) -> Floats:
        """Return (variables, cells) estimates of the samples' values."""
        samples, field = samples.distinct(), None
        reach, shape = 2 * np.linalg.norm(np.ptp(grid.corners(), axis=0)), (1.0, 1.0, 1.0)
        per_hole = 0
        if samples.holes is not None:
            per_hole = max(_PER_HOLE, _NEIGHBORS // len(np.unique(samples.holes)))
        for done in feedback.stages(range(1, self.passes + 1)):
            ellipsoid = Ellipsoid(shape).scaled(float(reach))
            search = Search(ellipsoid, max_neighbors=_NEIGHBORS, max_per_hole=per_hole)
            near = Neighborhood(search, field=field)
            model = Variogram(_NUGGET, (Structure("spherical", 1.0, ellipsoid),))
            rule = InverseDistance(near, self.power) if self.power else LocalKriging(near, model)
            with feedback.stage(0.0, 0.9):
                images = estimate(rule, samples, grid).values.reshape(grid.size, -1).T
            if done == self.passes or not np.ptp(samples.values, axis=0).any():
                break
            with feedback.stage(0.9, 1.0):
                field = gradient_field(grid, images, suggested_window(grid)).without_ratios()
            shape = _STREAKS if field.flat else _LAYERS
        return images
