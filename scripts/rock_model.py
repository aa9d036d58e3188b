r"""From drillhole tables to a rock model with its uncertainty.

    pvbatch rock_model.py OUT --collar collar.csv --survey survey.csv \
        --intervals lith.csv --array rock

Without tables it models the Example Deposit. OUT receives the model (rock_model.vti), the volumes
(volumes.csv), pictures (.png) and the ParaView state that reproduces them (rock_model.pvsm).
The model stops at the ground, which is drawn through the collars unless --ground says otherwise,
and at one drill spacing from the holes, unless --reach or --mask-distance does.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.filters import main_job, presentation, simple
from gossan.filters.presentation.host import InParaView
from gossan.formats.atomic import replacing_together

RESULTS = (
    *("rock_model.vti", "volumes.csv", "rock_model.pvsm"),
    *("rock_model.png", "most_likely.png", "entropy.png"),
)


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(
        description="From drillhole tables to an uncertain rock model."
    )
    main_job.add_arguments(parser)
    parser.add_argument("--array", default="rock", help="the column of rock types")
    return parser.parse_args()


def computed(source: Any) -> Any:
    """Run a filter, and stop if it fails; it has shown its own message."""
    source.UpdatePipeline()
    data = source.GetDataInformation()
    if not (data.GetNumberOfCells() or data.GetNumberOfRows()):
        sys.exit("No model was written.")
    return source


def in_model(source: Any, name: str) -> Any:
    """Return the cells that are not masked out."""
    if "mask" not in computed(source).CellData.keys():  # noqa: SIM118
        return source
    return simple.Threshold(
        registrationName=name,
        Input=source,
        Scalars=["CELLS", "mask"],
        LowerThreshold=1,
        UpperThreshold=1,
    )


def model(arguments: argparse.Namespace, out: Path) -> None:
    """Build the pipeline, and save what it gives."""
    array = arguments.array
    job = main_job.build(InParaView(), arguments, array)
    rocks, summary, volumes = job.rocks, job.rock_summary, job.volumes
    simple.SaveData(str(out / "rock_model.vti"), computed(summary))
    writer = simple.GossanTableWriter(Input=computed(volumes), FileName=str(out / "volumes.csv"))
    writer.UpdatePipeline()
    simple.Delete(writer)

    middle = presentation.center_of(job.samples)
    one, likely, doubt, chart = presentation.panels("3D 3D", "3D Bar")
    section = presentation.section(summary, origin=middle)
    simple.RenameSource("Section", section)
    cut = in_model(section, "Section in Model")
    extent, bounds = rocks.GetDataInformation().GetExtent(), rocks.GetDataInformation().GetBounds()
    first_row = int(np.interp(middle[1], bounds[2:4], extent[2:4]))
    north = simple.ExtractSubset(
        registrationName="North Part", Input=rocks, VOI=[*extent[:2], first_row, *extent[3:]]
    )
    presentation.show(in_model(north, "North in Model"), one, array, "One realization")
    presentation.show(job.holes, one, array)
    presentation.show(cut, likely, f"{array}_mode", "Most likely rock, looking north")
    presentation.show(cut, doubt, f"{array}_entropy", "Uncertainty (entropy)", limits=(0, 1))
    presentation.show(volumes, chart)
    presentation.look(one, (-0.55, 1, -0.3))
    for view, name in ((likely, "most_likely"), (doubt, "entropy")):
        view.OrientationAxesVisibility = 0
        presentation.look(view)
        simple.SaveScreenshot(str(out / f"{name}.png"), view)
    presentation.finish("rock_model", out)


def main() -> None:
    """Replace the results in the folder, all together or not at all."""
    arguments = parse_arguments()
    try:
        with replacing_together(arguments.out, *RESULTS) as drafts:
            model(arguments, drafts)
    except InputError as error:
        sys.exit(str(error))


main()
