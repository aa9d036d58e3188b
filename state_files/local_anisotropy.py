"""Krige copper along a fold, with an anisotropy field found from the logged rock types."""

from __future__ import annotations

from gossan.filters import presentation, simple


def main() -> None:
    """Build the pipeline and its views."""
    deposit = simple.GossanExampleDeposit(registrationName="Deposit", CellSize=[8, 40, 5])
    truth, samples = simple.OutputPort(deposit, 1), simple.OutputPort(deposit, 2)
    blocks = simple.GossanBlockModel(
        registrationName="Blocks", CellSize=[8, 40, 5], CellCounts=[100, 15, 80]
    )

    # The contacts between the logged rocks give the field. Nothing of the truth is used.
    at_samples = simple.GossanGradientAnisotropy(
        registrationName="Field at samples", Input=samples, Array="rock"
    )
    on_blocks = simple.GossanInterpolateAnisotropy(
        registrationName="Field on blocks", Field=at_samples, Target=blocks, Weights="Gaussian"
    )

    # The two estimates differ only in their target: Kriging follows a field that it finds there.
    plain = simple.GossanKriging(
        registrationName="Global anisotropy", Samples=samples, Target=blocks, Array="Cu"
    )
    local = simple.GossanKriging(
        registrationName="Local anisotropy", Samples=samples, Target=on_blocks, Array="Cu"
    )

    # Tensor Glyph draws an ellipsoid at every point, so it gets a few in front of the section.
    coarse = simple.GossanBlockModel(
        registrationName="Glyph cells",
        Origin=[0, 260, 0],
        CellSize=[40] * 3,
        CellCounts=[20, 1, 10],
    )
    on_coarse = simple.GossanInterpolateAnisotropy(
        registrationName="Field for glyphs", Field=on_blocks, Target=coarse, Weights="Nearest"
    )
    ellipsoids = simple.TensorGlyph(
        registrationName="Ellipsoids",
        Input=simple.CellCenters(registrationName="Glyph points", Input=on_coarse),
        Tensors=["POINTS", "anisotropy_tensor"],
        ScaleFactor=38,
    )
    ellipsoids.GlyphType.ThetaResolution = ellipsoids.GlyphType.PhiResolution = 16

    views = presentation.panels("3D 3D", "3D 3D")
    panels = (
        (truth, "true_rock", "Field from the logs, over the true rocks", None),
        (truth, "true_Cu", "True copper", (0, 3)),
        (plain, "Cu", "Kriging with global anisotropy", (0, 3)),
        (local, "Cu", "Kriging with local anisotropy", (0, 3)),
    )
    presentation.show(ellipsoids, views[0], AmbientColor=[0.6] * 3, DiffuseColor=[1.0] * 3)
    for view, (source, array, title, limits) in zip(views, panels):
        presentation.show(presentation.section(source), view, array, title, limits)
        presentation.look(view, (0, 1, 0))
    presentation.finish("local_anisotropy")


if __name__ == "__main__":
    main()
