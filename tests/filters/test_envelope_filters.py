import numpy as np
import pytest

from gossan.filters import simple
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.meshes import mesh_of
from support.pipelines import fetch, produce, record
from support.public_data import public

TRIANGLE = np.array([(0, 0, 0), (600, 0, 0), (0, 0, 300.0)])


def prism():
    points = np.vstack([TRIANGLE, TRIANGLE + np.array([0, 500, 0])])
    vertices = produce(point_cloud(points, {"section": np.repeat(["south", "north"], 3)}))
    return simple.GossanLoft(Input=vertices, OutlineArray="section")


def test_drawn_lines_and_a_table_of_vertices_loft_alike():
    lines = [
        simple.PolyLineSource(Points=(TRIANGLE + np.array([0, y, 0])).ravel(), Closed=closed)
        for y, closed in ((500, 1), (0, 0))
    ]
    drawn = simple.GossanLoft(Input=simple.AppendGeometry(Input=lines))
    for solid in (drawn, prism()):
        assert mesh_of(fetch(solid)).volume == pytest.approx(600 * 300 / 2 * 500)


def test_flags_combine_and_limit_an_estimate(scene):
    inside = simple.GossanFlagInside(Input=scene.grid, Surface=prism(), MinFraction=0)
    ground = simple.Plane(Origin=[0, 0, 150], Point1=[800, 0, 150], Point2=[0, 600, 150])
    below = simple.GossanFlagBelow(Input=inside, Surface=ground, MinFraction=0)
    assert record(below)["chosen"]["volume"] == pytest.approx(0.75 * 45e6, rel=0.005)
    flags = fetch(below)
    np.testing.assert_array_equal(flags.mask(), flags.numbers("fraction") > 0)
    model = simple.GossanKriging(
        Samples=scene.samples, Target=below, Array="Cu", Variogram="sph(99)"
    )
    np.testing.assert_array_equal(np.isfinite(fetch(model).numbers("Cu")), flags.mask())


@pytest.mark.parametrize("port", ["samples", "drillholes"])
def test_samples_and_intervals_are_flagged_where_their_values_are(scene, port):
    flagged = simple.GossanFlagInside(Input=getattr(scene, port), Surface=prism(), Invert=1)
    data = fetch(flagged).holding("Cu")
    x, y, z = data.points.T
    inside = (x > 0) & (z > 0) & (x / 600 + z / 300 < 1) & (y > 0) & (y < 500)
    np.testing.assert_array_equal(data.mask(), ~inside)


@pytest.mark.parametrize(
    ("surface", "message"),
    [
        (lambda: simple.Plane(), "not closed"),
        (lambda: simple.Line(), "no polygons"),
        (lambda: simple.Sphere(Center=[-99, 0, 0]), "same coordinates"),
    ],
)
def test_surface_that_flags_nothing_is_refused(scene, messages, surface, message):
    fetch(simple.GossanFlagInside(Input=scene.grid, Surface=surface()))
    assert message in messages.take_error()


def test_fractions_in_babbitts_wireframe_add_up_to_its_volume():
    wireframe = simple.STLReader(FileNames=[str(public("babbitt/Mpz.stl"))])
    grid = simple.GossanFitBlockModel(Input=wireframe, CellSize=[200, 200, 60])
    flagged = simple.GossanFlagInside(Input=grid, Surface=wireframe)
    volume = abs(mesh_of(fetch(wireframe)).volume)
    assert record(flagged)["chosen"]["volume"] == pytest.approx(volume, rel=1e-3)


@pytest.mark.parametrize(("fraction", "overstated"), [("None", True), ("fraction", False)])
def test_cut_blocks_that_count_in_full_are_reported(scene, messages, fraction, overstated):
    cut = simple.GossanFlagInside(Input=scene.truth, Surface=prism(), MinFraction=0)
    report = simple.GossanVolumeReport(Input=cut, Array="true_rock", FractionArray=fraction)
    assert (fetch(report)["mean"].sum() > 1.05 * 45e6) == overstated
    assert any("overstates" in each for each in messages.warnings) == overstated
