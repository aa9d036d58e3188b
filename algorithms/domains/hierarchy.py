"""The binary tree that takes any number of rocks apart, one contact at a time (Amarante 2018)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.samples import RockSamples
from gossan.algorithms.errors import InputError

Group = tuple[int, ...]
_PROBES = 5_000


@dataclass(frozen=True)
class Split:
    """Two groups of rocks, by ascending label. A split sees no samples but theirs."""

    inside: Group
    outside: Group

    @property
    def rocks(self) -> Group:
        """The labels on both sides."""
        return tuple(sorted(self.inside + self.outside))

    def describe(self, rocks: Categories) -> str:
        """Return the split in words, such as 'Cover | Ore + Waste'."""
        sides = (self.inside, self.outside)
        return " | ".join(" + ".join(rocks.names[label] for label in side) for side in sides)


def parse_group(text: str, rocks: Categories) -> Group:
    """Read rocks, by name or code, joined by '+'.

    >>> parse_group("c + a", Categories.of(["a", "b", "c"]))
    (0, 2)
    """
    parts, labels = text.split("+"), set()
    while parts:  # the longest run of parts that names a rock, since a name may hold a plus
        runs = range(len(parts), 1, -1)
        length = next((run for run in runs if "+".join(parts[:run]).strip() in rocks.names), 1)
        labels.add(rocks.label_of("+".join(parts[:length])))
        parts = parts[length:]
    return tuple(sorted(labels))


def build_hierarchy(samples: RockSamples, stated: Sequence[Group] = ()) -> list[Split]:
    """Return the splits, each after its parent.

    Each stated group is split from the rocks that it is still with. From the groups that remain,
    the rock that neighbouring holes agree on best goes first: that is a cover or a late body,
    whose contact cuts across the others.
    """
    groups, splits = [samples.present], []

    def split_off(inside: Group, parent: Group) -> None:
        splits.append(Split(inside, tuple(label for label in parent if label not in inside)))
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
        agreement = _agreement(samples.take(samples.are(parent)), parent)
        split_off((parent[int(agreement.round(9).argmax())],), parent)
    return splits


def _agreement(samples: RockSamples, rocks: Group) -> Floats:
    """Return Cohen's kappa for each rock, between a sample and the nearest in another hole."""
    probes = samples.spread(_PROBES)
    here = samples.labels[probes, None] == rocks
    there = samples.labels[samples.nearest_in_other_holes(probes), None] == rocks
    share, other_share = here.mean(axis=0), there.mean(axis=0)
    by_chance = share * (1 - other_share) + other_share * (1 - share)
    differing = (here != there).mean(axis=0)
    return np.where(by_chance > 0, 1 - differing / np.maximum(by_chance, 1e-12), 0.0)
