"""A script that stores a snapshot of each example listed in its folder; it may take a port."""

import json
import pickle
import sys
from pathlib import Path

import numpy as np

from gossan.filters import simple
from gossan.filters.examples import Scene, all_examples
from support.snapshots import snapshot

folder = Path()
if sys.argv[1:]:
    simple.Connect("localhost", int(sys.argv[1]))
scene, snapshots = Scene(folder), {}
for name in json.loads((folder / "examples.json").read_text()):
    print(name, flush=True)
    snapshots[name] = snapshot(all_examples()[name].build(scene))
snapshots["written files"] = {
    file.name: np.frombuffer(file.read_bytes(), np.uint8)
    for file in folder.iterdir()
    if file.is_file() and file.suffix not in (".html", ".xlsx")  # these carry the time
}
(folder / "snapshots.pickle").write_bytes(pickle.dumps(snapshots))
