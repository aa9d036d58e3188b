"""Every filter gives the one-process answer under MPI, and from a client of pvserver."""

import functools
import json
import pickle
import socket
import subprocess
import textwrap

import pytest

from gossan.filters.examples import all_examples
from support.processes import SUPPORT, clean_environment, pvbatch, run
from support.snapshots import assert_same

ROUNDING = 1e-6  # sums over ranks are taken in another order


def stored(folder):
    return pickle.loads((folder / "snapshots.pickle").read_bytes())


# CI has time for one example of each way of sharing work between ranks.
QUICK = (
    *("kriging", "summarize_grades"),
    *("fit_block_model", "drillholes", "experimental_variogram", "swath_plot", "section"),
    *("sgs", "turning_bands", "snesim", "classifier_fixed_c", "grade_tonnage", "search_ellipsoid"),
)
BATCHES = {"quick": QUICK, "rest": [name for name in all_examples() if name not in QUICK]}


def through_a_server(folder):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = ["pvserver", f"--server-port={port}", "--hostname=localhost"]
    server = subprocess.Popen(
        command, env=clean_environment(), cwd=folder, stdout=subprocess.PIPE, text=True
    )
    try:
        assert any("Accepting connection" in line for line in server.stdout)
        output = run(["pvpython", SUPPORT / "run_examples.py", port], folder=folder)
        assert "ERR" not in output, output
    finally:
        server.kill()
        server.communicate()


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    @functools.cache
    def run_batch(batch, processes):
        folder = tmp_path_factory.mktemp(batch)
        (folder / "examples.json").write_text(json.dumps(BATCHES[batch]))
        if processes == "pvserver":
            through_a_server(folder)
        else:
            output = pvbatch(SUPPORT / "run_examples.py", folder=folder, ranks=processes)
            assert "ERR" not in output, output
        return stored(folder)

    return run_batch


@pytest.mark.parametrize(
    ("processes", "batch", "name"),
    [
        pytest.param(
            n, batch, name, marks=() if (n, batch) == (2, "quick") else pytest.mark.thorough
        )
        for n in (2, 3, "pvserver")
        for batch, names in BATCHES.items()
        for name in (*names, "written files")
    ],
)
def test_the_answer_is_that_of_one_process(processes, batch, name, results):
    assert_same(results(batch, processes)[name], results(batch, 1)[name], ROUNDING)


def script(folder, text):
    (folder / "script.py").write_text(
        "from gossan.filters.simple import *\n" + textwrap.dedent(text)
    )
    return folder / "script.py"


def test_an_error_on_one_rank_stops_all_and_the_next_apply_works(tmp_path):
    text = """
        from gossan.algorithms.errors import InputError
        from gossan.filters.estimation.kriging import Kriging

        def fail(self):
            raise InputError("only the first rank")

        deposit = GossanExampleDeposit(Holes=5, CellSize=[100, 100, 100])
        kriging = GossanKriging(
            Samples=deposit, Target=OutputPort(deposit, 1), Array="Cu", Variogram="sph(99)"
        )
        execute, Kriging.execute = Kriging.execute, fail  # the script runs on the first rank alone
        for kriging.MaxNeighbors in (8, 9):
            kriging.UpdatePipeline()
            print("cells:", kriging.GetDataInformation().GetNumberOfCells())
            Kriging.execute = execute
    """
    output = pvbatch(script(tmp_path, text), ranks=2, status=1)
    assert output.count("only the first rank") == 1
    assert "cells: 0\n" in output
    assert "cells: 192\n" in output


def test_a_warning_of_the_second_rank_alone_is_shown_once(tmp_path):
    text = """
        from gossan.algorithms import feedback
        from gossan.filters.core.execution import ranks
        from gossan.filters.data.block_model import BlockModel

        class Uneasy(BlockModel):
            def execute(self):
                feedback.warn("on every rank")
                if ranks.rank():
                    feedback.warn("something odd")
                return super().execute()

        Uneasy().output()
    """
    output = pvbatch("--symmetric", script(tmp_path, text), ranks=2)
    assert output.count("on every rank") == output.count("On rank 1: something odd") == 1


def test_a_script_that_raises_ends_every_rank(tmp_path):
    text = """
        GossanBlockModel().UpdatePipeline()
        raise ValueError("a slip in the script")
    """
    assert "a slip in the script" in pvbatch(script(tmp_path, text), ranks=2, status=1)


def test_a_script_whose_filter_fails_runs_on_and_then_exits_with_an_error(tmp_path):
    text = """
        GossanBlockModel(CellCounts=[10000, 10000, 10000]).UpdatePipeline()
        print("the end")
    """
    output = pvbatch(script(tmp_path, text), status=1)
    assert output.count("the limit is") == 1
    assert "the end" in output
    assert "Traceback" not in output
