"""`gossan model`: from drillhole tables to a model, tables, sections and a report."""

from __future__ import annotations

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyvista
from matplotlib.figure import Figure

from gossan.algorithms.errors import InputError
from gossan.algorithms.version import VERSION
from gossan.filters import main_job
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.execution.filter import Filter
from gossan.filters.data.table_writers import TableWriter
from gossan.filters.python.plots import plot_section
from gossan.filters.results.grade_tonnage import GradeTonnage
from gossan.filters.results.reconcile import Reconcile
from gossan.filters.results.report import Report
from gossan.formats.atomic import replacing_together

_FEWEST_FOR_A_BAND = 9  # realizations
_LOGGED_STEP = 25  # per cent, where the output is not a terminal


class _InPython:
    """Runs the main job on the filter classes."""

    def create(self, kind: type[Filter], label: str, /, **settings: Any) -> Filter:
        return kind(**settings)

    def change(self, source: Filter, **settings: Any) -> None:
        for name, value in settings.items():
            setattr(source, name, value)

    def fetch(self, source: Filter) -> Dataset:
        return Dataset.of(source.output())

    def open(self, file: Path) -> Any:
        try:
            return pyvista.read(file)
        except (OSError, ValueError) as error:
            raise InputError(f"The ground cannot be read from {file}: {error}") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="gossan", description="Mining geostatistics.")
    parser.add_argument("--version", action="version", version=VERSION)
    summary = "From drillhole tables to rocks, grades and tonnes, with their uncertainty."
    commands = parser.add_subparsers(dest="command", required=True)
    model = commands.add_parser("model", help=summary, description=summary)
    main_job.add_arguments(model)
    add = model.add_argument
    add("--rock", default="", metavar="COLUMN", help="the column of rock types")
    add("--grade", default="", metavar="COLUMN", help="the column of grades")
    units = GradeTonnage.grade_unit.choices
    add("--grade-unit", choices=units, metavar="UNIT", help=", ".join(units).replace("%", "%%"))
    add("--cutoffs", type=float, nargs="+", help="in the unit of the grade")
    usual = GradeTonnage.density.default
    add("--density", type=float, help=f"in t/m³; else each rock's mean in the holes, or {usual}")
    add(
        "--reconcile",
        action="store_true",
        help="also report how often the bands hold at withheld holes, in seven trials",
    )
    return parser


def _computed(source: Filter, doing: str) -> Any:
    """Run a filter with a line of progress, and return its first output."""
    on_terminal, shown = sys.stderr.isatty(), -1

    def show(*_: Any) -> None:
        nonlocal shown
        percent = int(100 * source.GetProgress())
        if (reached := percent if on_terminal else percent - percent % _LOGGED_STEP) > shown:
            shown, end = reached, "\r" if on_terminal and reached < 100 else "\n"
            print(f"{doing}: {reached}%", end=end, file=sys.stderr, flush=True)

    observer = source.AddObserver("ProgressEvent", show)
    try:
        return source.output()
    finally:
        source.RemoveObserver(observer)


def _save_model(job: main_job.Job, options: argparse.Namespace, folder: Path) -> None:
    """Save the summaries as one model, and sections through the middle of the holes."""
    steps = ((job.rock_summary, "Simulating rocks"), (job.grade_summary, "Simulating grades"))
    *others, model = (Dataset.of(_computed(each, doing)) for each, doing in steps if each)
    for rocks in others:
        added = (name for name in rocks.names if name not in model.names)
        model = model.with_arrays({name: rocks.column(name) for name in added})
    pyvista.wrap(model.vtk).save(folder / "model.vti")

    samples = Dataset.of(job.samples.output())
    shown = {
        "mode": options.rock,
        "entropy": options.rock,
        "mean": options.grade,
        "std": options.grade,
    }
    arrays = [f"{column}_{summary}" for summary, column in shown.items() if column]
    for looking, at in zip(("west", "north", "down"), np.median(samples.points, axis=0)):
        figure = Figure((13, 2.6 * len(arrays)), layout="constrained")
        for array, axes in zip(arrays, figure.subplots(len(arrays) // 2, 2, squeeze=False).flat):
            plot_section(model, array, looking, at, samples, axes)
        figure.savefig(folder / f"section_{looking}.png", dpi=110)


def _save_tables(
    job: main_job.Job, check: Filter | None, options: argparse.Namespace, folder: Path
) -> None:
    """Save each table as CSV, and all of them in the report."""
    tables = {}
    if job.volumes:
        _computed(job.volumes, "Measuring volumes")
        tables["volumes"] = job.volumes, "Volumes"
    if job.tonnes:
        _computed(job.tonnes, "Counting tonnes")
        tables.update(tonnes=(job.tonnes, "Curves"), tonnes_by_rock=(job.tonnes, "By Domain"))
    if check:
        tables.update(bands_held=(check, "Held"), band_scores=(check, "Scores"))
    if options.collar:
        tables["problems"] = job.holes, "Problems"
    for name, table in tables.items():
        TableWriter(input=[table], file_name=folder / f"{name}.csv").output()
    heading = f"Model of {' and '.join(filter(None, (options.rock, options.grade)))}"
    chapter = _InPython(), job, options.rock, options.grade
    checks = [*main_job.add_checks(*chapter), (main_job.add_section(*chapter), "Sheets")]
    Report(
        input=[*checks, *tables.values()], file_name=folder / "report.html", heading=heading
    ).output()


def _model(options: argparse.Namespace) -> None:
    if not (options.rock or options.grade):
        if options.collar:
            raise InputError("Name the column to model: --rock, --grade or both.")
        options.rock, options.grade = "rock", "Cu"
    if options.reconcile and not options.grade:
        raise InputError("--reconcile needs a --grade.")
    given = {name: getattr(options, name) for name in ("grade_unit", "cutoffs", "density")}
    tonnage = {name: value for name, value in given.items() if value is not None}
    print("Reading the holes and fitting the block model", file=sys.stderr, flush=True)
    job = main_job.build(_InPython(), options, options.rock, options.grade, **tonnage)
    check = None
    if options.reconcile:  # first, as it may find the holes too few
        check = Reconcile(
            samples=job.samples,
            array=options.grade,
            rock_array=options.rock,
            realizations=max(options.realizations, _FEWEST_FOR_A_BAND),
            seed=options.seed,
        )
        _computed(check, "Reconciling")
    with replacing_together(options.out, "model.vti", "report.html") as drafts:
        _save_model(job, options, drafts)
        _save_tables(job, check, options, drafts)
    print(f"The results are in {options.out}; start with report.html.")


def run() -> None:
    """Do what the command line asks. Bad input ends in one line and a failing status."""
    options = _parser().parse_args()
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    try:
        _model(options)
    except InputError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. Earlier results are unchanged.")
