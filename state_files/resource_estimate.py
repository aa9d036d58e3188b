"""A resource estimate of the Example Deposit: rocks, grades, checks and tonnes."""

from __future__ import annotations

from typing import Any

from gossan.filters import presentation, simple

ORE_CODES = (2, 3)  # Massive Sulphide and Stockwork
DENSITIES = ["Massive Sulphide", "4.2", "Stockwork", "3.0"]
GREY = [0.65, 0.65, 0.65]
# Kriging and its cross-validation take the same settings, so the check is of the estimate itself.
ESTIMATOR = {"Array": "Cu", "DomainArray": "rock", "MaxNeighbors": 24, "MaxPerHole": 6}


def ore_of(source: Any, name: str, where: str, array: str) -> Any:
    """Return the samples or blocks of the two rocks that are ore."""
    ore = simple.Threshold(registrationName=name, Input=source, Scalars=[where, array])
    ore.LowerThreshold, ore.UpperThreshold = ORE_CODES
    return ore


def rock_model(composites: Any) -> Any:
    """Return blocks with a `rock_class` that keeps the kriged proportions, masked to the ore."""
    blocks = simple.GossanBlockModel(
        registrationName="Block Model", CellSize=[20, 20, 10], CellCounts=[40, 30, 40]
    )
    probabilities = simple.GossanIndicatorKriging(
        registrationName="Rock Probabilities",
        Samples=composites,
        Target=blocks,
        Array="rock",
        MaxPerHole=6,
    )
    rocks = simple.GossanClassify(registrationName="Rocks", Input=probabilities)
    return simple.Calculator(
        registrationName="Ore Mask",
        Input=rocks,
        AttributeType="Cell Data",
        ResultArrayName="mask",
        Function="(rock_class >= {}) * (rock_class <= {})".format(*ORE_CODES),
    )


def main() -> None:
    """Build the pipeline and its views."""
    deposit = simple.GossanExampleDeposit(registrationName="Example Deposit", Holes=80)
    composites = simple.GossanComposite(
        registrationName="Composites", Input=deposit, Length=8, ContactArray="rock"
    )
    rocks = rock_model(composites)

    # The weights and the fitted model travel with the samples to every filter below.
    ore = ore_of(composites, "Ore Composites", "POINTS", "rock")
    weighted = simple.GossanDecluster(registrationName="Declustered", Input=ore, Array="Cu")
    # The lens is folded, so no one direction is the most continuous.
    samples = simple.GossanVariogramModel(
        registrationName="Variogram", Input=weighted, Array="Cu", Anisotropy="Isotropic"
    )
    copper = simple.GossanKriging(
        registrationName="Copper",
        Samples=samples,
        Target=rocks,
        TargetDomainArray="rock_class",
        Support="Block",
        Diagnostics=1,
        **ESTIMATOR,
    )

    check = simple.GossanCrossValidation(
        registrationName="Cross Validation", Samples=samples, **ESTIMATOR
    )
    swaths = simple.GossanSwathPlot(
        registrationName="Swaths", Samples=samples, Model=copper, Array="Cu", Width=60
    )
    tonnage = simple.GossanGradeTonnage(
        registrationName="Grade Tonnage",
        Input=copper,
        Array="Cu",
        DomainArray="rock_class",
        DomainDensities=DENSITIES,
    )

    section, blocks, *charts = presentation.panels("3D 3D Line", "Line Line Line")
    presentation.show(presentation.section(rocks), section, "rock_class", "Rocks on a section")
    presentation.look(section)
    ore_blocks = ore_of(copper, "Ore Blocks", "CELLS", "rock_class")
    presentation.show(ore_blocks, blocks, "Cu", "Kriged copper, %", limits=(0, 3))
    presentation.show(deposit, blocks, LineWidth=1, AmbientColor=GREY, DiffuseColor=GREY)
    presentation.look(blocks, (-0.35, 1, -0.35))
    tables = simple.OutputPort(samples, 1), simple.OutputPort(check, 1), swaths, tonnage
    for table, view in zip(tables, charts):
        presentation.show(table, view)
    presentation.finish("resource_estimate")


main()
