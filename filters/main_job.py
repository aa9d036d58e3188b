"""From drillhole tables to rocks, grades and tonnes: the pipeline of the command and the script.

It is built through a `Host`, of ParaView's proxies or of the filter classes themselves.
"""

from __future__ import annotations

import argparse
import math
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, ROUND_UP, Context
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.algorithms.units import LENGTH_UNITS
from gossan.filters.core.attachments.density import measured_densities
from gossan.filters.core.bases.reader import TABLES
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.hole_logs import log_of
from gossan.filters.core.execution.filter import Filter
from gossan.filters.data.composite import Composite
from gossan.filters.data.distribution_plot import DistributionPlot
from gossan.filters.data.drillholes import Drillholes
from gossan.filters.data.example_deposit import ExampleDeposit
from gossan.filters.data.fit_block_model import FitBlockModel
from gossan.filters.data.points_reader import PointsReader
from gossan.filters.data.statistics import Statistics
from gossan.filters.domains.classifier_c import ClassifierC
from gossan.filters.estimation.swath_plot import SwathPlot
from gossan.filters.results.grade_tonnage import GradeTonnage
from gossan.filters.results.section import Section
from gossan.filters.results.summarize import Summarize
from gossan.filters.results.volume_report import VolumeReport
from gossan.filters.simulation.sgs import SGS
from gossan.formats.conventions import AUTOMATIC

_LEAST_CELLS, _MOST_CELLS = 500_000, 4_000_000  # modelled, and in the whole box


class Host(Protocol):
    """What makes and runs the filters."""

    def create(self, kind: type[Filter], label: str, /, **settings: Any) -> Any:
        """Return a new filter, given its settings by their names in Python."""

    def change(self, source: Any, **settings: Any) -> None:
        """Change a filter's settings."""

    def fetch(self, source: Any) -> Dataset:
        """Run a filter and return its first output. Raise `InputError` if it fails."""

    def open(self, file: Path) -> Any:
        """Return a surface from a file that is not a table."""


@dataclass
class Job:
    """The filters of the pipeline. Those for rocks, or for grades, are None without that column."""

    holes: Any
    samples: Any
    rocks: Any = None
    rock_summary: Any = None
    volumes: Any = None
    grade_summary: Any = None
    tonnes: Any = None
    grades: Any = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options for the tables, the block model and the realizations."""
    add = parser.add_argument
    add("out", type=Path, help="the folder for the results")
    add("--collar", type=Path, help="the collar table; without one, the Example Deposit's")
    add("--survey", type=Path, help="the survey table")
    add("--intervals", type=Path, nargs="+", default=[], help="one or more interval tables")
    add("--length-unit", choices=LENGTH_UNITS, help="that of tables that state none")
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
    parser.set_defaults(least_cells=_LEAST_CELLS, most_cells=math.inf)


def build(
    host: Host, options: argparse.Namespace, rock: str, grade: str = "", **tonnage: Any
) -> Job:
    """Return the pipeline for a column of rocks, of grades or of both.

    `tonnage` holds any settings of Grade Tonnage.
    """
    holes = _drillholes(host, options)
    logged = host.fetch(holes)
    for column in filter(None, (rock, grade)):
        replace(logged, label="The interval table").holding(column)
    samples = host.create(
        Composite,
        "Composites",
        input=holes,
        length=options.length,
        class_fractions=False,
        **({"contact_array": rock, "grade_array": grade} if grade else {}),
    )
    job, blocks = Job(holes, samples), _block_model(host, options, samples)
    drawn = {"samples": samples, "realizations": options.realizations, "seed": options.seed}
    if rock:
        job.rocks = host.create(ClassifierC, "Realizations", target=blocks, array=rock, **drawn)
        job.rock_summary = host.create(Summarize, "Summary", input=job.rocks, array=rock)
        job.volumes = host.create(VolumeReport, "Volumes", input=job.rocks, array=rock)
    if grade:
        in_rocks = {"array": grade, "domain_array": rock}
        job.grades = grades = host.create(
            SGS, "Grades", target=job.rocks or blocks, **in_rocks, **drawn
        )
        job.grade_summary = host.create(Summarize, "Grade Summary", input=grades, array=grade)
        if "density" not in tonnage:
            tonnage.update(_mean_densities(host.fetch(samples), rock))
        job.tonnes = host.create(GradeTonnage, "Tonnes", input=grades, **in_rocks, **tonnage)
    return job


def add_section(host: Host, job: Job, rock: str, grade: str) -> Any:
    """Return a Section through the middle of the holes, in the plane that they lean in."""
    middle = np.median(host.fetch(job.samples).points, axis=0)
    core = log_of(host.fetch(job.holes))[1]
    east, north, _ = np.abs(core.ends - core.starts).sum(axis=0)
    return host.create(
        Section,
        "Section",
        model=job.grade_summary or job.rock_summary,
        holes=job.holes,
        contacts=job.rock_summary if grade else None,
        array=f"{grade}_mean" if grade else f"{rock}_mode",
        rock_array=rock,
        grade_array=grade,
        origin=middle.round(-1).tolist(),
        normal=[1, 0, 0] if north > 1.5 * east else [0, 1, 0],
    )


def add_checks(host: Host, job: Job, rock: str, grade: str) -> list[Any]:
    """Return the tables that a report has before its tonnes: statistics and swaths of a grade."""
    if not grade:
        return []
    by_rock = {"input": job.samples, "array": grade, "domain_array": rock}
    compared = {"samples": job.samples, "model": job.grade_summary, "simulation": job.grades}
    return [
        host.create(Statistics, "Statistics", **by_rock),
        host.create(DistributionPlot, "Box Plot", kind="Box", **by_rock),
        host.create(SwathPlot, "Swaths", array=grade, model_arrays=[f"{grade}_mean"], **compared),
    ]


def _mean_densities(samples: Dataset, rock: str) -> dict[str, Any]:
    """Return Grade Tonnage's settings for the densities in the holes: overall, and by rock."""
    if not (found := measured_densities(samples)):
        return {}
    values, rows = found[1], []
    if rock:
        rocks = samples.categories(rock)
        for label, name in enumerate(rocks.names):
            if len(own := values[(rocks.labels == label) & ~np.isnan(values)]):
                rows += [name, f"{own.mean():.3f}"]
    return {"density": round(float(np.nanmean(values)), 3), "domain_densities": rows}


def _drillholes(host: Host, options: argparse.Namespace) -> Any:
    if bool(options.collar) != bool(options.intervals):
        raise InputError("Give both --collar and --intervals, or neither.")
    if not options.collar:
        return host.create(ExampleDeposit, "Example Deposit")
    return host.create(
        Drillholes,
        "Drillholes",
        collar_file=str(options.collar.absolute()),
        survey_file=str(options.survey.absolute()) if options.survey else "",
        interval_files=[str(file.absolute()) for file in options.intervals],
        length_unit=options.length_unit or AUTOMATIC,
    )


def _topography(host: Host, ground: str) -> Any:
    if ground in ("collars", "none"):
        return None
    if not (file := Path(ground).absolute()).is_file():
        raise InputError(f"There is no file {file} for --ground.")
    if file.suffix[1:].lower() in (*TABLES.split(), "xyz"):
        return host.create(PointsReader, "Ground", file_name=str(file))
    return host.open(file)


def _block_model(host: Host, options: argparse.Namespace, samples: Any) -> Any:
    """Return the blocks to model: of the user's size, or else enough of them inside the mask."""
    blocks = host.create(
        FitBlockModel,
        "Block Model",
        input=samples,
        topography=_topography(host, options.ground),
        cell_size=options.cell_size,
        below_collars=options.ground == "collars",
        reach=options.reach,
        mask_distance=options.mask_distance,
    )
    if not any(options.cell_size) and options.most_cells < math.inf:
        model = host.fetch(blocks)
        if model.grid and (excess := model.target().active_count / options.most_cells) > 1:
            size = Context(2, ROUND_UP).create_decimal(model.grid.cell_size[0] * np.cbrt(excess))
            host.change(blocks, cell_size=[float(size)] * 3)
    while not any(options.cell_size):
        model = host.fetch(blocks)
        cells = len(model.target().active)
        if cells >= options.least_cells or model.size >= _MOST_CELLS or not model.grid:
            break
        shrink = np.cbrt(max(cells / options.least_cells, model.size / _MOST_CELLS))
        size = Context(2, ROUND_DOWN).create_decimal(model.grid.cell_size[0] * shrink)
        host.change(blocks, cell_size=[float(size)] * 3)
    return blocks
