"""Round numbers, for the sizes and steps that are chosen automatically."""

from __future__ import annotations

import math

import numpy as np

from gossan.algorithms.arrays import Floats

_ROUND_NUMBERS = (1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.5, 10.0)


def round_number(value: float) -> float:
    """Return the nearest number that a person would have chosen.

    >>> round_number(23.0), round_number(0.09)
    (25.0, 0.1)
    """
    exponent = math.floor(math.log10(value))
    candidates = (float(f"{number}e{exponent}") for number in _ROUND_NUMBERS)
    return min(candidates, key=lambda number: abs(math.log(number / value)))


def round_steps(low: float, high: float, most: int) -> Floats:
    """Return multiples of a round step that span a range in about `most` steps or fewer.

    >>> round_steps(0.02, 0.93, 5).tolist()
    [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]
    """
    span = high - low if high - low > 1e-9 * abs(high) else abs(high) or 1.0
    exponent = math.floor(math.log10(span / most))
    digit = next(each for each in (1, 2, 5, 10) if each * 10.0**exponent * most >= span * 0.999)
    step = digit * 10.0**exponent
    first = math.floor(low / step + 1e-9)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return np.array([float(f"{digit * count}e{exponent}") for count in range(first, last + 1)])


def tick_labels(ticks: Floats) -> list[str]:
    """Return even steps in words, with large ones in millions.

    >>> tick_labels(np.array([0, 5e8, 1e9])), tick_labels(np.array([7750100, 7750200]))
    (['0', '500M', '1,000M'], ['7,750,100', '7,750,200'])
    """
    scale, suffix = (1e6, "M") if ticks[1] - ticks[0] >= 5e5 else (1.0, "")
    return [f"{tick / scale:,.10g}{suffix}" if tick else "0" for tick in ticks]
