"""Patterns of a training image, kept as bit sets.

A store gives the counts of Strebelle's (2002) search tree. Each distinct pattern is one bit, and
each node of the template has a row of bits per category: the patterns with that category there.
The replicates of a data event are the AND of its nodes' rows, found 64 patterns at a time.

The patterns of one word have the same centre and the same weight, a power of two; a pattern seen
five times is a bit of weight 4 and a bit of weight 1. So counting replicates is counting bits.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.patterns.template import Template

_WORD = 64
_UNSEEN = -1
_SPARSE = 5  # times fewer words than a store has, from which a list of them is faster
_DENSE_NODES = 48
_ZERO, _ONE, _TWO = np.arange(3, dtype=np.uint64)  # unsigned indices need no check for wrapping


@dataclass(frozen=True, eq=False)
class PatternStore:
    """The patterns around some cells of an image.

    Attributes
    ----------
    bits
        Shape (rows, words).
    seen
        Shape (nodes, symbols): which pairs have a row, in that order.
    filled, centers, weights
        For each word: its bits in use, and the centre and weight of their patterns.
    """

    bits: Array
    seen: Array
    filled: Array
    centers: Integers
    weights: Integers

    @classmethod
    def scan(cls, image: Array, cells: Integers, template: Template, count: int) -> PatternStore:
        """Store the patterns centred on numbered cells of a (z, y, x) image of int8 labels.

        The labels lie below `count`, and `count` itself is the symbol for beyond the image.
        """
        patterns = _read_patterns(image, cells.astype(np.int64), template.offsets, count)
        width = patterns.shape[1]
        distinct, repeats = np.unique(patterns.view(f"V{width}").ravel(), return_counts=True)
        patterns = distinct.view(np.int8).reshape(-1, width)
        groups, centers, weights = [], [], []
        for center in np.unique(patterns[:, 0]):
            members = np.flatnonzero(patterns[:, 0] == center)
            for weight in 2 ** np.arange(int(repeats[members].max()).bit_length())[::-1]:
                group = members[repeats[members] & weight > 0]
                words = -(-len(group) // _WORD)
                groups += [group, np.full(words * _WORD - len(group), len(patterns))]
                centers += [center] * words
                weights += [weight] * words
        padded = np.vstack([patterns, np.full((1, width), MISSING, np.int8)])
        center_column, *columns = np.ascontiguousarray(padded[np.concatenate(groups)].T)
        seen = np.array([np.bincount(each + 1, minlength=count + 2)[1:] > 0 for each in columns])
        rows = [_packed(columns[node] == symbol) for node, symbol in np.argwhere(seen)]
        return cls(
            np.array(rows, dtype=np.uint64),
            seen,
            _packed(center_column != MISSING),
            np.array(centers, dtype=np.int64),
            np.array(weights, dtype=np.int64),
        )


class PackedStores(NamedTuple):
    """Stores end to end, as kernels take them. Store s has the words `starts[s]:starts[s + 1]`.

    `rows[s, node, symbol]` is where that row begins in `bits`.
    """

    bits: Array
    rows: Integers
    starts: Integers
    filled: Array
    centers: Integers
    weights: Integers

    @classmethod
    def of(cls, stores: Sequence[PatternStore]) -> PackedStores:
        """Join stores that have the same template and symbols."""
        rows = np.full((len(stores), *stores[0].seen.shape), _UNSEEN, dtype=np.int64)
        first = 0
        for store_rows, store in zip(rows, stores):
            store_rows[store.seen] = first + np.arange(len(store.bits)) * len(store.filled)
            first += store.bits.size
        return cls(
            np.concatenate([store.bits.ravel() for store in stores]),
            rows,
            np.cumsum([0, *(len(store.filled) for store in stores)], dtype=np.int64),
            np.concatenate([store.filled for store in stores]),
            np.concatenate([store.centers for store in stores]),
            np.concatenate([store.weights for store in stores]),
        )


def _packed(flags: Array) -> Array:
    return np.packbits(flags).view(np.uint64)


@inline
def read_event(image: Array, cell: int, offsets: Integers, beyond: int, event: Array) -> None:
    """Put in `event` the labels at the offsets from a cell, and `beyond` outside the image."""
    layers, rows, columns = image.shape
    row, i = divmod(cell, columns)
    k, j = divmod(row, rows)
    for node in range(len(offsets)):
        x = np.uint64(i + offsets[node, 0])
        y = np.uint64(j + offsets[node, 1])
        z = np.uint64(k + offsets[node, 2])
        inside = x < np.uint64(columns) and y < np.uint64(rows) and z < np.uint64(layers)
        event[node] = image[z, y, x] if inside else beyond


@kernel
def _read_patterns(image: Array, cells: Integers, offsets: Integers, beyond: int) -> Array:
    patterns, labels = np.empty((len(cells), 1 + len(offsets)), np.int8), image.ravel()
    for row in range(len(cells)):
        patterns[row, 0] = labels[cells[row]]
        read_event(image, cells[row], offsets, beyond, patterns[row, 1:])
    return patterns


@inline
def _bit_count(word: np.uint64) -> int:
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + ((word >> np.uint64(2)) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int((word * np.uint64(0x0101010101010101)) >> np.uint64(56))


@inline
def match_workspace(stores: PackedStores) -> Array:
    """Return room for two lists of words: their bits in rows 0 and 1, their numbers in 2 and 3."""
    longest = 0
    for store in range(len(stores.starts) - 1):
        longest = max(longest, stores.starts[store + 1] - stores.starts[store])
    return np.empty((4, longest), np.uint64)


@inline
def count_replicates(
    stores: PackedStores, store: int, event: Array, least: int, lists: Array, counts: Floats
) -> None:
    """Put in `counts` the proportions, unscaled, of the centres of a data event's replicates.

    Nodes are taken nearest first, and one that would leave fewer than `least` replicates is passed
    over. Once the replicates all have one centre, the other nodes cannot matter.
    """
    bits, rows, starts, _, centers, weights = stores
    first = np.uint64(starts[store])
    start, size = _narrow_densely(stores, store, event, least, lists)
    now, then = _ZERO, _ONE
    for node in range(start, len(event)):
        if event[node] == MISSING or rows[store, node, event[node]] == _UNSEEN:
            continue
        if centers[first + lists[_TWO + now, 0]] == centers[first + lists[_TWO + now, size - _ONE]]:
            break
        row, kept = np.uint64(rows[store, node, event[node]]), _ZERO
        for entry in range(size):
            number = lists[_TWO + now, entry]
            matching = lists[now, entry] & bits[row + number]
            lists[then, kept], lists[_TWO + then, kept] = matching, number
            kept += np.uint64(matching != 0)
        replicates = int(kept)  # each word holds one at least
        if replicates < least:
            replicates = 0
            for entry in range(kept):
                weight = weights[first + lists[_TWO + then, entry]]
                replicates += _bit_count(lists[then, entry]) * weight
        if replicates >= least:
            size, now, then = kept, then, now
    for label in range(len(counts)):
        counts[label] = 0.0
    if centers[first + lists[_TWO + now, 0]] == centers[first + lists[_TWO + now, size - _ONE]]:
        size = _ONE
    for entry in range(size):
        word = first + lists[_TWO + now, entry]
        counts[centers[word]] += _bit_count(lists[now, entry]) * weights[word]


@inline
def _narrow_densely(
    stores: PackedStores, store: int, event: Array, least: int, lists: Array
) -> tuple[int, np.uint64]:
    """Take the first nodes over all words, which vector instructions do fast while many are left.

    Put those left in the first list; return the next node, and their number.
    """
    bits, rows, starts, filled, _, _ = stores
    first, size = np.uint64(starts[store]), np.uint64(starts[store + 1] - starts[store])
    for word in range(size):
        lists[0, word] = filled[first + word]
    now, then, start = _ZERO, _ONE, 0
    for node in range(min(len(event), _DENSE_NODES)):
        if event[node] != MISSING and rows[store, node, event[node]] != _UNSEEN:
            row, left = np.uint64(rows[store, node, event[node]]), 0
            for word in range(size):
                matching = lists[now, word] & bits[row + word]
                lists[then, word] = matching
                left += matching != 0
            if left < least:
                break
            now, then, start = then, now, node + 1
            if left * _SPARSE < size:
                break
    kept = _ZERO
    for word in range(size):
        matching = lists[now, word]
        lists[0, kept], lists[2, kept] = matching, word
        kept += np.uint64(matching != 0)
    return start, kept


@inline
def occurs(stores: PackedStores, store: int, center: int, event: Array) -> bool:
    """Return whether any pattern has this centre and agrees with the whole of a data event."""
    bits, rows, starts, filled, centers, _ = stores
    for word in range(starts[store], starts[store + 1]):
        if centers[word] != center:
            continue
        matching = filled[word]
        for node in range(len(event)):
            if event[node] != MISSING:
                row = rows[store, node, event[node]]
                if row == _UNSEEN:
                    return False
                matching &= bits[row + word - starts[store]]
                if not matching:
                    break
        if matching:
            return True
    return False
