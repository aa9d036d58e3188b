"""Refusing a job that cannot fit in memory, before the operating system ends the process."""

from __future__ import annotations

import ctypes
import math
import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit

_GIGABYTE = 1e9
_TRIFLING = 1e8  # bytes
_NEAR = 0.6  # of the limit
_MACOS_SWAP = 1.0  # times the physical memory; macOS has no fixed amount


@dataclass(frozen=True)
class Footprint:
    """The least that a method takes of a block model, in bytes, and any fixed limits on its size.

    A cell that the mask keeps is active, and takes both `per_cell` and `per_active`.
    """

    per_cell: float
    per_active: float = 0.0
    cells: Limit | None = None
    active: Limit | None = None

    def check(self, cells: int, active: int, held: float = 0.0, processes: int = 1) -> None:
        """Refuse a model that is too large for each of some processes, which hold `held` bytes."""
        for limit, amount in ((self.cells, cells), (self.active, active)):
            if limit:
                limit.check(amount)
        masking = " or mask more of it" if self.per_active else ""
        check_memory(
            processes * (held + self.per_cell * cells + self.per_active * active),
            f"{cells:,} cells",
            f"Use larger cells, or a smaller model{masking}.",
        )


def check_memory(needed: float, what: str, remedy: str) -> None:
    """Refuse `what`, a plural, if it needs more bytes than this process can have.

    `needed` is the least that it takes, so a job that comes near the limit gets a warning.
    """
    if needed < _TRIFLING:
        return
    most = memory_limit()
    if _NEAR * most < needed <= most:
        feedback.warn(
            f"{what} need at least {needed / _GIGABYTE:,.1f} of the {most / _GIGABYTE:,.1f} GB of "
            f"memory, and the system may end the program. {remedy}"
        )
    if needed > most:
        raise InputError(
            f"{what} need at least {needed / _GIGABYTE:,.1f} GB of memory; the limit is "
            f"{most / _GIGABYTE:,.1f} GB. {remedy} To try regardless, set the environment "
            "variable GOSSAN_MEMORY to more gigabytes."
        )


def memory_limit() -> float:
    """Return `GOSSAN_MEMORY` in bytes, or else the memory and swap that this process may use."""
    if not (stated := os.environ.get("GOSSAN_MEMORY")):
        return _of_machine()
    with suppress(ValueError):
        if float(stated) > 0:
            return float(stated) * _GIGABYTE
    raise InputError(f"GOSSAN_MEMORY must be a positive number of gigabytes, not '{stated}'.")


def _of_machine() -> float:
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which begins with its size
        known = ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return float(status[3]) if known else math.inf  # memory and the paging file
    import resource

    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    if sys.platform == "darwin":
        return physical * (1 + _MACOS_SWAP)
    allowed = (resource.getrlimit(each)[0] for each in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    most = min([physical, *_of_control_groups()]) + _swap()
    return float(min([most, *(each for each in allowed if each != resource.RLIM_INFINITY)]))


def _of_control_groups(root: Path = Path("/")) -> list[int]:
    """Return the limits that a container or a cluster's scheduler has set."""
    limits = []
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controller, group = line.split(":", 2)
        if name := {"": "memory.max", "memory": "memory.limit_in_bytes"}.get(controller):
            top, own = root / "sys/fs/cgroup" / controller, Path(group.lstrip("/"))
            limits += [_text(top / folder / name).strip() for folder in (own, *own.parents)]
    return [int(each) for each in limits if each.isdigit()]


def _swap() -> int:
    lines = _text(Path("/proc/meminfo")).splitlines()
    return sum(1024 * int(line.split()[1]) for line in lines if line.startswith("SwapTotal:"))


def _text(file: Path) -> str:
    with suppress(OSError):
        return file.read_text(encoding="utf-8", errors="replace")
    return ""


def return_freed_memory() -> None:
    """Have glibc give back the gaps in its heap, which no larger array could use."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
