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
from decimal import ROUND_DOWN, Context
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.filters import presentation, simple
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.reader import TABLES
from gossan.formats.atomic import replacing_together

LEAST_CELLS, MOST_CELLS = 500_000, 4_000_000  # modelled, and in the whole box
RESULTS = (
    *("rock_model.vti", "volumes.csv", "rock_model.pvsm"),
    *("rock_model.png", "most_likely.png", "entropy.png"),
)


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
    add("--length-unit", choices=("Metres", "Feet"), help="that of tables that state none")
    add("--length", type=float, default=5.0, help="the length of a composite")
    add("--cell-size", type=float, nargs=3, default=[0, 0, 0], help="x, y, z; 0 chooses one")
    add("--reach", type=float, default=1.0, help="drill spacings to model beyond the holes; 0: all")
    add("--mask-distance", type=float, default=0.0, help="a distance in place of the reach")
    add(
        "--ground",
        default="collars",
        help="the topography: a file of a surface or of points, collars or none",
    )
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
        LengthUnit=arguments.length_unit or "Automatic",
    )


def topography(ground: str) -> Any:
    """Return the surface or the points in the user's file, if there is one."""
    if ground in ("collars", "none"):
        return None
    file = Path(ground).absolute()
    if file.suffix[1:].lower() in (*TABLES.split(), "xyz"):
        return simple.GossanPointsReader(registrationName="Ground", FileName=str(file))
    if not (file.is_file() and (surface := simple.OpenDataFile(str(file)))):
        sys.exit(f"The ground cannot be read from {file}.")
    return surface


def block_model(samples: Any, arguments: argparse.Namespace) -> Any:
    """Return the blocks to model: of the user's size, or else at least `LEAST_CELLS` of them."""
    blocks = simple.GossanFitBlockModel(
        registrationName="Block Model",
        Input=samples,
        Topography=topography(arguments.ground),
        CellSize=arguments.cell_size,
        BelowCollars=arguments.ground == "collars",
        Reach=arguments.reach,
        MaskDistance=arguments.mask_distance,
    )
    while not any(arguments.cell_size):
        model = Dataset.of(simple.servermanager.Fetch(computed(blocks)))
        cells = len(model.target().active)
        if cells >= LEAST_CELLS or model.size >= MOST_CELLS or not model.grid:
            break
        shrink = np.cbrt(max(cells / LEAST_CELLS, model.size / MOST_CELLS))
        size = Context(2, ROUND_DOWN).create_decimal(model.grid.cell_size[0] * shrink)
        blocks.CellSize = [float(size)] * 3
    return blocks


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
    holes = drillholes(arguments)
    samples = simple.GossanComposite(
        registrationName="Composites", Input=holes, Length=arguments.length, ClassFractions=0
    )
    blocks = block_model(computed(samples), arguments)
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
    simple.SaveData(str(out / "rock_model.vti"), computed(summary))
    writer = simple.GossanTableWriter(Input=computed(volumes), FileName=str(out / "volumes.csv"))
    writer.UpdatePipeline()
    simple.Delete(writer)

    middle = presentation.center_of(samples)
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
    presentation.show(holes, one, array)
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
