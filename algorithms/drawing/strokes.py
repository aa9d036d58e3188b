"""An alphabet of straight lines. Thousands of labels in it cost less than one in a font."""

from __future__ import annotations

import functools
import unicodedata

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, counting

ADVANCE = 0.9  # from one letter to the next, in their heights
_HEIGHT, _NARROWING = 6, 0.9
_BOX = "0040460600"
# Each run of digits is one stroke of the pen, through points x, y on a grid of 5 by 7.
_LETTERS = {
    " ": "",
    "A": "002640 1232",
    "B": "00063645443303 3342413000",
    "C": "4536160501103041",
    "D": "00062644422000",
    "E": "46060040 0333",
    "F": "460600 0333",
    "G": "45361605011030414323",
    "H": "0006 4046 0343",
    "I": "1030 2026 1636",
    "J": "4641301001",
    "K": "0006 4602 1340",
    "L": "060040",
    "M": "0006234640",
    "N": "00064046",
    "O": "100105163645413010",
    "P": "00063645443303",
    "Q": "100105163645413010 2240",
    "R": "00063645443303 2340",
    "S": "453616050413334241301001",
    "T": "0646 2620",
    "U": "060110304146",
    "V": "062046",
    "W": "0610233046",
    "X": "0046 0640",
    "Y": "062346 2320",
    "Z": "06460040",
    "0": "100105163645413010",
    "1": "152620 1030",
    "2": "05163645440040",
    "3": "05163645443323 334241301001",
    "4": "30360242",
    "5": "460604344341301001",
    "6": "36160501103041423303",
    "7": "064610",
    "8": "13040516364544331302011030414233",
    "9": "10304145361605041343",
    "-": "1333",
    "_": "0040",
    ".": "2021",
    ",": "2110",
    ":": "2122 2425",
    "'": "2624",
    "/": "1036",
    "(": "36252130",
    ")": "16252110",
    "+": "0343 2125",
    "±": "0444 2226 0040",
    "#": "1016 3036 0242 0444",
    "%": "0046 0515 3141",
    "°": "1535361615",
}


def in_capitals(text: str) -> str:
    """Return text as it is drawn.

    >>> in_capitals("Poço-12")
    'POCO-12'
    """
    parts = unicodedata.normalize("NFKD", text.upper())
    return "".join(each for each in parts if not unicodedata.combining(each))


def strokes_of(text: str) -> tuple[Floats, Integers]:
    """Return the lines, (n, 2, 2), of capitals of height 1, and the letter that each belongs to."""
    alphabet, letters = np.unique(np.array([*map(ord, text)], np.int64), return_inverse=True)
    if unknown := [each for each in map(chr, alphabet) if each not in _LETTERS]:
        feedback.warn(
            f"Labels in the view have a box for each of: {' '.join(unknown[:20])}. Printed "
            "sections and the tip under the pointer have the true names."
        )
    drawn = [_lines(_LETTERS.get(chr(each), _BOX)) for each in alphabet]
    counts = np.array([len(each) for each in drawn], np.int64)
    letter, line = counting(counts[letters])
    starts = np.cumsum(counts) - counts
    return np.concatenate([_lines(""), *drawn])[starts[letters[letter]] + line], letter


@functools.cache
def _lines(strokes: str) -> Floats:
    pens = [np.array([*map(int, stroke)]).reshape(-1, 2) for stroke in strokes.split()]
    lines = [pair for points in pens for pair in zip(points, points[1:])]
    return np.reshape(lines, (-1, 2, 2)) * (_NARROWING, 1.0) / _HEIGHT
