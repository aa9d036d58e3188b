"""Released names and defaults stay as they are, and the reference describes today's filters."""

import json
import runpy

from support.public_data import ROOT

TOOL = runpy.run_path(str(ROOT / "tools" / "describe_filters.py"))
RERUN = "run tools/describe_filters.py"


def facts(interface):
    return {(name, *fact) for name, described in interface.items() for fact in described.items()}


def test_nothing_on_record_has_changed_and_nothing_is_off_it():
    recorded = facts(json.loads(TOOL["RECORD"].read_text(encoding="utf-8")))
    current = facts(TOOL["interface"]())
    assert not recorded - current, "released scripts and states rely on these"
    assert not current - recorded, RERUN


def test_the_reference_is_current():
    assert TOOL["REFERENCE"].read_text(encoding="utf-8") == TOOL["reference"](), RERUN
