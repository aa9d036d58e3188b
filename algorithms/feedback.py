"""Progress, warnings and notes, sent from an algorithm to whoever runs it.

Algorithms call `progress`, `warn`, `note` and `chose` without knowing who listens. A filter listens
and passes them to ParaView; in plain Python, warnings become `GossanWarning`s.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")


class GossanWarning(UserWarning):
    """The result stands, but the user should know how it came about."""


class Listener:
    """Receives feedback. This one serves plain Python."""

    def progress(self, fraction: float) -> None:
        """Hear how much is done; raise `AbortedError` to stop the work."""

    def warn(self, message: str) -> None:
        """Hear of something that the user should check."""
        warnings.warn(message, GossanWarning, stacklevel=3)

    def note(self, message: str) -> None:
        """Hear of a guess or a count that belongs in the record of the run."""

    def chose(self, values: Mapping[str, object]) -> None:
        """Hear of settings that were worked out from the data."""


class _Deaf(Listener):
    def warn(self, message: str) -> None:
        pass


_listener: ContextVar[Listener] = ContextVar("listener", default=Listener())  # noqa: B039
_span: ContextVar[tuple[float, float]] = ContextVar("span", default=(0.0, 1.0))


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the feedback of the enclosed work to `listener`."""
    previous_listener, previous_span = _listener.set(listener), _span.set((0.0, 1.0))
    try:
        yield
    finally:
        _listener.reset(previous_listener)
        _span.reset(previous_span)


def listener() -> Listener:
    """Return whoever is listening now."""
    return _listener.get()


def silenced() -> AbstractContextManager[None]:
    """Drop the feedback of a trial run, whose warnings the real one will give."""
    return listening(_Deaf())


@contextmanager
def stage(start: float, stop: float) -> Iterator[None]:
    """Map the progress of the enclosed work onto this part of the current stage."""
    progress(start)
    outer = _span.get()
    _span.set((_overall(start), _overall(stop)))
    try:
        yield
    finally:
        _span.set(outer)


def stages(items: Sequence[Item]) -> Iterator[Item]:
    """Iterate over `items`, giving each an equal stage of the progress."""
    for index, item in enumerate(items):
        with stage(index / len(items), (index + 1) / len(items)):
            yield item


def progress(fraction: float) -> None:
    """Report how much of the current stage is done. This is also where an abort strikes."""
    _listener.get().progress(_overall(fraction))


def checkpoint() -> None:
    """Let the listener redraw or abort, between steps on whole arrays that cannot report."""
    progress(0.0)


def warn(message: str) -> None:
    """Tell the user of something to check."""
    _listener.get().warn(message)


def note(message: str) -> None:
    """Put a guess or a count on record."""
    _listener.get().note(message)


def chose(domain: str = "", /, **values: object) -> None:
    """Put on record settings that were worked out from the data, for a domain or for all."""
    suffix = f"_{domain}" if domain else ""
    _listener.get().chose({name + suffix: value for name, value in values.items()})


def _overall(fraction: float) -> float:
    start, stop = _span.get()
    return start + fraction * (stop - start)
