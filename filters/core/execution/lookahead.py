"""Drawing the next few realizations at once, for methods that keep only one core busy."""

from __future__ import annotations

import threading
from typing import Callable

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array
from gossan.algorithms.errors import AbortedError
from gossan.algorithms.threads import run_tasks, thread_count
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.interruptions import interruption_test
from gossan.filters.core.execution.realizations import SimulationFilter

_BUDGET = 2**30  # bytes on each rank, for the realizations in the making and those held


class LookingAhead(SimulationFilter):
    """A simulation that gives each thread of each rank a realization, and keeps them till asked."""

    def drawn(self, draw: Callable[[int], Array], bytes_each: int) -> Array:
        """Return `draw(self.step)`. All ranks must call this, and `draw` must not talk to them.

        `draw` returns a whole realization, needs about `bytes_each` to do so, and may run on
        several threads at once. The result is held for a later call, so do not change it.
        """
        held: dict[int, Array] = self.cached("lookahead", dict, ("realizations",))
        if self.step not in held:
            held.clear()
            steps = range(self.step, self.step_count())[: self._batch_size(bytes_each)]
            own = steps[ranks.rank() :: ranks.count()]
            for share in ranks.gather(dict(zip(own, _Crew(self._reporter).run(draw, own)))):
                held.update(share)
        return held[self.step]

    def _batch_size(self, bytes_each: int) -> int:
        if any(self.input_times(attribute) for attribute in self.inputs):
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
