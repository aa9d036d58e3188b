r"""From drillhole tables to a rock model with its uncertainty.

    pvbatch rock_model.py OUT --collar collar.csv --survey survey.csv \
        --intervals lith.csv --array rock

Without tables it models the Example Deposit. OUT receives the model (rock_model.vti), the volumes
(volumes.csv), pictures (.png) and the ParaView state that reproduces them (rock_model.pvsm).
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from gossan.filters import presentation, simple


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(
        description="From drillhole tables to an uncertain rock model."
    )
    add = parser.add_argument
    add("out", type=Path, help="the folder for the results")
    add("--collar", type=Path, help="the collar table")
    add("--survey", type=Path, help="the survey table")
    add("--intervals", type=Path, nargs="+", default=[], help="one or more interval tables")
    add("--array", default="rock", help="the column of rock types")
    add("--length", type=float, default=5.0, help="the length of a composite")
    add("--cell-size", type=float, nargs=3, default=[0, 0, 0], help="x, y, z; 0 chooses one")
    add("--mask-distance", type=float, default=0.0, help="model only this far from the holes")
    add("--realizations", type=int, default=50)
    add("--seed", type=int, default=69069)
    arguments = parser.parse_args()
    if bool(arguments.collar) != bool(arguments.intervals):
        parser.error("give both --collar and --intervals, or neither")
    return arguments


def drillholes(arguments: argparse.Namespace) -> Any:
    """Return the user's holes, or else the Example Deposit's."""
    if not arguments.collar:
        return simple.GossanExampleDeposit(registrationName="Example Deposit")
    return simple.GossanDrillholes(
        registrationName="Drillholes",
        CollarFile=str(arguments.collar.absolute()),
        SurveyFile=str(arguments.survey.absolute()) if arguments.survey else "",
        IntervalFiles=[str(file.absolute()) for file in arguments.intervals],
    )


def main() -> None:
    """Build the pipeline, and save what it gives."""
    arguments = parse_arguments()
    array, out = arguments.array, arguments.out
    holes = drillholes(arguments)
    samples = simple.GossanComposite(
        registrationName="Composites", Input=holes, Length=arguments.length
    )
    blocks = simple.GossanFitBlockModel(
        registrationName="Block Model",
        Input=samples,
        CellSize=arguments.cell_size,
        MaskDistance=arguments.mask_distance,
    )
    rocks = simple.GossanClassifierC(
        registrationName="Realizations",
        Samples=samples,
        Target=blocks,
        Array=array,
        Realizations=arguments.realizations,
        Seed=arguments.seed,
    )
    summary = simple.GossanSummarize(registrationName="Summary", Input=rocks, Array=array)
    volumes = simple.GossanVolumeReport(registrationName="Volumes", Input=rocks, Array=array)
    summary.UpdatePipeline()
    if not summary.GetDataInformation().GetNumberOfCells():
        sys.exit("Nothing was written.")

    out.mkdir(parents=True, exist_ok=True)
    simple.SaveData(str(out / "rock_model.vti"), summary)
    simple.SaveData(str(out / "volumes.csv"), volumes, Precision=10)

    middle = presentation.center_of(samples)
    one, likely, doubt, chart = presentation.panels("3D 3D", "3D Bar")
    cut = presentation.section(summary, origin=middle)
    presentation.show(presentation.section(rocks, origin=middle), one, array, "One realization")
    presentation.show(holes, one, array)
    presentation.show(cut, likely, f"{array}_mode", "Most likely rock")
    presentation.show(cut, doubt, f"{array}_entropy", "Uncertainty (entropy)", limits=(0, 1))
    presentation.show(volumes, chart)
    presentation.look(one, (-0.45, 1, -0.3))
    for view, name in ((likely, "most_likely"), (doubt, "entropy")):
        presentation.look(view)
        simple.SaveScreenshot(str(out / f"{name}.png"), view)
    presentation.finish("rock_model", out)


main()
