"""A script that stores a snapshot of every example: `run_examples.py FOLDER [SERVER_PORT]`."""

import pickle
import sys
from pathlib import Path

import numpy as np

from gossan.filters import simple
from gossan.filters.examples import Scene, all_examples
from support.snapshots import snapshot

folder = Path(sys.argv[1])
if sys.argv[2:]:
    simple.Connect("localhost", int(sys.argv[2]))
scene, snapshots = Scene(folder), {}
for name, example in all_examples().items():
    print(name, flush=True)
    snapshots[name] = snapshot(example.build(scene))
snapshots["written files"] = {
    file.name: np.frombuffer(file.read_bytes(), np.uint8)
    for file in folder.iterdir()
    if file.is_file() and file.suffix != ".html"  # a report names its folder
}
(folder / "snapshots.pickle").write_bytes(pickle.dumps(snapshots))
