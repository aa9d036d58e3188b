"""Reading the samples' grades, categories, holes and domains, or refusing where there are none."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.holes import traced_holes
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
    # A reader's `hole` is the column that the user chose, so it outranks the file's own headings.
    name = name or min(filter(HOLE.fits, samples.names), key="hole".__ne__, default="")
    if not name:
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


def domain_matcher(
    samples: Dataset, sample_array: str, target: Dataset, target_array: str
) -> Callable[[str], int]:
    """Return what gives the samples' label, or `MISSING`, for the name of a target's domain.

    Domains match by name. Bare numbers on one side go with the codes of a legend on the other.
    All ranks must call this.
    """
    ours, theirs = samples.categories(sample_array), target.categories(target_array)
    sides = ((samples, sample_array, ours), (target, target_array, theirs))
    named = [each for data, array, each in sides if data.is_categorical(array)]
    text = any(ranks.gather(any(data.values(array).dtype == object for data, array, _ in sides)))
    if text or len(named) != 1:
        labels = {name: label for label, name in enumerate(ours.names)}
        return lambda name: labels.get(name, MISSING)
    legend = [f"{code} is {name}" for code, name in zip(named[0].codes, named[0].names)]
    if named[0].names != tuple(map(str, named[0].codes)):
        feedback.warn(
            "The domains are bare numbers on one side and have names on the other. Check that "
            f"{', '.join(legend)} on both."
        )
    codes = {name: str(code) for name, code in zip(theirs.names, theirs.codes)}
    labels = {str(code): label for label, code in enumerate(ours.codes)}
    return lambda name: labels.get(codes.get(name, name), MISSING)
