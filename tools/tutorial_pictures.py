"""Run the tutorial's code, draw its pictures into docs/images, and print its table of tonnes."""

from __future__ import annotations

import os
import re
import runpy
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms.synthetic.deposit import Deposit
from gossan.filters import presentation, simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table

DOCS = Path(__file__).resolve().parents[1] / "docs"
MIDDLE = (400, 301, 200)


def save(name: str, views: list[Any]) -> None:
    """Save the layout, and clear it for the next."""
    layout = simple.GetLayoutByName("Gossan")
    simple.SaveScreenshot(str(DOCS / "images" / f"tutorial_{name}.png"), layout)
    for each in (*views, layout):
        simple.Delete(each)


def show_section(source: Any, view: Any, array: str, title: str, limits: Any = None) -> None:
    """Show the east-west section through the middle."""
    presentation.show(presentation.section(source, origin=MIDDLE), view, array, title, limits)
    presentation.look(view)


def print_tonnes(made: dict[str, Any]) -> None:
    """Print the rows of P10, P50, P90 and the truth, in millions of tonnes."""
    blocks = Dataset.of(simple.servermanager.Fetch(made["blocks"]))
    truth, size = Deposit(1).at(blocks.target().points()), list(made["blocks"].CellSize)
    made["tonnes"].UpdatePipeline()
    curves = Table.of(made["tonnes"].GetClientSideObject().GetOutputDataObject(0)).columns
    for row, cutoff in enumerate(curves["cutoff"]):
        true = truth.density @ (truth.copper >= cutoff) * np.prod(size)
        tonnes = [*(curves[f"tonnes_P{band}"][row] for band in (10, 50, 90)), true]
        print("|", f"{cutoff:g}", *(f"| {each / 1e6:.1f}" for each in tonnes), "|")


def main() -> None:
    """Draw the pictures, but for that of the whole window after the quick start."""
    sys.argv[1:] = ["."]
    runpy.run_path(str(DOCS.parent / "scripts" / "example_tables.py"), run_name="__main__")
    page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    made: dict[str, Any] = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), made)
    (DOCS / "images").mkdir(exist_ok=True)

    print_tonnes(made)

    views = presentation.panels("3D")
    simple.GetLayoutByName("Gossan").SetSize(1100, 640)
    for port, array in enumerate(("rock", "Cu", None)):
        shown = simple.OutputPort(made["traces"], port)
        presentation.show(shown, views[0], array, legend=not port, LineWidth=1 if port else 3)
    presentation.look(views[0], (-0.08, 1, -0.25))
    save("holes", views)

    views = presentation.panels("3D 3D", "3D 3D")
    truth = simple.OutputPort(simple.GossanExampleDeposit(CellSize=[5, 40, 5]), 1)
    show_section(truth, views[0], "true_rock", "The truth")
    show_section(made["rocks"], views[1], "rock", "One realization")
    show_section(made["summary"], views[2], "rock_mode", "Most likely rock")
    show_section(made["summary"], views[3], "rock_entropy", "Entropy", (0, 1))
    save("rocks", views)

    views = presentation.panels("3D Line")
    simple.GetLayoutByName("Gossan").SetSplitFraction(0, 0.68)
    simple.GetLayoutByName("Gossan").SetSize(1400, 560)
    presentation.show_section(made["section"], views[0])
    presentation.show(made["log"], views[1])
    save("section", views)

    for name, port in (("variogram", 1), ("tonnes", 0), ("check", 1)):
        views = presentation.panels("Line")
        presentation.show(simple.OutputPort(made[name], port), views[0])
        save(name, views)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    main()
