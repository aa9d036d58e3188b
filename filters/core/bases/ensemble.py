"""The base of the filters that read all realizations of their inputs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable

from gossan.algorithms import feedback
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import Filter

_PLAINLY_MANY = 10  # numbered arrays; fewer may be separate estimates, or one for each rock
_NUMBERED = re.compile(r"(.+?)[_ ]*(?:real(?:ization)?[_ ]*)?(\d+)", re.IGNORECASE)


@dataclass(frozen=True)
class Ensemble:
    """The realizations of one array, fetched one at a time and as often as needed.

    Each is a dataset that holds its values under `name`.
    """

    name: str
    count: int
    fetch: Callable[[int], Dataset]

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Dataset]:
        for step in feedback.stages(range(self.count)):
            yield self.fetch(step)


class EnsembleFilter(Filter):
    """A filter that reads every realization of its inputs, and outputs no time steps itself."""

    def step_count(self) -> int:
        """Return 0: the outputs do not change with time."""
        return 0

    def ensemble(self, attribute: str, array: str) -> Ensemble:
        """Return the realizations of an input's array.

        They are its time steps. If it has none they are the arrays numbered like the one given
        (`Cu_1`, `Cu_2`, ... or SGeMS's `Cu__real0`, ...), which gives an ensemble named `Cu`; or
        else the one array is the only realization.
        """
        if times := self.input_times(attribute):
            return Ensemble(array, len(times), lambda step: self._at(attribute, step, array))
        source: Dataset = getattr(self, attribute).holding(array)
        names = max(ranks.gather(source.names), key=len)
        numbered = {name: match for name in names if (match := _NUMBERED.fullmatch(name))}
        stem = numbered[array][1] if array in numbered else None
        members = [name for name, match in numbered.items() if match[1] == stem]
        members.sort(key=lambda name: int(numbered[name][2]))
        numbers = [int(numbered[name][2]) for name in members]
        if stem is None or len(members) < 2 or numbers[-1] > len(members):
            return Ensemble(array, 1, lambda _: source)
        taken = f"The arrays {members[0]} to {members[-1]} were taken as realizations."
        if len(members) >= _PLAINLY_MANY or "real" in array[len(stem) :].lower():
            feedback.note(taken)
        else:
            feedback.warn(f"{taken} If they are not, drop the others with Pass Arrays.")
        return Ensemble(
            stem,
            len(members),
            lambda step: source.with_arrays({stem: source.column(members[step])}),
        )

    def _at(self, attribute: str, step: int, array: str) -> Dataset:
        realization = self.pull(attribute, step)
        assert realization, "an input that has time steps is connected"
        return realization.holding(array)
