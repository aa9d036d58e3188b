r"""From drillhole tables to a rock model with its uncertainty.

    pvbatch rock_model.py OUT --collar collar.csv --survey survey.csv \
        --intervals lith.csv --array rock

Without tables it models the Example Deposit. OUT receives the model (rock_model.vti), the volumes
(volumes.csv), pictures (.png) and the ParaView state that reproduces them (rock_model.pvsm).
The model stops at the ground, which is drawn through the collars unless --ground says otherwise.
"""

from __future__ import annotations

import argparse
import sys
from decimal import ROUND_DOWN, Context
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import RBFInterpolator

from gossan.filters import presentation, simple
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.reader import TABLES
from gossan.formats.export import write_csv
from gossan.formats.points import points_of
from gossan.formats.table import read_table

LEAST_CELLS, MOST_CELLS = 500_000, 4_000_000  # modelled, and in the whole box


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
    )


def ground_surface(samples: Any, arguments: argparse.Namespace) -> Any:
    """Return the topography, or None if there is none to keep under."""
    if arguments.ground not in ("collars", "none"):
        file = Path(arguments.ground).absolute()
        is_table = file.suffix[1:].lower() in (*TABLES.split(), "xyz")
        return triangulated(file) if is_table else simple.OpenDataFile(str(file))
    if arguments.ground == "none" or not arguments.collar:
        return None
    collars = points_of(read_table(arguments.collar)).coordinates
    points = Dataset.of(simple.servermanager.Fetch(samples)).points
    height = RBFInterpolator(collars[:, :2], collars[:, 2], 100, smoothing=1, kernel="linear")
    low, high = points.min(axis=0), points.max(axis=0)
    size = np.max(high - low)
    if np.mean(points[:, 2] > height(points[:, :2]) + 0.02 * size) > 0.01:
        print("The holes rise above their collars, so the model is not cut at the ground.")
        return None
    print("The ground is drawn through the collars; --ground gives another, or none.")
    east, north = np.linspace(low[:2] - 0.1 * size, high[:2] + 0.1 * size, 80).T
    plan = np.reshape(np.meshgrid(east, north), (2, -1)).T
    file = (arguments.out / "ground.csv").absolute()
    write_csv(file, {"x": plan[:, 0], "y": plan[:, 1], "z": height(plan)})
    return triangulated(file)


def triangulated(file: Path) -> Any:
    """Return the surface through a table of points."""
    nodes = simple.GossanPointsReader(registrationName="Ground Points", FileName=str(file))
    return simple.Delaunay2D(registrationName="Ground", Input=nodes)


def block_model(samples: Any, arguments: argparse.Namespace) -> Any:
    """Return the blocks to model: of the user's size, or else at least `LEAST_CELLS` of them."""
    blocks = box = simple.GossanFitBlockModel(
        registrationName="Block Model",
        Input=samples,
        CellSize=arguments.cell_size,
        MaskDistance=arguments.mask_distance,
    )
    if ground := ground_surface(samples, arguments):
        blocks = simple.GossanFlagBelow(registrationName="Below Ground", Input=box, Surface=ground)
    while not any(arguments.cell_size):
        model = Dataset.of(simple.servermanager.Fetch(computed(blocks)))
        cells = len(model.target().active)
        if cells >= LEAST_CELLS or model.size >= MOST_CELLS or not model.grid:
            break
        shrink = np.cbrt(max(cells / LEAST_CELLS, model.size / MOST_CELLS))
        size = Context(2, ROUND_DOWN).create_decimal(model.grid.cell_size[0] * shrink)
        box.CellSize = [float(size)] * 3
    return blocks


def computed(source: Any) -> Any:
    """Run a filter, and stop if it fails; it has shown its own message."""
    source.UpdatePipeline()
    if not source.GetDataInformation().GetNumberOfCells():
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


def main() -> None:
    """Build the pipeline, and save what it gives."""
    arguments = parse_arguments()
    array, out = arguments.array, arguments.out
    holes = drillholes(arguments)
    samples = simple.GossanComposite(
        registrationName="Composites", Input=holes, Length=arguments.length, ClassFractions=0
    )
    computed(samples)
    out.mkdir(parents=True, exist_ok=True)
    blocks = block_model(samples, arguments)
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
    writer = simple.GossanTableWriter(Input=volumes, FileName=str(out / "volumes.csv"))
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


main()
