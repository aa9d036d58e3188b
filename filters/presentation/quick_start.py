"""Building and laying out the pipeline that Quick Start has planned."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMPropertyLink
from vtkmodules.vtkCommonCore import vtkCommand

from gossan.algorithms.errors import InputError
from gossan.filters import main_job, simple
from gossan.filters.core.attachments.note_names import PLAN_NOTE
from gossan.filters.core.execution.messages import show_error
from gossan.filters.data.hole_traces import HoleTraces
from gossan.filters.presentation.buttons import after_apply
from gossan.filters.presentation.host import InParaView
from gossan.filters.presentation.pickers import locate_arrays
from gossan.filters.presentation.proxies import elements, gossan_sources, note_of
from gossan.filters.presentation.views import look, panels, show, show_section
from gossan.filters.results.report import Report
from gossan.formats.main_columns import COLLARS, GROUND, INTERVALS, SURVEY

_BUILT = "gossan_built"  # on the source: the settings that it last built from
_REALIZATIONS, _LEAST_CELLS, _MOST_CELLS = 20, 100_000, 150_000
_SHEETS = 5  # Section's port


def build_when_applied(source: Any, restored: bool) -> None:
    """Build a pipeline whenever the source runs with new settings. A state has its own."""
    if restored:
        setattr(source, _BUILT, _settings(source))
    source.AddObserver(vtkCommand.UpdateDataEvent, _on_update)


def _settings(source: Any) -> list[Any]:
    return [elements(source, name) for name in ("Tables", "Rock", "Grade", "GradeUnit", "Report")]


def _on_update(source: Any, _: str) -> None:
    is_built = getattr(source, _BUILT, None) == _settings(source)
    if not is_built and (plan := note_of(source, 0, PLAN_NOTE)):
        setattr(source, _BUILT, _settings(source))
        after_apply(source.GetSessionProxyManager(), partial(_build_or_say, plan))


def _build_or_say(plan: dict[str, Any]) -> None:
    try:
        _build(**plan)
    except InputError:
        show_error("Gossan Quick Start", "It stopped at the filter that gave the error above.")


def _build(
    files: dict[str, list[str]],
    rock: str,
    grade: str,
    length: float,
    report: str,
    tonnage: dict[str, Any],
) -> None:
    main_job.add_arguments(parser := argparse.ArgumentParser())
    options = parser.parse_args(["."])
    vars(options).update(
        collar=Path(files[COLLARS][0]),
        survey=next(map(Path, files[SURVEY]), None),
        intervals=[*map(Path, files[INTERVALS])],
        ground=next(iter(files[GROUND]), options.ground),
        length=length,
        realizations=_REALIZATIONS,
        least_cells=_LEAST_CELLS,
        most_cells=_MOST_CELLS,
    )
    job = main_job.build(host := InParaView(), options, rock, grade, **tonnage)
    host.fetch(job.grade_summary or job.rock_summary)
    section = main_job.add_section(host, job, rock, grade)
    checks = main_job.add_checks(host, job, rock, grade)
    traces = host.create(
        HoleTraces, "Hole Traces", input=job.holes, rock_array=rock, grade_array=grade
    )
    space = _lay_out(job, traces, section, rock, grade)
    if report:
        parts = [simple.OutputPort(job.holes, 1), *checks, simple.OutputPort(section, _SHEETS)]
        parts += [job.volumes] if rock else []
        parts += [job.tonnes, simple.OutputPort(job.tonnes, 1)] if grade else []
        heading = f"Model of {' and '.join(filter(None, (rock, grade)))}"
        host.create(
            Report, "Report", input=parts, file_name=report, heading=heading
        ).UpdatePipeline()
    for source in gossan_sources(section.GetSessionProxyManager()):
        locate_arrays(source)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.SetActiveView(space)
    simple.SetActiveSource(section)
    simple.RenderAllViews()


def _lay_out(job: main_job.Job, traces: Any, section: Any, rock: str, grade: str) -> Any:
    """Show the section, the model and the holes, and the tonnes; return the model's view."""
    model, array = (
        (job.rock_summary, f"{rock}_mode") if rock else (job.grade_summary, f"{grade}_mean")
    )
    behind = _behind(model, section)
    for source in (behind, job.tonnes or job.volumes):  # before there are views to draw half done
        source.UpdatePipeline()
    sheet, space, chart, table = panels("3D 3D", "Line Table" if grade else "Bar Table")
    for cell, share in enumerate((0.68, 0.58)):
        simple.GetLayout(space).SetSplitFraction(cell, share)
    show(behind, space, array, legend=False)  # the section has it
    show(traces, space, rock, legend=False, LineWidth=3)
    show(simple.OutputPort(traces, 1), space, grade, legend=False)
    show(simple.OutputPort(traces, 2), space, LineWidth=1)
    show_section(section, sheet)
    east, north, _ = section.Normal
    look(space, (east - 0.4 * north, north + 0.4 * east, -0.4))
    for view in (chart, table):
        show(job.tonnes or job.volumes, view)
    return space


def _behind(model: Any, section: Any) -> Any:
    """Return the blocks behind a section, which follow it as it moves."""
    part = simple.Clip(registrationName="Behind Section", Input=model, Invert=0, Crinkleclip=1)
    for name in ("Origin", "Normal"):
        setattr(part.ClipType, name, list(getattr(section, name)))
        link = vtkSMPropertyLink()
        link.AddLinkedProperty(section.SMProxy, name, link.INPUT)
        link.AddLinkedProperty(part.ClipType.SMProxy, name, link.OUTPUT)
        section.GetSessionProxyManager().RegisterLink(f"{name} {section.GetGlobalID()}", link)
    return part
