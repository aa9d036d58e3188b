"""Examples of lofting a solid and of flagging by a surface."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


def _ball() -> Proxy:
    return simple.Sphere(Center=[400, 300, 200], Radius=180, ThetaResolution=12)


@example("GossanLoft")
def loft(scene: Scene) -> Proxy:
    sections = simple.Slice(Input=_ball(), SliceOffsetValues=[-110, 10, 120])
    sections.SliceType.Origin = [400, 300, 200]
    return simple.GossanLoft(Input=sections, Extension=20)


@example("GossanFlagInside")
def flag_cells_inside(scene: Scene) -> Proxy:
    return simple.GossanFlagInside(Input=scene.grid, Surface=_ball())


@example("GossanFlagInside")
def flag_samples_inside(scene: Scene) -> Proxy:
    return simple.GossanFlagInside(Input=scene.samples, Surface=_ball())


@example("GossanFlagBelow")
def flag_below(scene: Scene) -> Proxy:
    ground = simple.Plane(Origin=[0, 0, 300], Point1=[800, 0, 364], Point2=[0, 600, 300])
    return simple.GossanFlagBelow(Input=scene.grid, Surface=ground)
