"""Examples of the simulation filters."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example

_MODEL = "0.1 nugget + 0.9 spherical(250, 200, 60)"


def _from_samples(scene: Scene, array: str, target: Proxy = None) -> dict[str, object]:
    return {
        "Samples": scene.samples,
        "Target": target or scene.grid,
        "Array": array,
        "Variogram": _MODEL,
        "Realizations": 3,
    }


@example("GossanSGS")
def sgs(scene: Scene) -> Proxy:
    return simple.GossanSGS(**_from_samples(scene, "Cu"))


@example("GossanSGS")
def sgs_with_nothing_typed_on_a_large_grid(scene: Scene) -> Proxy:
    blocks = simple.GossanBlockModel(CellSize=[14, 14, 9], CellCounts=[57, 43, 44])
    return simple.GossanSGS(Samples=scene.samples, Target=blocks, Array="Cu", Realizations=3)


@example("GossanSGS")
def sgs_with_a_secondary(scene: Scene) -> Proxy:
    return simple.GossanSGS(**_from_samples(scene, "Cu", scene.truth), SecondaryArray="true_Zn")


@example("GossanSGS")
def sgs_without_samples_on_points(scene: Scene) -> Proxy:
    return simple.GossanSGS(Target=scene.samples, Realizations=3)


@example("GossanSGS")
def sgs_along_a_local_field(scene: Scene) -> Proxy:
    field = scene.truth
    for name, vector in (("major_axis", "iHat + true_height / 99 * jHat"), ("minor_axis", "kHat")):
        field = simple.Calculator(
            Input=field, AttributeType="Cell Data", ResultArrayName=name, Function=vector
        )
    return simple.GossanSGS(**_from_samples(scene, "Cu", field))


@example("GossanTurningBands")
def turning_bands(scene: Scene) -> Proxy:
    return simple.GossanTurningBands(**_from_samples(scene, "Cu"), Lines=200)


@example("GossanTurningBands")
def turning_bands_without_samples(scene: Scene) -> Proxy:
    return simple.GossanTurningBands(Target=scene.grid, Variogram="sph(900)", Realizations=3)


@example("GossanTurningBands")
def turning_bands_in_simulated_domains(scene: Scene) -> Proxy:
    return simple.GossanTurningBands(
        **_from_samples(scene, "Cu", sis(scene)), SamplePositions="Nearest in Cell", Lines=100
    )


@example("GossanSIS")
def sis(scene: Scene) -> Proxy:
    return simple.GossanSIS(**_from_samples(scene, "rock"))


@example("GossanDSS")
def dss(scene: Scene) -> Proxy:
    return simple.GossanDSS(**_from_samples(scene, "Cu"))


@example("GossanDSS")
def dss_in_simulated_domains(scene: Scene) -> Proxy:
    return simple.GossanDSS(**_from_samples(scene, "Cu", sis(scene)), Boundaries="Soft")
