"""The failing exit status that pvbatch gets, in plain Python so that Windows can run it too."""

import sys
import zipfile

import pytest

from support.processes import run

SCRIPT = """
import atexit, zipfile
from gossan.filters.core.execution import exit_status

table = open("table.csv", "w")
table.write("before,")
atexit.register(table.write, ",at exit")
archive = zipfile.ZipFile("archive.zip", "w")
archive.writestr("member", "whole")
exit_status.{}()
table.write("after")
print("the end")
"""


@pytest.mark.parametrize("way", ["fail_at_exit", "_fail_as_python_ends"])
def test_a_failed_run_exits_with_1_and_keeps_what_it_had_not_flushed(way, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT.format(way))
    assert "the end" in run([sys.executable, "script.py"], folder=tmp_path, status=1)
    assert (tmp_path / "table.csv").read_text() == "before,after,at exit"
    assert zipfile.ZipFile(tmp_path / "archive.zip").read("member") == b"whole"
