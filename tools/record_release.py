"""Keep what a release wrote and what it offered, so that later ones can be tested against it.

    python3 run_tests.py --run pvpython tools/record_release.py NUMBER

Run it once, on the release's own commit and with ParaView 5.11, whose states all later ones open.
It fills tests/releases/NUMBER from generated data. Nothing there is ever edited afterwards.
"""

from __future__ import annotations

import gzip
import json
import os
import sys
from pathlib import Path
from typing import Any

from gossan.filters import simple
from gossan.filters.examples import Scene, all_examples
from support import offers, stored

ROOT = Path(__file__).resolve().parents[1]
_WRITERS = {"gslib": "GSLIB", "sgems": "SGeMS", "csv": "CSV", "xlsx": "Workbook"}


def record_state(folder: Path) -> None:
    """Save one state that holds every filter's examples, with their files and their results."""
    folder.mkdir()
    os.chdir(folder)  # so that the state names its files by relative paths
    scene = Scene(Path())
    built = {name: example.build(scene) for name, example in all_examples().items()}
    for name, proxy in built.items():
        proxy.UpdatePipeline(0.0)
        if proxy.GetXMLName().endswith(("Writer", "Report")) and proxy.GetProperty("FileName"):
            Path(proxy.FileName).unlink()
        else:
            simple.RenameSource(name, proxy)
    results = {name: stored.results_of(each) for name in built if (each := simple.FindSource(name))}
    simple.SaveState("examples.pvsm")
    _compress(Path("examples.pvsm"), folder)
    Path("examples.pvsm").unlink()
    _save_json(folder / "results.json", results)
    for state in (ROOT / "state_files").glob("*.pvsm"):
        _compress(state, folder)


def record_files(folder: Path) -> None:
    """Save samples and a block model with each writer, and with ParaView's own."""
    folder.mkdir()
    os.chdir(folder)
    deposit = simple.GossanExampleDeposit(Holes=12, SampleLength=20, CellSize=[100, 100, 100])
    samples: Any = simple.OutputPort(deposit, 2)
    for step in (simple.GossanDecluster, simple.GossanNormalScores, simple.GossanVariogramModel):
        samples = step(Input=samples, Array="Cu")
    blocks = simple.GossanFitBlockModel(
        Input=samples, CellSize=[100, 80, 60], Angles=[30, 0, 0], MaskDistance=90
    )
    rocks = simple.GossanNearestNeighbor(Samples=samples, Target=blocks, Array="rock")
    model = simple.GossanKriging(Samples=samples, Target=rocks, Array="Cu")
    tonnes = simple.GossanGradeTonnage(Input=model, Array="Cu", Cutoffs=[0, 0.2, 0.5])
    simple.SaveData("samples.vtp", samples)
    simple.SaveData("model.vti", model)
    for extension, title in _WRITERS.items():
        for stem, source in (("samples", samples), ("model", model)):
            writer = getattr(simple, f"Gossan{title}Writer")
            writer(Input=source, FileName=f"{stem}.{extension}").UpdatePipeline()
    for extension in ("csv", "xlsx"):
        simple.GossanTableWriter(Input=tonnes, FileName=f"tonnes.{extension}").UpdatePipeline()
    simple.GossanReport(Input=[tonnes], FileName="report.html").UpdatePipeline()


def _compress(file: Path, folder: Path) -> None:
    (folder / f"{file.name}.gz").write_bytes(gzip.compress(file.read_bytes(), mtime=0))


def _save_json(file: Path, entries: dict[str, Any]) -> None:
    lines = (f"{json.dumps(name)}: {json.dumps(entries[name])}" for name in sorted(entries))
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main() -> None:
    """Fill the release's folder."""
    folder = ROOT / "tests" / "releases" / sys.argv[1]
    folder.mkdir()
    _save_json(folder / "offered.json", offers.offered_signatures())
    _save_json(folder / "public.json", offers.public_names())
    scripts = sorted((ROOT / "scripts").glob("*.py"))
    _save_json(folder / "flags.json", {each.name: offers.flags_of(each) for each in scripts})
    _save_json(folder / "filters.json", offers.filter_facts())
    record_state(folder / "states")
    record_files(folder / "files")


main()
