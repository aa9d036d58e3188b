"""Sequential Gaussian simulation (Isaaks 1990)."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.compiled import kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.sequential import Sequencing, SequentialKriging
from gossan.algorithms.simulation.shared_stencils import AT_RANDOM, GridKriging
from gossan.algorithms.simulation.stencils import Resources, Stencil, kriged
from gossan.algorithms.streams import normal_at, stream, stream_key
from gossan.algorithms.threads import chunks, run_tasks

_TASK = 1 << 16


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
        target = Target.of(target)
        is_large = target.active_count > 2 * AT_RANDOM + samples.count
        repeats = is_large and target.grid and not (sequencing and sequencing.field)
        kind = GridKriging if repeats else SequentialKriging
        self._kriging = kind(samples, target, [variogram], sequencing, resources, gaussian=True)
        self._places = None if target.grid else _place_numbers(np.asarray(target.locations))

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
        kriging, key = self._kriging, ("sgs", purpose, realization)
        known = kriging.samples.values if known is None else known
        smooth = self._without_nugget(realization, known, stream(seed, *key))
        target = kriging.target if wanted is None else kriging.target.within(wanted)
        nugget, result = (
            (stream_key(seed, *key, "nugget"), kriging.noise**0.5),
            np.empty(target.size),
        )
        run_tasks(
            lambda part: _with_nugget(
                smooth, target.mask, self._places, *nugget, part.start, result[part]
            ),
            chunks(target.size, _TASK),
        )
        kept = ~np.isnan(result[kriging.pinned])
        result[kriging.pinned[kept]] = known[kriging.pinning[kept]]
        return result

    def _without_nugget(
        self, realization: int, known: Floats, random: np.random.Generator
    ) -> Floats:
        kriging, size = self._kriging, self._kriging.target.size
        if isinstance(kriging, GridKriging):
            values = random.standard_normal(len(known) + size, np.float32)
            values[: len(known)] = known
            kriging.draw(realization, values)
            return values[len(known) :]
        path, stencils = kriging.walk(realization)
        values = np.concatenate([known, random.standard_normal(len(path.numbers))])
        for first, stencil in stencils:
            _draw_nodes(stencil, len(known) + first, values)
        smooth = np.zeros(size, np.float32)
        smooth[path.numbers] = values[len(known) :]
        return smooth


def _place_numbers(points: Floats) -> Integers:
    """Return a number for each point, which is the same for points that coincide."""
    if not len(points):
        return np.empty(0, np.int64)
    origin = LocalOrigin.of(points)
    digits = np.rint(origin.shift(points) * 10.0 ** (origin.decimals - 2) + 0.1).astype(np.int64)
    return np.asarray(digits @ np.array([1, 10**7 + 19, 10**14 + 31], np.int64))


@kernel
def _with_nugget(
    smooth: Floats,
    wanted: Booleans | None,
    places: Integers | None,
    key: np.uint64,
    deviation: float,
    first: int,
    result: Floats,
) -> None:
    for at in range(first, first + len(result)):
        value = np.nan
        if wanted is None or wanted[at]:
            noise = normal_at(key, at if places is None else places[at]) if deviation else 0.0
            value = smooth[at] + deviation * noise
        result[at - first] = value


@kernel
def _draw_nodes(stencil: Stencil, first: int, values: Floats) -> None:
    """Replace each node's standard normal number by its value."""
    for row in range(len(stencil.deviations)):
        node = first + row
        values[node] = kriged(stencil, 0, row, values) + stencil.deviations[row] * values[node]
