"""Traces, planes and frames against geometry worked by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gossan.algorithms.categories import Categories
from gossan.algorithms.drawing.frame import Frame
from gossan.algorithms.drawing.marks import Texts, screen_axes
from gossan.algorithms.drawing.planes import Plane
from gossan.algorithms.drawing.traces import UNLOGGED, Traces
from gossan.algorithms.drillholes.compositing import Core
from gossan.algorithms.drillholes.intervals import Log
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid, grid_axes

DIP = np.array([0.0, 0.6, -0.8])
NORTH = (0, 1, 0)


def drilled(intervals, collars, along=DIP):
    """Return straight holes, from rows of hole, from and to."""
    holes, tops, bottoms = np.array(intervals, float).T
    names = tuple(f"H{k}" for k in range(len(collars)))
    log = Log(Categories.named(holes, names), tops, bottoms, {})
    collars = np.array(collars, float)
    ends = collars[log.holes.labels, None] + np.c_[tops, bottoms][..., None] * along
    return Traces.of(log, Core.along(log, ends.reshape(-1, 3), np.full(len(tops), 2)), collars)


def test_a_trace_runs_from_the_collar_and_across_gaps():
    core = drilled([(0, 10, 20), (0, 30, 40)], [(5, 5, 100)]).core
    assert core.rows.tolist() == [UNLOGGED, 0, UNLOGGED, 1]
    np.testing.assert_allclose(core.starts, np.add((5, 5, 100), np.outer([0, 10, 20, 30], DIP)))


def test_ticks_stand_at_their_depths_once_each():
    traces = drilled([(0, 0, 50), (0, 50, 170)], [(0, 0, 0)])
    _, depths = traces.ticks(50, 1)
    assert depths.words == ["50", "100", "150"]
    np.testing.assert_allclose(depths.anchors, np.outer([50, 100, 150], DIP))


def test_too_many_bars_become_means_that_keep_the_metal():
    count = 70_000
    traces = drilled([(0, k, k + 1) for k in range(count)], [(0, 0, 0)])
    grades = np.random.default_rng(1).lognormal(size=count)
    grades[100:200] = np.nan
    bars, means = traces.bars(grades)
    assert len(means) <= 60_002
    assert means @ bars.lengths == pytest.approx(np.nansum(grades))
    assert bars.lengths.sum() == count - 100


def test_the_names_of_a_fan_do_not_overlap_and_are_at_its_toes_too():
    traces = drilled([(k, 0, 50) for k in range(4)], [(0, 0, 0)] * 3 + [(500, 0, 0)])
    names = traces.names(2.0)
    assert names.words == ["H0", "H1", "H2", "H3", "H0", "H1", "H2"]
    assert np.diff(names.places.seen(NORTH)[:3, 0, 2]).min() > 2


def test_letters_have_their_height_and_face_the_viewer():
    lines = Texts(["HH"], np.zeros((1, 3)), 3.0, align=0.0).stroked().seen((1, 0, 0))
    assert np.ptp(lines[..., 2]) == pytest.approx(3)
    assert not lines[..., 0].any()
    assert lines[..., 1].max() == 0  # looking east, words run to the south
    with pytest.warns(GossanWarning, match="Ж"):
        Texts(["Ж1"], np.zeros((1, 3)), 1.0).stroked()


def test_a_slab_takes_just_the_core_inside_it():
    traces = drilled([(0, 0, 40), (0, 40, 100), (1, 0, 10)], [(7, 0, 0), (0, 90, 0)])
    near = Plane.through((0, 30, 0), NORTH).near(traces, 24, 1).core
    assert (near.tops.tolist(), near.bottoms.tolist()) == ([30, 40], [40, 70])
    np.testing.assert_allclose(near.ends[-1], (7, -56, 0))


def test_an_upright_hole_can_be_seen_on_a_plan():
    traces = drilled([(0, 0, 100)], [(7, 9, 0)], along=np.array([0, 0, -1.0]))
    near = Plane.through((0, 0, -50), (0, 0, 1)).near(traces, 10, 4).core
    np.testing.assert_allclose([near.starts[0], near.ends[0]], [(7, 11, 0), (7, 7, 0)])


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.tuples(*[st.integers(-3, 3)] * 3).filter(any), st.integers(0, 89))
def test_the_cells_of_a_plane_are_those_with_corners_on_both_sides(normal, azimuth):
    grid = Grid((5e5, 7e6, 0), (4, 5, 2), (6, 5, 7), grid_axes((azimuth, 10, 0)))
    plane = Plane.through(grid.corners().mean(axis=0) + 0.137, normal)
    corners = grid.indices(np.arange(grid.size))[:, None] + list(np.ndindex(2, 2, 2))
    sides = plane.local(grid.to_world(corners.reshape(-1, 3)))[:, 2].reshape(-1, 8)
    found = np.isin(np.arange(grid.size), plane.cells_of(grid))
    assert found[(sides.min(axis=1) < 0) & (sides.max(axis=1) > 0)].all()
    assert not found[(sides.min(axis=1) > 0.01) | (sides.max(axis=1) < -0.01)].any()


@pytest.mark.parametrize("normal", [NORTH, (0, -1, 0), (1, 0, 0), (1, 2, 0), (0, 0, 1), (0, 2, 1)])
def test_each_coordinate_on_the_frame_is_where_it_says(normal):
    box = Grid((445_130, 7_494_020, 2_410), (900, 700, 600), 1).corners()
    plane = Plane.through(box.mean(axis=0), normal)
    frame = Frame.around(plane, box)
    for side, texts in enumerate(frame.drawn("", "m")[1][:2]):
        assert len(texts.words) >= 2
        for word, anchor in zip(texts.words, texts.anchors):
            place = frame.low.copy()
            place[side] = anchor[side] + side * frame.size / 2
            value, letter = word.split()
            assert plane.world(place)[("E", "N", "RL").index(letter)] == pytest.approx(float(value))
    assert np.linalg.det(screen_axes(normal)) == pytest.approx(-1)  # never a mirror image
