"""Reading the samples' grades, categories and holes, with a refusal where there are none."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.filters.core.dataset import Dataset
from gossan.formats.headings import HOLE


def known_numbers(samples: Dataset, name: str) -> Floats:
    """Return an array as numbers, of which there must be some."""
    values = samples.numbers(name)
    if np.isnan(values).all():
        raise InputError(f"'{name}' has no value at any sample.")
    return values


def grades(samples: Dataset, name: str, remedy: str = "Choose another array.") -> Floats:
    """Return `known_numbers` that are not the codes of categories, which have no mean."""
    if samples.is_categorical(name):
        raise InputError(
            f"'{name}' holds text or categories, where numbers such as grades are needed. {remedy}"
        )
    return known_numbers(samples, name)


def known_categories(samples: Dataset, name: str) -> Categories:
    """Return an array of categories, of which there must be some."""
    categories = samples.categories(name)
    if not categories.known.any():
        raise InputError(f"'{name}' has no category at any sample.")
    return categories


def hole_labels(samples: Dataset, name: str = "") -> Integers | None:
    """Return each sample's hole, from 0: by the named array, `hole`, or one with a usual name."""
    # A reader's `hole` is the column that the user chose, so it outranks the file's own headings.
    name = name or min(filter(HOLE.fits, samples.names), key="hole".__ne__, default="")
    return np.unique(samples.values(name), return_inverse=True)[1] if name else None
