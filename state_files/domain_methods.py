"""The three published ways to simulate contacts, side by side on the Example Deposit."""

from __future__ import annotations

from gossan.filters import presentation, simple

CELL_SIZE = [10, 30, 8]
REALIZATIONS = 10
RANGES = [3, 1.5, 1]  # the folds run north


def main() -> None:
    """Build the pipeline and its views."""
    deposit = simple.GossanExampleDeposit(
        registrationName="Example Deposit", SampleLength=8, CellSize=CELL_SIZE
    )
    truth, samples = simple.OutputPort(deposit, 1), simple.OutputPort(deposit, 2)
    blocks = simple.GossanBlockModel(
        registrationName="Block Model", CellSize=CELL_SIZE, CellCounts=[80, 20, 50]
    )
    from_holes = {"Samples": samples, "Target": blocks, "Array": "rock", "Ranges": RANGES}

    # Boundary simulation moves each contact within a band about the kriged distances.
    boundaries = simple.GossanClassifierC(
        registrationName="Fixed C", Method="Fixed C", C=40, Realizations=REALIZATIONS, **from_holes
    )
    # ContactSim starts from one interpretation, for which the implicit model stands in.
    interpretation = simple.GossanImplicitModel(registrationName="Interpretation", **from_holes)
    contacts = simple.GossanContactSim(
        registrationName="ContactSim",
        Input=interpretation,
        Samples=samples,
        Array="rock",
        Distance=30,
        Realizations=REALIZATIONS,
    )
    # Distance simulation draws the distances themselves.
    distances = simple.GossanDistanceSimulation(
        registrationName="Distance Simulation", Realizations=REALIZATIONS, **from_holes
    )

    names = ["Fixed C", "ContactSim", "Distance Simulation"]
    comparison = simple.GossanCompareModels(
        registrationName="Comparison",
        Input=boundaries,
        SecondInput=contacts,
        ThirdInput=distances,
        Reference=truth,
        Array="rock",
        ModelNames=names,
    )

    *sections, volumes, spread = presentation.panels("3D 3D 3D", "3D Bar Bar")
    models = zip((boundaries, contacts, distances, truth), (*names, "The truth"), sections)
    for model, title, view in models:
        array = "true_rock" if model is truth else "rock"
        presentation.show(presentation.section(model), view, array, title)
        presentation.look(view)
    presentation.show(simple.OutputPort(comparison, 1), volumes)
    presentation.show(simple.OutputPort(comparison, 2), spread)
    presentation.finish("domain_methods")


main()
