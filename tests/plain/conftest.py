"""These tests need a Python with PyVista and no ParaView. `run_tests.py` makes one."""

from importlib.util import find_spec

collect_ignore_glob = ["*"] if find_spec("paraview") else []
