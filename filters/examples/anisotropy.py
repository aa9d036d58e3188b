"""Examples of the filters that make and use anisotropy fields."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


@example("GossanGradientAnisotropy")
def gradient_anisotropy(scene: Scene) -> Proxy:
    return simple.GossanGradientAnisotropy(Input=scene.truth, Array="true_height")


@example("GossanGradientAnisotropy")
def gradient_anisotropy_of_samples(scene: Scene) -> Proxy:
    return simple.GossanGradientAnisotropy(Input=scene.samples, Array="rock", Passes=2)


@example("GossanPCAAnisotropy")
def pca_anisotropy_of_blocks(scene: Scene) -> Proxy:
    return simple.GossanPCAAnisotropy(
        Input=scene.truth, BodyArray="true_rock", Body="Massive Sulphide"
    )


@example("GossanPCAAnisotropy")
def pca_anisotropy_of_intercepts(scene: Scene) -> Proxy:
    return simple.GossanPCAAnisotropy(
        Input=scene.samples, BodyArray="rock", Body="Massive Sulphide"
    )


@example("GossanSurfaceAnisotropy")
def surface_anisotropy(scene: Scene) -> Proxy:
    fold = simple.Cylinder(Center=[400, 300, 0], Radius=300, Height=600, Resolution=24)
    return simple.GossanSurfaceAnisotropy(Input=fold)


@example("GossanDipAnisotropy")
def dip_anisotropy(scene: Scene) -> Proxy:
    return simple.GossanDipAnisotropy(Input=scene.samples, DipArray="Zn", DirectionArray="density")


@example("GossanRescaleRatios")
def rescale_ratios(scene: Scene) -> Proxy:
    return simple.GossanRescaleRatios(Input=gradient_anisotropy(scene), MinorLimits=[0.1, 0.3])


@example("GossanInterpolateAnisotropy")
def interpolate_anisotropy(scene: Scene) -> Proxy:
    return simple.GossanInterpolateAnisotropy(Field=surface_anisotropy(scene), Target=scene.grid)


@example("GossanSmoothAnisotropy")
def smooth_anisotropy(scene: Scene) -> Proxy:
    return simple.GossanSmoothAnisotropy(Input=gradient_anisotropy(scene))


@example("GossanConvertAngles")
def convert_angles(scene: Scene) -> Proxy:
    return simple.GossanConvertAngles(Input=gradient_anisotropy(scene), WantedConvention="Leapfrog")


@example("GossanSpatialDeformation")
def spatial_deformation(scene: Scene) -> Proxy:
    return simple.GossanSpatialDeformation(
        Samples=scene.samples, Target=gradient_anisotropy(scene), Nodes=500, Landmarks=16
    )


@example("GossanUndoDeformation")
def undo_deformation(scene: Scene) -> Proxy:
    deformed = spatial_deformation(scene)
    estimates = simple.GossanKriging(
        Samples=simple.OutputPort(deformed, 0),
        Target=simple.OutputPort(deformed, 1),
        Array="Cu",
        Variogram="0.1 nug + exp(300)",
        MaxNeighbors=8,
    )
    return simple.GossanUndoDeformation(Input=estimates, Target=scene.truth)


@example("GossanChooseField")
def choose_field(scene: Scene) -> Proxy:
    return simple.GossanChooseField(
        Samples=scene.samples,
        Target=scene.grid,
        Array="Cu",
        FieldArray="rock",
        Windows=[80],
        LowestRatios=[0.2],
        Variogram="0.1 nug + exp(400)",
        Passes=1,
        Folds=2,
    )
