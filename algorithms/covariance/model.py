"""Nested variogram models. Ranges are practical ranges, and sills are contributions."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.shapes import SHAPES, PackedVariogram, correlations
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid

_ZONAL_STRETCH = 10.0


@dataclass(frozen=True)
class Structure:
    """One nested structure.

    A power structure has no sill: it equals `sill` on its ellipsoid, and grows as the lag to the
    `exponent`. A zonal structure has an infinite range along the axes that it ignores.
    """

    shape: str
    sill: float
    ellipsoid: Ellipsoid
    exponent: float = 1.0

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise InputError(f"There is no '{self.shape}' structure. Use: {', '.join(SHAPES)}.")
        if not 0 < self.sill < np.inf:
            raise InputError(f"The {self.shape} structure's sill must be positive: {self.sill}.")
        if not 0 < self.exponent < 2:
            raise InputError(f"A power's exponent must lie between 0 and 2, not {self.exponent}.")

    def covariance(self, lags: ArrayLike) -> Floats:
        """Return the sill minus the structure at (..., 3) lags."""
        distances = np.asarray(self.ellipsoid.distance(lags))
        unit = correlations(SHAPES.index(self.shape), float(self.exponent), distances.ravel())
        return self.sill * unit.reshape(distances.shape)


@dataclass(frozen=True)
class Variogram:
    """A nugget plus nested structures; `covariance.text` reads and writes its text form.

    A model that was fitted beside an anisotropy field has a `field_stretch` to go with it; see
    `AnisotropyField.under`.
    """

    nugget: float = 0.0
    structures: tuple[Structure, ...] = ()
    field_stretch: tuple[float, float] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not 0 <= self.nugget < np.inf:
            raise InputError(f"The nugget must be zero or positive, not {self.nugget}.")
        if not self.sill:
            raise InputError("A variogram needs a nugget or a structure.")

    def __str__(self) -> str:
        from gossan.algorithms.covariance.text import format_variogram

        return format_variogram(self)

    @property
    def sill(self) -> float:
        """The sum of all contributions."""
        return self.nugget + sum(structure.sill for structure in self.structures)

    @property
    def bounded(self) -> bool:
        """Whether the model has a true sill, and so a covariance."""
        return all(structure.shape != "power" for structure in self.structures)

    @property
    def anisotropy(self) -> Ellipsoid:
        """One ellipsoid for the whole model, by which to rank neighbours.

        It has the axes of the largest contribution, and along each the sill-weighted geometric
        mean of the structures' ranges. A zonal axis counts as ten times the longest finite one.
        """
        if not self.structures:
            return Ellipsoid()
        main = max(self.structures, key=lambda structure: structure.sill).ellipsoid
        logarithms = []
        for structure in self.structures:
            ellipsoid = structure.ellipsoid
            longest = max(length for length in ellipsoid.ranges if length < np.inf)
            finite = Ellipsoid(
                np.minimum(ellipsoid.ranges, _ZONAL_STRETCH * longest), ellipsoid.angles
            )
            logarithms.append(-np.log(finite.distance(main.axes)))
        sills = [structure.sill for structure in self.structures]
        ranges = np.exp(np.average(logarithms, axis=0, weights=sills))
        return Ellipsoid([float(f"{length:.10g}") for length in ranges], main.angles)

    def covariance(self, lags: ArrayLike) -> Floats:
        """Return the sill minus the variogram at (..., 3) lags."""
        at_origin = ~np.asarray(lags, dtype=np.float64).any(axis=-1)
        nugget = np.asarray(self.nugget * at_origin)
        return sum((each.covariance(lags) for each in self.structures), nugget)

    def gamma(self, lags: ArrayLike) -> Floats:
        """Return the variogram at (..., 3) lags."""
        return self.sill - self.covariance(lags)

    def with_sill(self, sill: float) -> Variogram:
        """Return the model scaled to a total sill."""
        factor = sill / self.sill
        scaled = tuple(replace(each, sill=each.sill * factor) for each in self.structures)
        return replace(self, nugget=self.nugget * factor, structures=scaled)

    def packed(self) -> PackedVariogram:
        """Return the model as kernels take it."""
        return PackedVariogram(
            float(self.nugget),
            np.array([SHAPES.index(each.shape) for each in self.structures], dtype=np.int64),
            np.array([each.sill for each in self.structures], dtype=np.float64),
            np.array([each.exponent for each in self.structures], dtype=np.float64),
            np.array([each.ellipsoid.matrix for each in self.structures]).reshape(-1, 3, 3),
        )
