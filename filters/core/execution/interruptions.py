"""Carrying Ctrl-C out through VTK's pipeline, which prints an exception and goes on.

Python updates a pipeline under `relayed`, and each filter works under `interruptible`. The first
interruption ends all work, and is raised once VTK has returned. A `GossanWarning` that the user
has made an error travels in the same way.
"""

from __future__ import annotations

import signal
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FrameType
from typing import Callable

from gossan.algorithms.errors import AbortedError
from gossan.algorithms.feedback import GossanWarning
from gossan.filters.core.execution.messages import in_paraview

_LOCKING = ("threading", "concurrent.futures")


class InterruptedWorkError(AbortedError):
    """Stands in for an interruption until VTK has returned. It needs no message of its own."""


@dataclass
class _Update:
    interruption: BaseException | None = None
    at_work: bool = False  # as against inside VTK, where an exception would be lost
    resets: list[Callable[[], None]] = field(default_factory=list)

    def check(self) -> None:
        if self.interruption:
            raise self.interruption

    @contextmanager
    def working(self, at_work: bool) -> Iterator[None]:
        before, self.at_work = self.at_work, at_work
        try:
            yield
        finally:
            self.at_work = before


_update: ContextVar[_Update | None] = ContextVar("update", default=None)


@contextmanager
def relayed() -> Iterator[None]:
    """Raise, after the enclosed update of a pipeline, whatever interrupted it."""
    if update := _update.get():
        with update.working(False):
            yield
    else:
        previous = _update.set(update := _Update())
        try:
            with _hearing_ctrl_c(update):
                yield
        finally:
            _update.reset(previous)
            for reset in update.resets:
                reset()
    update.check()


@contextmanager
def interruptible(reset: Callable[[], None]) -> Iterator[None]:
    """Let a filter's work be interrupted. `reset` must then make it start afresh next time."""
    if not (update := _update.get()):
        yield
        return
    try:
        with update.working(True):
            update.check()
            yield
            update.check()
    except BaseException as error:
        if not update.interruption:
            if isinstance(error, Exception) and not isinstance(error, GossanWarning):
                raise
            update.interruption = error
        update.resets.append(reset)
        raise InterruptedWorkError("Interrupted.") from None


def interruption_test() -> Callable[[], bool]:
    """Return a test, for any thread, of whether the current update has been interrupted.

    Only the main thread gets the exception, and a library may swallow it there.
    """
    update = _update.get()
    return lambda: bool(update and update.interruption)


@contextmanager
def _hearing_ctrl_c(update: _Update) -> Iterator[None]:
    handler = signal.getsignal(signal.SIGINT)
    on_main_thread = threading.current_thread() is threading.main_thread()
    if in_paraview() or not on_main_thread or not callable(handler):
        yield
        return

    def hear(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as interruption:
            update.interruption = interruption
            if update.at_work and not _may_hold_a_lock(frame):
                raise

    signal.signal(signal.SIGINT, hear)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _may_hold_a_lock(frame: FrameType | None) -> bool:
    """Whether an exception here could leave a worker waiting for ever; the next report stops it."""
    modules = (each.f_globals.get("__name__", "") for each, _ in traceback.walk_stack(frame))
    known = (name for name in modules if name.startswith(("gossan.", *_LOCKING)))
    return next(known, "").startswith(_LOCKING)
