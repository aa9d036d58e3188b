"""Categories, such as rock types: a label for each location, and the labels' names and codes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Union

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Integers
from gossan.algorithms.errors import InputError

MISSING = -1


@dataclass(frozen=True, eq=False)
class Categories:
    """A category at each location.

    Algorithms work on `labels`, which run from 0 to K - 1, with `MISSING` for none. `codes`
    are the integers that the user sees, in ascending order, and `names` go with them.
    """

    labels: Integers
    names: tuple[str, ...]
    codes: tuple[int, ...]

    @classmethod
    def of(cls, values: ArrayLike | Categories, legend: dict[int, str] | None = None) -> Categories:
        """Read text or whole numbers. Blanks, NaN and negative codes are missing.

        Text is coded from 0 in alphabetical order. A `legend` names the codes, and its
        entries are kept even where no location has them.

        >>> rocks = Categories.of(["waste", "ore", "", "ore"])
        >>> rocks.labels.tolist(), rocks.names
        ([1, 0, -1, 0], ('ore', 'waste'))
        """
        if isinstance(values, Categories):
            return values
        array = np.asarray(values)
        if array.dtype.kind in "OSU":
            names, labels = np.unique(np.char.strip(array.astype(str)), return_inverse=True)
            if len(names) and not names[0]:
                names, labels = names[1:], labels - 1
            return cls.named(labels, tuple(names.tolist()))
        return cls._of_codes(array, legend or {})

    @classmethod
    def named(cls, labels: ArrayLike, names: tuple[str, ...]) -> Categories:
        """Return categories whose codes are their labels."""
        return cls(np.asarray(labels, dtype=np.int32), names, tuple(range(len(names))))

    @classmethod
    def _of_codes(cls, array: Array, legend: dict[int, str]) -> Categories:
        if array.dtype.kind == "f":
            array = np.where(np.isfinite(array) & (array >= 0), array, MISSING)
            if len(odd := array[(array != np.round(array)) | (array >= 2.0**63)]):
                raise InputError(f"Categories must be text or whole numbers, but one is {odd[0]}.")
        if array.dtype.kind != "i":
            array = array.astype(np.int64)
        highest = max(int(array.max(initial=0)), *legend, 0)
        if len(legend) == highest + 1 and min(legend) == 0 and array.min(initial=0) >= MISSING:
            return cls.named(array, tuple(legend[code] for code in range(highest + 1)))
        if highest > np.iinfo(np.int16).max:
            codes = sorted({*np.unique(array[array >= 0]).tolist(), *legend})
            labels = np.where(array >= 0, np.searchsorted(codes, array), MISSING).astype(np.int32)
        else:  # a table look-up spares each realization of a large grid a sort
            array = np.maximum(array, MISSING)
            seen = np.zeros(highest + 2, dtype=bool)
            seen[array] = True
            codes = sorted({*np.flatnonzero(seen[:-1]).tolist(), *legend})
            table = np.full(highest + 2, MISSING, dtype=np.int32)
            table[codes] = np.arange(len(codes))
            labels = table[array]
        return cls(labels, tuple(legend.get(code, str(code)) for code in codes), tuple(codes))

    @property
    def count(self) -> int:
        """The number of categories."""
        return len(self.names)

    @property
    def known(self) -> Array:
        """Whether each location has a category."""
        return self.labels != MISSING

    def relabelled(self, labels: ArrayLike) -> Categories:
        """Return the same categories at other locations."""
        return replace(self, labels=np.asarray(labels))

    def label_of(self, name: str) -> int:
        """Return the label of the category with this name, or else this code."""
        for spellings in (self.names, self._numerals):
            if name.strip() in spellings:
                return spellings.index(name.strip())
        raise InputError(f"There is no category '{name}'. Choose from: {', '.join(self.names)}.")

    def labels_for(self, other: Categories, by_code: bool = True) -> Integers:
        """Return our label for each of another's categories, or `MISSING`; and last, for none.

        Categories match by name, whatever its case. Bare numbers on one side go with the codes
        of the other, with a warning, unless `by_code` is off because those codes are arbitrary.

        >>> Categories.of(["ore", "waste"]).labels_for(Categories.of(["Waste", "dyke"])).tolist()
        [1, -1, -1]
        """
        bare, named = sorted((self, other), key=lambda each: each.names != each._numerals)
        ours, theirs = self.names, other.names
        is_mixed = bare.names == bare._numerals and named.names != named._numerals
        if by_code and is_mixed and not set(bare.names) <= set(named.names):
            ours, theirs = self._numerals, other._numerals
            legend = ", ".join(f"{code} is {name}" for code, name in zip(named.codes, named.names))
            feedback.warn(
                "The categories are bare numbers on one side and have names on the other. Check "
                f"that {legend} on both."
            )
        labels = {name.casefold(): label for label, name in enumerate(ours)}
        labels.update({name: label for label, name in enumerate(ours)})
        found = (labels.get(name, labels.get(name.casefold(), MISSING)) for name in theirs)
        return np.array([*found, MISSING], dtype=np.int32)

    @property
    def _numerals(self) -> tuple[str, ...]:
        return tuple(map(str, self.codes))

    def coded(self) -> Integers:
        """Return the user's code at each location, and `MISSING` where there is none."""
        highest = max(self.codes, default=0)
        kind = next(
            kind for kind in (np.int16, np.int32, np.int64) if highest <= np.iinfo(kind).max
        )
        if highest == self.count - 1:  # the codes are the labels
            return self.labels.astype(kind)
        return np.array([*self.codes, MISSING], dtype=kind)[self.labels]

    def spelled(self) -> Array:
        """Return the name at each location, and a blank where there is none."""
        return np.array([*self.names, ""], dtype=object)[self.labels]


Column = Union[Array, Categories]


def part_of(column: Column, rows: Array | slice) -> Column:
    """Return some rows of a column of either kind."""
    if isinstance(column, Categories):
        return column.relabelled(column.labels[rows])
    return column[rows]
