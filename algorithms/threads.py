"""Running kernels on every core, with progress and abort.

Work is cut into tasks by the problem alone, so no result depends on the number of threads.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Callable, TypeVar

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

_WORKER = "gossan-worker"
_SECONDS_BETWEEN_REPORTS = 0.2
# Open MPI, MPICH and Intel MPI, and Slurm each name the number of ranks on this machine.
_LOCAL_RANKS = ("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_NTASKS_PER_NODE")


def thread_count() -> int:
    """Return `GOSSAN_THREADS`, or else this process's share of the machine's cores."""
    if wanted := os.environ.get("GOSSAN_THREADS"):
        if not wanted.isdigit() or int(wanted) < 1:
            raise InputError(f"GOSSAN_THREADS must be a positive whole number, not '{wanted}'.")
        return int(wanted)
    cores = os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else cores
    return max(1, min(allowed, cores // local_ranks()))


def local_ranks() -> int:
    """Return the number of MPI ranks that share this machine."""
    counts = (os.environ.get(name, "") for name in _LOCAL_RANKS)
    return next((int(count) for count in counts if count.isdigit()), 1)


def run_tasks(work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """Return `work(task)` for each task, in order. Keep a task well under a second."""
    threads = min(thread_count(), len(tasks))
    if threads <= 1 or threading.current_thread().name.startswith(_WORKER):
        return [work(task) for task in feedback.stages(tasks)]
    pool = ThreadPoolExecutor(threads, thread_name_prefix=_WORKER)
    try:
        futures = [pool.submit(work, task) for task in tasks]
        for done, future in enumerate(futures):
            feedback.progress(done / len(futures))
            while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
                feedback.progress(done / len(futures))
            future.result()
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


def chunks(count: int, size: int) -> list[slice]:
    """Cut `range(count)` into slices of at most `size`."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
