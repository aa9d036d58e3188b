"""Reading the samples' grades, categories, holes and domains, or refusing where there are none."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.holes import traced_holes
from gossan.algorithms.ensembles.frequencies import united
from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Flag
from gossan.filters.core.execution import ranks
from gossan.formats.headings import HOLE

USE_MASK = Flag(
    True, "Leave out the samples or blocks whose 'mask' is 0, if they have one.", advanced=True
)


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
    if not (name := name or _hole_array(samples)):
        return None
    samples = replace(samples, is_masked=False)  # a masked sample is still in its hole
    values = samples.values(name)
    if samples.is_categorical(name):
        nameless = ~samples.categories(name).known
    else:
        nameless = np.isnan(samples.numbers(name))
    holes = np.empty(len(values), np.int64)
    named, holes[~nameless] = np.unique(values[~nameless], return_inverse=True)
    if nameless.any():
        traced = traced_holes(samples.points[nameless])
        holes[nameless] = len(named) + traced
        feedback.warn(
            f"{nameless.sum():,} samples have no '{name}'. They were taken as {traced.max() + 1:,} "
            "further holes, by following strings of points."
        )
    return holes


def hole_names(samples: Dataset, name: str = "") -> Array | None:
    """Return the name of each sample's hole, from the array that `hole_labels` reads."""
    if not (name := name or _hole_array(samples)):
        return None
    if samples.is_categorical(name):
        return samples.categories(name).spelled()
    values, rows = np.unique(samples.values(name), return_inverse=True)
    return np.array([f"{each:.15g}" for each in values], object)[rows]


def _hole_array(samples: Dataset) -> str:
    # A reader's `hole` is the column that the user chose, so it outranks the file's own headings.
    return min(filter(HOLE.fits, samples.names), key="hole".__ne__, default="")


def domain_labels(
    samples: Dataset, sample_array: str, target: Dataset, target_array: str
) -> dict[str, int]:
    """Return the samples' label, or `MISSING`, for each of the target's domains on any rank."""
    own = target.categories(target_array)
    theirs = united(ranks.gather(set(zip(own.codes, own.names))))
    kinds = samples.values(sample_array).dtype, target.values(target_array).dtype
    is_text = any(ranks.gather(object in kinds))  # whose codes mean nothing
    labels = samples.categories(sample_array).labels_for(theirs, by_code=not is_text)
    return dict(zip(theirs.names, labels.tolist()))
