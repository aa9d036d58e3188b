"""Drawing the next few realizations at once, for methods that keep only one core busy."""

from __future__ import annotations

import threading
from typing import Callable

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array
from gossan.algorithms.errors import AbortedError
from gossan.algorithms.threads import run_tasks, thread_count
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.execution.interruptions import interruption_test

_BUDGET = 2**30  # bytes on each rank, for the realizations in the making and those held


def drawn_ahead(filter: Filter, draw: Callable[[int], Array], bytes_each: int) -> Array:
    """Return `draw(filter.step)`, having given each thread of each rank a realization to draw.

    All ranks must call this, and `draw` must not talk to them. It returns a whole realization,
    and needs about `bytes_each` to do so. The result is held for a later call: do not change it.
    """
    held: dict[int, Array] = filter.cached("lookahead", dict, ("realizations",))
    if filter.step not in held:
        held.clear()
        steps = range(filter.step, filter.step_count() or 1)[: _batch_size(filter, bytes_each)]
        own = steps[ranks.rank() :: ranks.count()]
        for share in ranks.gather(dict(zip(own, _Crew(feedback.listener()).run(draw, own)))):
            held.update(share)
    return held[filter.step]


def _batch_size(filter: Filter, bytes_each: int) -> int:
    if any(filter.input_times(attribute) for attribute in filter.inputs):
        return 1  # the next realization will have other inputs
    return max(1, min(sum(ranks.gather(thread_count())), _BUDGET // max(bytes_each, 1)))


class _Crew(feedback.Listener):
    """Carries progress and messages from the threads to the filter, and an abort back."""

    def __init__(self, listener: feedback.Listener) -> None:
        self._listener, self._home = listener, threading.get_ident()
        self._fractions: dict[int, float] = {}
        self._messages: list[tuple[Callable[[str], None], str]] = []
        self._aborted, self._interrupted = False, interruption_test()

    def run(self, draw: Callable[[int], Array], steps: range) -> list[Array]:
        def heard(step: int) -> Array:
            with feedback.listening(self):
                return draw(step)

        with feedback.listening(self):
            results = run_tasks(heard, steps)
        for deliver, message in self._messages:
            deliver(message)
        return results

    def progress(self, fraction: float) -> None:
        if self._aborted or self._interrupted():
            raise AbortedError
        if threading.get_ident() != self._home:
            self._fractions[threading.get_ident()] = fraction
            return
        try:
            self._listener.progress(min(list(self._fractions.values()), default=fraction))
        except AbortedError:
            self._aborted = True
            raise

    def warn(self, message: str) -> None:
        self._messages.append((self._listener.warn, message))

    def note(self, message: str) -> None:
        self._messages.append((self._listener.note, message))
