"""A script that opens a state and saves it as now.pvsm: `reopen_state.py STATE [results]`."""

import json
import sys
from pathlib import Path

from gossan.filters import simple
from gossan.filters.presentation.display import ensure_display
from support.stored import results_of

state, *wants_results = sys.argv[1:]
ensure_display()
simple.LoadState(state)
simple.SaveState("now.pvsm")
if wants_results:
    names = json.loads(Path("results.json").read_text(encoding="utf-8"))
    results = {name: results_of(simple.FindSource(name)) for name in names}
    Path("results now.json").write_text(json.dumps(results), encoding="utf-8")
