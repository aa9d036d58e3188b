"""The binary tree that takes any number of rocks apart, one contact at a time (Amarante 2018)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.errors import InputError

Group = tuple[int, ...]


@dataclass(frozen=True)
class Split:
    """Two groups of rocks, by ascending label. A split sees no samples but theirs."""

    inside: Group
    outside: Group

    @classmethod
    def off(cls, inside: Group, rocks: Group) -> Split:
        """Return the split of some of these rocks from the rest."""
        return cls(inside, tuple(label for label in rocks if label not in inside))

    @property
    def rocks(self) -> Group:
        """The labels on both sides."""
        return tuple(sorted(self.inside + self.outside))

    def describe(self, rocks: Categories) -> str:
        """Return the split in words, such as 'Cover | Ore + Waste'."""
        sides = (self.inside, self.outside)
        return " | ".join(" + ".join(rocks.names[label] for label in side) for side in sides)


def parse_group(text: str, rocks: Categories) -> Group:
    """Return the labels of `parse_rocks`, each once and in ascending order.

    >>> parse_group("c + a", Categories.of(["a", "b", "c"]))
    (0, 2)
    """
    return tuple(sorted(set(parse_rocks(text, rocks))))


def parse_rocks(text: str, rocks: Categories) -> Group:
    """Read rocks, by name or code, joined by '+'."""
    parts, labels = text.split("+"), []
    while parts:  # the longest run of parts that names a rock, since a name may hold a plus
        runs = range(len(parts), 1, -1)
        length = next((run for run in runs if "+".join(parts[:run]).strip() in rocks.names), 1)
        labels.append(rocks.label_of("+".join(parts[:length])))
        parts = parts[length:]
    return tuple(labels)


def build_hierarchy(
    samples: RockSamples, stated: Sequence[Group], first_of: Callable[[Group], int]
) -> list[Split]:
    """Return the splits, each after its parent.

    Each stated group is split from the rocks that it is still with. Groups of more than two that
    remain lose one rock at a time, the one that `first_of` names; of two, the rarer is inside.
    """
    groups, splits = [samples.present], []

    def split_off(inside: Group, parent: Group) -> None:
        splits.append(Split.off(inside, parent))
        groups.remove(parent)
        groups.extend((inside, splits[-1].outside))

    for wanted in stated:
        inside = tuple(label for label in wanted if label in samples.present)
        parents = [group for group in groups if set(inside) <= set(group)]
        if not parents:
            names = " + ".join(samples.rocks.names[label] for label in wanted)
            raise InputError(
                f"The hierarchy keeps {names} together after a row that separates them. Put "
                "larger groups before their parts."
            )
        if inside and inside != parents[0]:
            split_off(inside, parents[0])
    while unsplit := [group for group in groups if len(group) > 1]:
        parent = unsplit[0]
        rarer = min(parent, key=lambda label: np.count_nonzero(samples.labels == label))
        split_off((first_of(parent) if len(parent) > 2 else rarer,), parent)
    return splits
