"""The reference describes today's filters."""

import runpy

from support.public_data import ROOT


def test_the_reference_is_current():
    tool = runpy.run_path(str(ROOT / "tools" / "describe_filters.py"))
    assert tool["REFERENCE"].read_text(encoding="utf-8") == tool["reference"](), "run the tool"
