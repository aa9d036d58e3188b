"""Runs pytest under pvpython."""

import sys

import pytest

sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__  # ParaView's own lack what pytest needs
sys.exit(int(pytest.main(sys.argv[1:])))
