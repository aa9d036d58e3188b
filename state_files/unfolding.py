"""The Example Deposit's folded lens: unfolded, estimated while flat, and refolded."""

from __future__ import annotations

from typing import Any

from gossan.filters import presentation, simple

SULPHIDE = 2
COPPER = (0.5, 3.5)
SIGHT = (-0.3, 1, -0.45)


def lens_of(source: Any, name: str, where: str, array: str) -> Any:
    """Return the samples or blocks of massive sulphide."""
    lens = simple.Threshold(registrationName=name, Input=source, Scalars=[where, array])
    lens.LowerThreshold = lens.UpperThreshold = SULPHIDE
    return lens


def main() -> None:
    """Build the pipeline and its views."""
    deposit = simple.GossanExampleDeposit(registrationName="Example Deposit", Holes=120)
    blocks = lens_of(simple.OutputPort(deposit, 1), "Lens Blocks", "CELLS", "true_rock")
    samples = lens_of(simple.OutputPort(deposit, 2), "Lens Samples", "POINTS", "rock")
    unfolded = simple.GossanUnfold(registrationName="Unfolded", Samples=samples, Body=blocks)
    flat = simple.GossanKriging(
        registrationName="Flat Copper",
        Samples=unfolded,
        Target=simple.OutputPort(unfolded, 1),
        Array="Cu",
        Variogram="0.1 nugget + 1.3 exponential(400, 400, 50)",
    )
    copper = simple.GossanRefold(registrationName="Copper", Input=flat, Target=blocks)

    views = presentation.panels("3D 3D", "3D 3D")
    presentation.show(blocks, views[0], "true_Cu", "True copper in the lens, %", limits=COPPER)
    presentation.show(copper, views[1], "Cu", "Estimate, refolded", limits=COPPER)
    presentation.show(flat, views[2], "Cu", "Estimate, unfolded", limits=COPPER, PointSize=6)
    presentation.show(copper, views[3], "distortion", "Distortion, m")
    for view in views:
        presentation.look(view, SIGHT, zoom=1.1)
    presentation.finish("unfolding")


main()
