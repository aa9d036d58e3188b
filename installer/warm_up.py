"""A pvbatch script that runs every filter's examples, and so compiles every kernel to disk."""

import tempfile
from pathlib import Path

from gossan.filters.examples import Scene, all_examples

with tempfile.TemporaryDirectory() as folder:
    scene = Scene(Path(folder))
    for example in all_examples().values():
        example.build(scene).UpdatePipeline()
