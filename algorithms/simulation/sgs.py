"""Sequential Gaussian simulation (Isaaks 1990)."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.compiled import kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.sequential import Sequencing, SequentialKriging
from gossan.algorithms.simulation.stencils import Resources, Stencil, kriged
from gossan.algorithms.streams import stream


class SequentialGaussian:
    """Realizations of a Gaussian field of mean zero that honour samples, such as normal scores.

    >>> from gossan.algorithms.covariance.text import parse_variogram
    >>> samples = Samples.of([[0, 0], [10, 0]], [1.5, -0.5]).distinct()
    >>> simulation = SequentialGaussian(samples, [[0, 0], [5, 0]], parse_variogram("sph(30)"))
    >>> float(simulation.draw(realization=3, seed=1)[0])
    1.5
    """

    def __init__(
        self,
        samples: Samples,
        target: TargetLike,
        variogram: Variogram,
        sequencing: Sequencing | None = None,
        resources: Resources | None = None,
    ) -> None:
        self._kriging = SequentialKriging(
            samples, Target.of(target), [variogram], sequencing, resources
        )

    def draw(
        self,
        realization: int,
        seed: int,
        purpose: str = "",
        wanted: Booleans | None = None,
        known: Floats | None = None,
    ) -> Floats:
        """Return a value for each location: NaN where masked, or not `wanted`.

        Realizations that differ in number, seed or `purpose` are independent. `known` takes the
        place of the samples' values.
        """
        kriging, samples = self._kriging, self._kriging.samples
        path, stencils = kriging.walk(realization)
        noise = stream(seed, "sgs", purpose, realization).standard_normal(len(path.numbers))
        values = np.concatenate([samples.values if known is None else known, noise])
        for first, stencil in stencils:
            _draw_nodes(stencil, samples.count + first, values)
        result = np.full(kriging.target.size, np.nan)
        result[path.numbers] = values[samples.count :]
        result[kriging.pinned] = values[kriging.pinning]
        return result if wanted is None else np.where(wanted, result, np.nan)


@kernel
def _draw_nodes(stencil: Stencil, first: int, values: Floats) -> None:
    """Replace each node's standard normal number by its value."""
    for row in range(len(stencil.deviations)):
        node = first + row
        values[node] = kriged(stencil, 0, row, values) + stencil.deviations[row] * values[node]
