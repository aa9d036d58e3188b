"""The record of one execution: what a filter was told, what it chose and what it noticed."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Callable

from gossan.algorithms import feedback
from gossan.algorithms.errors import AbortedError
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.messages import show_warning

_SECONDS_BETWEEN_UPDATES = 0.1


@dataclass
class Record:
    """What a filter chose and noticed. It joins the `gossan_history` of the filter's outputs."""

    chosen: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # those of the notes that were shown

    def add(self, other: Record) -> None:
        """Take in the record of a step."""
        self.chosen.update(other.chosen)
        self.notes.extend(note for note in other.notes if note not in self.notes)
        self.warnings.extend(each for each in other.warnings if each not in self.warnings)


class Reporter(feedback.Listener):
    """Passes an algorithm's feedback to ParaView, and keeps the record."""

    def __init__(
        self, label: str, show_progress: Callable[[float], None], aborted: Callable[[], int]
    ) -> None:
        self.record = Record()
        self._warnings: list[str] = []
        self._label, self._show_progress, self._aborted = label, show_progress, aborted
        self._next_update, self._fraction = 0.0, 0.0

    def progress(self, fraction: float) -> None:
        """Move the progress bar, never backward, and stop if the user has aborted."""
        if time.monotonic() >= self._next_update:
            self._next_update = time.monotonic() + _SECONDS_BETWEEN_UPDATES
            self._fraction = max(self._fraction, fraction)
            self._show_progress(self._fraction)
        if self._aborted():
            raise AbortedError("Aborted. Change a property and apply to run again.")

    def warn(self, message: str) -> None:
        """Show a warning, and record it."""
        if message not in self.record.notes:
            show_warning(self._label, message)
            self._warnings.append(message)
        self.record.add(Record(notes=[message], warnings=[message]))

    def hear_other_ranks(self) -> None:
        """Show and record the warnings that the first rank lacks. All ranks must call this."""
        first, *others = ranks.gather(self._warnings)
        heard = set(first)
        for rank, warnings in enumerate(others, start=1):
            for message in [each for each in warnings if each not in heard]:
                heard.add(message)
                self.warn(f"On rank {rank}: {message}")

    def note(self, message: str) -> None:
        """Record a guess or a count."""
        self.record.add(Record(notes=[message]))

    def chose(self, values: Mapping[str, object]) -> None:
        """Record automatic settings."""
        self.record.chosen.update(values)
