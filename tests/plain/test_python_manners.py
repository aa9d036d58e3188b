"""Without ParaView, filters warn and stop as any Python code does."""

import signal
import threading
import time
import warnings

import numpy as np
import pytest
from pyvista import ImageData, PolyData

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.threads import run_tasks
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.execution.lookahead import drawn_ahead
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.data.fit_block_model import FitBlockModel
from gossan.filters.data.points_reader import PointsReader
from gossan.filters.data.table_writers import TableWriter
from gossan.filters.estimation.kriging import Kriging
from gossan.filters.results.summarize import Summarize
from gossan.filters.simulation.turning_bands import TurningBands

MODEL = "spherical(40)"


@pytest.fixture(autouse=True)
def _as_in_a_terminal():
    """A shell's background jobs start with Ctrl-C ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


class Relay(Filter):
    """Passes its input on, after doing the next thing on its list."""

    input = Input("Any dataset.")
    outputs = (Output("Same", "input"),)

    def __init__(self, source, *actions):
        super().__init__(input=source)
        self.actions, self.runs = list(actions), 0

    def execute(self):
        self.runs += 1
        if self.actions:
            self.actions.pop(0)()
        return self.input


def samples():
    random = np.random.default_rng(5)
    cloud = PolyData(random.uniform(0, 100, (60, 3)))
    cloud["Cu"] = random.lognormal(size=60)
    return cloud


def blocks():
    return ImageData(dimensions=(6, 6, 6), spacing=(20, 20, 20))


def kriging(source):
    return Kriging(samples=source, target=blocks(), array="Cu", variogram=MODEL)


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def swallowed_ctrl_c():
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()


def ctrl_c_among_workers():
    done = []

    def work(task):
        if task == 2:
            ctrl_c()
        time.sleep(0.02)
        done.append(task)

    try:
        run_tasks(work, range(500))
    finally:
        assert len(done) < 500


def test_a_readers_warning_reaches_the_line_that_asked_for_the_model(tmp_path):
    file = tmp_path / "samples.csv"
    file.write_text("X,Y,Z,Cu\n0,0,0,1\n50,0,9,2\n,7,7,3\n0,60,30,4\n")
    with pytest.warns(GossanWarning, match="Gossan Points Reader") as heard:
        kriging(PointsReader(file_name=str(file))).output()
    assert {each.filename for each in heard if each.category is GossanWarning} == {__file__}


def test_a_warning_made_an_error_is_raised_from_upstream_as_itself():
    chain = kriging(Relay(samples(), lambda: feedback.warn("odd")))
    with warnings.catch_warnings():
        warnings.simplefilter("error", GossanWarning)
        with pytest.raises(GossanWarning, match="odd"):
            chain.output()
    assert np.isfinite(chain.output()["Cu"]).all()


def test_an_error_upstream_is_raised_with_its_cause(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        kriging(PointsReader(file_name=str(tmp_path / "absent.csv"))).output()


def test_an_error_in_a_plain_update_is_printed(tmp_path, capsys):
    PointsReader(file_name=str(tmp_path / "absent.csv")).Update()
    assert "absent.csv" in capsys.readouterr().err


CHAINS = {
    "alone": lambda source: source,
    "upstream": kriging,
    "while a grid is planned": lambda source: kriging_into(FitBlockModel(input=source)),
}


def kriging_into(target):
    return Kriging(samples=samples(), target=target, array="Cu", variogram=MODEL)


@pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)
@pytest.mark.parametrize("press", [ctrl_c, swallowed_ctrl_c, ctrl_c_among_workers])
def test_ctrl_c_is_raised_and_a_retry_gives_the_whole_result(chain, press, capfd, monkeypatch):
    monkeypatch.setenv("GOSSAN_THREADS", "2")
    finished = Relay(samples())
    last = chain(Relay(finished, press))
    with pytest.raises(KeyboardInterrupt):
        last.output()
    assert capfd.readouterr().err == ""
    assert not [each for each in threading.enumerate() if each.name.startswith("gossan")]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    np.testing.assert_array_equal(last.output()["Cu"], chain(Relay(samples())).output()["Cu"])
    assert finished.runs == 1


def test_ctrl_c_gets_through_a_plain_update():
    with pytest.raises(KeyboardInterrupt):
        kriging(Relay(samples(), ctrl_c)).Update()


def test_ctrl_c_between_realizations_leaves_no_partial_summary():
    def summary(*actions):
        grades = TurningBands(
            samples=samples(), target=blocks(), array="Cu", variogram=MODEL, realizations=5
        )
        return Summarize(input=Relay(grades, *actions), array="Cu")

    interrupted = summary(lambda: None, lambda: None, ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        interrupted.output()
    np.testing.assert_array_equal(interrupted.output()["Cu_mean"], summary().output()["Cu_mean"])


def test_ctrl_c_stops_realizations_that_other_threads_are_drawing(monkeypatch):
    monkeypatch.setenv("GOSSAN_THREADS", "2")
    finished = []

    def draw(step):
        for node in range(3000):
            if (step, node) == (0, 5):
                ctrl_c()
            feedback.checkpoint()
            time.sleep(0.01)
        finished.append(step)

    class Slow(Filter):
        input = Input("Any dataset.")
        outputs = (Output("Same", "input"),)
        draws = RealizationOptions()

        def execute(self):
            drawn_ahead(self, draw, 1)

    with pytest.raises(KeyboardInterrupt):
        Slow(input=samples(), realizations=2).output()
    assert not finished


def test_ctrl_c_waits_until_the_locks_of_threads_are_released():
    passed = []

    def press_under_a_lock():
        with (condition := threading.Condition()):
            passed.append(condition.wait_for(lambda: ctrl_c() or True))

    with pytest.raises(KeyboardInterrupt):
        Relay(samples(), press_under_a_lock).output()
    assert passed


def test_ctrl_c_inside_vtks_own_requests_is_not_lost():
    class Announcing(Relay):
        def RequestInformation(self, *arguments):
            if self.actions:
                self.actions.pop()()
            return super().RequestInformation(*arguments)

    last = kriging(Announcing(samples(), ctrl_c))
    with pytest.raises(KeyboardInterrupt):
        last.output()
    np.testing.assert_array_equal(last.output()["Cu"], kriging(samples()).output()["Cu"])


def test_a_table_without_rows_can_be_saved(tmp_path):
    empty = Table({"hole": np.empty(0, dtype=object), "row": np.empty(0)})
    TableWriter(input=[empty], file_name=tmp_path / "problems.csv").output()
    assert (tmp_path / "problems.csv").read_text().strip() == "hole,row"
