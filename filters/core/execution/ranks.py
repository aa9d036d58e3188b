"""Talk between MPI ranks. In a single process every function here is trivial.

All exchanges are the same collective call, and a rank that fails makes one such call with its
error. The others meet it at their next exchange and stop too, so no rank is left waiting.
"""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from gossan.algorithms.errors import InputError

Value = TypeVar("Value")
_HEADER = 8  # bytes that give the length of a rank's message
_alone = ContextVar("alone", default=False)


class RemoteError(InputError):
    """Another rank failed, and has told all the others."""


@dataclass(frozen=True)
class _Failure:
    message: str


def count() -> int:
    """Return the number of ranks."""
    controller = vtkMultiProcessController.GetGlobalController()
    return int(controller.GetNumberOfProcesses()) if controller and not _alone.get() else 1


def rank() -> int:
    """Return this process's rank."""
    controller = vtkMultiProcessController.GetGlobalController()
    return int(controller.GetLocalProcessId()) if count() > 1 else 0


@contextmanager
def alone() -> Iterator[None]:
    """Have this rank act as a single process, to run filters of its own on whole data."""
    previous = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(previous)


def gather(value: Value) -> list[Value]:
    """Return every rank's value, in rank order, on every rank. All ranks must call this."""
    values = _exchange(value)
    for each in values:
        if isinstance(each, _Failure):
            raise RemoteError(each.message)
    return values


def total(value: Any) -> Any:
    """Return the sum over ranks of a number or an array."""
    first, *others = gather(value)
    return sum(others, first)


@contextmanager
def together() -> Iterator[None]:
    """Have the enclosed work succeed on all ranks, or fail on all."""
    try:
        yield
    except RemoteError:
        raise
    except Exception as error:
        _exchange(_Failure(str(error) or type(error).__name__))
        raise
    gather(None)


def _exchange(value: Any) -> list[Any]:
    if count() == 1:
        return [value]
    message = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    sent = np.frombuffer(len(message).to_bytes(_HEADER, "little") + message, np.uint8)
    received = vtkUnsignedCharArray()
    vtkMultiProcessController.GetGlobalController().AllGatherV(numpy_to_vtk(sent), received)
    rest, values = memoryview(vtk_to_numpy(received)), []
    while len(rest):
        end = _HEADER + int.from_bytes(rest[:_HEADER], "little")
        values.append(pickle.loads(rest[_HEADER:end]))
        rest = rest[end:]
    return values
