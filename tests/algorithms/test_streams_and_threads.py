import os

import numpy as np
import pytest
from scipy import stats

from gossan.algorithms import feedback
from gossan.algorithms.compiled import kernel
from gossan.algorithms.errors import AbortedError
from gossan.algorithms.streams import normal_at, stream, stream_key
from gossan.algorithms.threads import run_tasks, thread_count


@kernel
def normals(key, count):
    result = np.empty(count)
    for index in range(count):
        result[index] = normal_at(key, index)
    return result


def test_streams_repeat_and_differ_by_seed_and_purpose():
    keys = [(1, "a", 0), (1, "a", 0), (1, "a", 1), (2, "a", 0), (1, "b", 0), (-1, "a", 0)]
    correlations = np.corrcoef([stream(*key).random(5000) for key in keys])
    assert correlations[0, 1] == pytest.approx(1)
    assert np.abs(np.triu(correlations[1:, 1:], 1)).max() < 0.06


def test_counted_draws_are_independent_standard_normals():
    draws = normals(stream_key(3, "test"), 50_000)
    assert stats.kstest(draws, "norm").pvalue > 0.01
    assert abs(np.corrcoef(draws[1:], draws[:-1])[0, 1]) < 0.02


class Stopper(feedback.Listener):
    def __init__(self):
        self.heard = []

    def progress(self, fraction):
        self.heard.append(fraction)
        if fraction > 0.7:
            raise AbortedError


@pytest.mark.parametrize("threads", ["1", "3"])
def test_tasks_keep_their_order_report_progress_and_can_be_stopped(threads, monkeypatch):
    monkeypatch.setenv("GOSSAN_THREADS", threads)
    assert run_tasks(lambda task: task**2, range(50)) == [task**2 for task in range(50)]
    with (
        feedback.listening(listener := Stopper()),
        feedback.stage(0.5, 1),
        pytest.raises(AbortedError),
    ):
        run_tasks(abs, range(100))
    assert listener.heard == sorted(listener.heard)
    assert (listener.heard[0], listener.heard[-1]) == pytest.approx((0.5, 0.705), abs=0.006)


def test_ranks_on_one_machine_share_its_cores(monkeypatch):
    monkeypatch.delenv("GOSSAN_THREADS", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    monkeypatch.setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "5")
    assert thread_count() == 3
