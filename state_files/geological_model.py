"""The faulted Example Deposit: its sequence inferred from the holes, in solids and in section."""

from __future__ import annotations

from typing import Any

from gossan.filters import presentation, simple

VEIN = 5
SIGHT = (-0.45, 1, -0.35)


def section_of(source: Any, name: str) -> Any:
    """Return the east-west section through the middle."""
    section = simple.Slice(registrationName=name, Input=source)
    section.SliceType.Origin, section.SliceType.Normal = [400, 302, 200], [0, 1, 0]
    return section


def main() -> None:
    """Build the pipeline and its views."""
    deposit = simple.GossanExampleDeposit(
        registrationName="Example Deposit",
        Kind="Faulted Vein",
        Holes=35,
        SampleLength=12,
        CellSize=[4, 40, 4],
    )
    model = simple.GossanGeologicalModel(
        registrationName="Geological Model",
        Samples=deposit,
        Target=simple.OutputPort(deposit, 1),
        Faults=simple.OutputPort(deposit, 3),
        Array="rock",
        SolidCells=60_000,
    )
    solids = simple.OutputPort(model, 1)
    vein = simple.Threshold(registrationName="Vein", Input=solids, Scalars=["CELLS", "rock"])
    vein.LowerThreshold = vein.UpperThreshold = VEIN
    section = section_of(model, "Section")

    views = presentation.panels("3D 3D", "3D 3D")
    presentation.show(solids, views[0], "rock", "Solids of the best model")
    presentation.show(vein, views[1], "rock", "The vein and the holes")
    presentation.show(deposit, views[1], "rock")
    presentation.show(section, views[2], "true_rock", "The truth")
    presentation.show(section, views[3], "rock", "A realization")
    for view, sight in zip(views, (SIGHT, (0.45, 1, -0.5), (0, 1, 0), (0, 1, 0))):
        presentation.look(view, sight, zoom=0.95)
    presentation.finish("geological_model")


main()
