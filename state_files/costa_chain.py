"""From an envelope to tonnes at P10, P50 and P90, with uncertain rocks and grades (Costa 2017)."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from gossan.filters import presentation, simple
from gossan.filters.core.datasets.dataset import Dataset

ROCK_REALIZATIONS, GRADES_PER_ROCK_MODEL = 20, 3
DENSITIES = {"Cover": 2, "Shale": 2.65, "Massive Sulphide": 4.25, "Stockwork": 3, "Volcanics": 2.7}
SECTIONS, MARGIN = (150, 250, 350, 450), 20


def draw_outlines(deposit: Any) -> list[Any]:
    """Enclose the sulphide and stockwork near each section, as a geologist would by hand."""
    logged = Dataset.of(simple.servermanager.Fetch(deposit, idx=2))
    rocks = logged.categories("rock").spelled()
    ore = logged.points[np.isin(rocks, ["Massive Sulphide", "Stockwork"])]
    margin = MARGIN * np.array([(-1, 0), (0, -1), (1, 0), (0, 1)])
    outlines = []
    for northing in SECTIONS:
        near = (ore[np.abs(ore[:, 1] - northing) < 80, None, ::2] + margin).reshape(-1, 2)
        corners = np.insert(near[ConvexHull(near).vertices], 1, northing, axis=1).round()
        outlines.append(
            simple.PolyLineSource(
                Points=corners.ravel().tolist(), Closed=1, registrationName=f"Section {northing}"
            )
        )
    return outlines


def main() -> None:
    """Build the pipeline and its views."""
    deposit = simple.GossanExampleDeposit(CellSize=[40, 40, 40], registrationName="Deposit")
    samples = simple.OutputPort(deposit, 2)

    # The envelope limits every later step.
    outlines = simple.AppendGeometry(Input=draw_outlines(deposit), registrationName="Outlines")
    envelope = simple.GossanLoft(Input=outlines, Extension=40, registrationName="Envelope")
    grid = simple.GossanFitBlockModel(Input=envelope, CellSize=[10, 20, 5])
    blocks = simple.GossanFlagInside(Input=grid, Surface=envelope, registrationName="Blocks")

    # Rocks first. Each grade realization is then drawn inside one of them, rock by rock.
    rocks = simple.GossanSIS(
        Samples=samples,
        Target=blocks,
        Array="rock",
        Realizations=ROCK_REALIZATIONS,
        registrationName="Rocks",
    )
    grades = simple.GossanDSS(
        Samples=samples,
        Target=rocks,
        Array="Cu",
        DomainArray="rock",
        Boundaries="Soft",
        Realizations=ROCK_REALIZATIONS,
        RealizationsPerDomain=GRADES_PER_ROCK_MODEL,
        registrationName="Copper",
    )

    rock_summary = simple.GossanSummarize(Input=rocks, Array="rock", registrationName="Entropy")
    grade_summary = simple.GossanSummarize(Input=grades, Array="Cu", registrationName="CV")
    tonnage = simple.GossanGradeTonnage(
        Input=grades,
        Array="Cu",
        DomainArray="rock",
        DomainDensities=[str(cell) for row in DENSITIES.items() for cell in row],
        registrationName="Tonnage",
    )

    *maps, chart = presentation.panels("3D 3D 3D", "3D 3D Line")
    shown = (
        (rocks, "rock", "Rocks, one realization", None),
        (grades, "Cu", "Cu %, one realization", (0, 4)),
        (grade_summary, "Cu_mean", "Mean Cu %", (0, 4)),
        (rock_summary, "rock_entropy", "Entropy of the rock", (0, 1)),
        (grade_summary, "Cu_cv", "CV of Cu", (0, 3)),
    )
    for view, (source, array, title, limits) in zip(maps, shown):
        inside = simple.Threshold(
            Input=presentation.section(source, origin=(400, 301, 200)),
            Scalars=["CELLS", "mask"],
            LowerThreshold=1,
            UpperThreshold=1,
        )
        presentation.show(inside, view, array=array, title=title, limits=limits)
        presentation.look(view)
    presentation.show(tonnage, chart)
    presentation.finish("costa_chain")


if __name__ == "__main__":
    main()
