"""How smoothly 5,000 holes turn, with their labels and grade bars.

pvpython benchmarks/studies/turning_holes.py
"""

from __future__ import annotations

import tempfile
import time
from pathlib import Path

import numpy as np

from gossan.filters import presentation, simple

HOLES, ASSAYS, FRAMES = 5_000, 100, 20


def write_tables(folder: Path) -> None:
    """Write holes of 200 m on a 50 m pattern, with an assay every 2 m."""
    random = np.random.default_rng(1)
    collars = (f"DH{k:04},{k % 80 * 50},{k // 80 * 50},500,90,-60" for k in range(HOLES))
    (folder / "collars.csv").write_text("\n".join(["hole,x,y,z,azimuth,dip", *collars]))
    rows = ["hole,from,to,rock,Cu"]
    for hole in range(HOLES):
        rocks = np.sort(random.integers(5, size=ASSAYS))
        for k, grade in enumerate(random.lognormal(-1, 1, ASSAYS)):
            rows.append(f"DH{hole:04},{2 * k},{2 * k + 2},R{rocks[k]},{grade:.2f}")
    (folder / "assays.csv").write_text("\n".join(rows))


def main(folder: Path) -> None:
    """Print the time to draw the holes, to turn the camera a step, and to settle afterward."""
    write_tables(folder)
    holes = simple.GossanDrillholes(
        CollarFile=str(folder / "collars.csv"), IntervalFiles=[str(folder / "assays.csv")]
    )
    holes.UpdatePipeline()
    traces, start = simple.GossanHoleTraces(Input=holes), time.perf_counter()
    traces.UpdatePipeline()
    print(f"Hole Traces: {time.perf_counter() - start:.1f} s")
    (view,) = presentation.panels("3D")
    view.ViewSize = [1280, 800]
    for port, array in enumerate(("rock", "Cu", None)):
        presentation.show(simple.OutputPort(traces, port), view, array, LineWidth=3 - port)
    presentation.look(view, (0, 1, -0.5))
    for name, render in (
        ("turning", view.SMProxy.InteractiveRender),
        ("settling", view.SMProxy.StillRender),
    ):
        view.SMProxy.StillRender()
        render()
        start = time.perf_counter()
        for _ in range(FRAMES):
            view.GetActiveCamera().Azimuth(6)
            render()
            view.GetRenderWindow().WaitForCompletion()
        print(f"A frame while {name}: {(time.perf_counter() - start) / FRAMES:.3f} s")


with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))
