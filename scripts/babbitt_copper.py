"""Babbitt's copper inside its wireframe, from the raw tables to a grade-tonnage chart.

    pvbatch babbitt_copper.py DATA OUT [--skip-unassayed]

DATA holds collar_BABBITT.csv, survey_BABBITT.csv, assay_BABBITT.csv and Mpz.stl, as published by
the Natural Resources Research Institute, University of Minnesota, in PyGSLIB's first tutorial.
OUT receives the model (babbitt_copper.vti), the tables (.csv), a picture and the ParaView state.

Every length in these files, and so here, is in feet. Tonnes are metric. This shows the method,
and is no statement of resources: the density is assumed, and nothing is classified.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from gossan.filters import presentation, simple
from gossan.formats.atomic import replacing_together

COMPOSITE_LENGTH = 20.0  # two of the usual assay intervals
BLOCK_SIZE = (200.0, 200.0, 40.0)  # half the usual distance between holes, and a bench
TOP_CUT = 3.0  # percent: about one assayed composite in a thousand is richer
GRADE = "CU_cut"
DENSITY = 2.9  # t/m³, assumed: the tables have none, and the host is troctolite
SEARCH = {"MaxNeighbors": 24, "MaxPerHole": 6}  # so that a block draws on four holes or more


def composites_inside(data: Path, wireframe: Any, skip_unassayed: bool) -> Any:
    """Return declustered, capped composites of copper, from within the wireframe only."""
    holes = simple.GossanDrillholes(
        registrationName="Drillholes",
        CollarFile=str(data / "collar_BABBITT.csv"),
        SurveyFile=str(data / "survey_BABBITT.csv"),
        IntervalFiles=[str(data / "assay_BABBITT.csv")],
    )
    if not skip_unassayed:
        # A third of the core in the wireframe has no assay. Such core was most likely passed over
        # as barren, and to skip it would spread the assayed grades through it.
        holes = simple.Calculator(
            registrationName="Unassayed As Zero",
            Input=holes,
            AttributeType="Cell Data",
            ResultArrayName="CU",
            Function="CU",
            ReplaceInvalidResults=1,
            ReplacementValue=0,
        )
    composites = simple.GossanComposite(
        registrationName="Composites",
        Input=holes,
        Length=COMPOSITE_LENGTH,
        GradeArray="CU",
        MinLength=COMPOSITE_LENGTH / 4,
    )
    flagged = simple.GossanFlagInside(
        registrationName="Flagged Composites", Input=composites, Surface=wireframe
    )
    inside = simple.Threshold(registrationName="Composites Inside", Input=flagged)
    inside.Scalars, inside.LowerThreshold, inside.UpperThreshold = ["POINTS", "mask"], 1, 1
    weighted = simple.GossanDecluster(registrationName="Declustered", Input=inside, Array="CU")
    return simple.GossanTopCut(
        registrationName="Top Cut", Input=weighted, Array="CU", Method="Value", Value=TOP_CUT
    )


def blocks_inside(wireframe: Any) -> Any:
    """Return the blocks that the wireframe touches, each with its `fraction` inside."""
    blocks = simple.GossanFitBlockModel(
        registrationName="Block Model", Input=wireframe, CellSize=BLOCK_SIZE
    )
    return simple.GossanFlagInside(
        registrationName="Flagged Blocks", Input=blocks, Surface=wireframe, MinFraction=0
    )


def main() -> None:
    """Build the pipeline, and save what it gives."""
    parser = argparse.ArgumentParser(description="Estimate Babbitt's copper.")
    parser.add_argument("data", type=Path, help="the folder of the tables and the wireframe")
    parser.add_argument("out", type=Path, help="the folder for the results")
    parser.add_argument(
        "--skip-unassayed", action="store_true", help="take core without an assay as unknown, not 0"
    )
    arguments = parser.parse_args()
    data, out = arguments.data.absolute(), arguments.out
    if not (data / "Mpz.stl").is_file():
        parser.error(f"there is no Mpz.stl in {data}")

    wireframe = simple.STLReader(registrationName="Wireframe", FileNames=[str(data / "Mpz.stl")])
    composites = composites_inside(data, wireframe, arguments.skip_unassayed)
    samples = simple.GossanVariogramModel(
        registrationName="Variogram", Input=composites, Array=GRADE, MinPairs=200
    )
    model = simple.GossanKriging(
        registrationName="Kriging",
        Samples=samples,
        Target=blocks_inside(wireframe),
        Array=GRADE,
        Support="Block",
        Diagnostics=1,
        **SEARCH,
    )
    check = simple.GossanCrossValidation(
        registrationName="Cross Validation", Samples=samples, Array=GRADE, **SEARCH
    )
    swaths = simple.GossanSwathPlot(
        registrationName="Swaths", Samples=samples, Model=model, Array=GRADE
    )
    tonnage = simple.GossanGradeTonnage(
        registrationName="Grade Tonnage",
        Input=model,
        Array=GRADE,
        LengthUnit="Feet",
        Density=DENSITY,
        FractionArray="fraction",
        Cutoffs=[step / 20 for step in range(21)],
    )
    tonnage.UpdatePipeline()
    if not tonnage.GetDataInformation().GetNumberOfRows():
        sys.exit("Nothing was written.")

    ore = simple.Threshold(registrationName="Blocks Inside", Input=model)
    ore.Scalars, ore.LowerThreshold, ore.UpperThreshold = ["CELLS", "fraction"], 0.5, 1
    scene, *charts = presentation.panels("3D Line", "Line Line")
    presentation.show(ore, scene, GRADE, "Copper in the wireframe, %", limits=(0, 0.6))
    presentation.look(scene, (-0.3, 1, -0.9))
    for source, view in zip((simple.OutputPort(samples, 1), swaths, tonnage), charts):
        presentation.show(source, view)

    tables = {"grade_tonnage": tonnage, "swaths": swaths, "scores": simple.OutputPort(check, 2)}
    names = [f"babbitt_copper.{ending}" for ending in ("vti", "png", "pvsm")]
    with replacing_together(out, *names, *(f"{name}.csv" for name in tables)) as drafts:
        simple.SaveData(str(drafts / "babbitt_copper.vti"), model)
        for name, table in tables.items():
            simple.SaveData(str(drafts / f"{name}.csv"), table, Precision=10)
        presentation.finish("babbitt_copper", drafts)


main()
