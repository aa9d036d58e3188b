"""The faults found in drillhole tables."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

from gossan.algorithms import feedback


@dataclass(frozen=True)
class Problem:
    """A fault, where it is, and what was done about it. A `minor` one loses and assumes nothing."""

    kind: str
    hole: str
    table: str
    row: int
    action: str
    top: float = math.nan
    bottom: float = math.nan
    minor: bool = False


def report(problems: list[Problem], listed: bool = True) -> None:
    """Sum the problems up: a warning for those that change the result, a note for the others."""
    for minor, tell in ((False, feedback.warn), (True, feedback.note)):
        alike = [each for each in problems if each.minor == minor]
        firsts = {each.kind: each for each in reversed(alike)}
        parts = [
            f"{kind}: {count:,} (the first is hole "
            f"'{firsts[kind].hole}', {firsts[kind].table}, row {firsts[kind].row}. "
            f"{firsts[kind].action})."
            for kind, count in Counter(each.kind for each in alike).items()
        ]
        if parts:
            tell(" ".join([*parts, "The Problems output lists them all."] if listed else parts))
