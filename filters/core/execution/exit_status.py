"""A failing exit status for pvbatch, which exits with 0 whatever its filters have reported."""

from __future__ import annotations

import codecs
import ctypes
import functools
import os
import sys


@functools.cache
def fail_at_exit() -> None:
    """Have the process exit with status 1, after the script has run to its end.

    The C library's exit handlers run once Python has closed its files and MPI has shut down.
    Python's own run earlier, and leaving from one would lose whatever was still in a buffer.
    """
    if sys.platform == "win32":
        _fail_as_python_ends()
        return
    library = ctypes.CDLL(None)
    register = getattr(library, "__cxa_atexit")
    register(library._exit, ctypes.c_void_p(1), None)
    register(library.fflush, None, None)


def _fail_as_python_ends() -> None:
    """Exit from the finalizer of an object that outlives every module, and so every file.

    Windows passes no argument to a C exit handler. Python keeps the search functions of codecs
    until it has cleared all its modules.
    """

    class LastObject:
        __del__ = staticmethod(functools.partial(os._exit, 1))

        def __call__(self, encoding: str) -> None:
            return None

    codecs.register(LastObject())
