"""The densities that samples or blocks have, of which a report must not be unaware."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.units import DENSITY_UNITS, in_tonnes_per_cubic_metre
from gossan.filters.core.datasets.dataset import Dataset
from gossan.formats.headings import is_density, may_be_density

USUAL_DENSITIES = (0.8, 8.0)  # t/m³


def density_arrays(data: Dataset) -> list[str]:
    """Return the arrays that may hold densities, by their names or units, the likeliest first."""
    found = [name for name in data.names if may_be_density(name) or _is_in_its_unit(data, name)]
    return sorted(found, key=lambda name: not is_density(name))


def measured_densities(samples: Dataset) -> tuple[str, Floats] | None:
    """Return the first array that is plainly of densities, in t/m³ with NaN for none."""
    for name in density_arrays(samples):
        is_plain = _is_in_its_unit(samples, name) or (is_density(name) and not samples.unit(name))
        if is_plain and not samples.is_categorical(name) and samples.values(name).ndim == 1:
            values = in_tonnes_per_cubic_metre(samples.numbers(name), samples.unit(name))
            known = values[values > 0]
            if len(known) and USUAL_DENSITIES[0] <= known.mean() <= USUAL_DENSITIES[1]:
                return name, np.where(values > 0, values, np.nan)
    return None


def _is_in_its_unit(data: Dataset, name: str) -> bool:
    return data.unit(name) in DENSITY_UNITS
