import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.grid_recovery import grid_through
from gossan.formats.block_models import Placement, centroid_blocks, stacked_blocks
from gossan.formats.points import points_of
from gossan.formats.table import read_table
from support.public_data import public

VALUES = "".join(f"{value}\n" for value in range(24))


@pytest.mark.parametrize(
    ("header", "origin", "size"),
    [
        ("4 3 2\n1", 0, 1),
        ("grid (4x3x2)\n1", 0, 1),
        ("title\n1 4 3 2", 0, 1),
        ("title\n1 4 3 2 105 210 -2.5 10 20 5 1", (100, 200, -5), (10, 20, 5)),
        ("4 3 2 10 20 5 100 200 -5\n1", (100, 200, -5), (10, 20, 5)),
    ],
)
def test_grid_headers_and_axis_order(header, origin, size, file):
    blocks = stacked_blocks(read_table(file(f"{header}\nvalue\n{VALUES}")))
    assert blocks.grid == Grid(origin, size, (4, 3, 2))
    cells = blocks.grid.locate(blocks.grid.to_world([[1.5, 0.5, 0.5], [0.5, 1.5, 1.5]]))
    assert blocks.columns["value"][cells].tolist() == [1, 16]


def test_a_bare_grid_needs_counts_and_may_hold_realizations(file):
    table = read_table(file(f"title\n1\nvalue\n{VALUES}"))
    with pytest.raises(InputError, match="Give Cell Counts"):
        stacked_blocks(table)
    with pytest.raises(InputError, match="24 rows, which do not fill a grid of 5 x 2 x 1"):
        stacked_blocks(table, Placement(counts=(5, 2, 1)))
    columns = stacked_blocks(table, Placement(counts=(4, 2, 1))).columns
    assert {name: each[0] for name, each in columns.items()} == {
        "value_1": 0,
        "value_2": 8,
        "value_3": 16,
    }


@settings(max_examples=120)
@given(
    seed=st.integers(0, 10**6),
    size=st.tuples(*[st.sampled_from([2.5, 5, 10, 12, 25])] * 3),
    angles=st.sampled_from(
        [(0, 0, 0), (0.3, 0, 0), (30, 0, 0), (45, 0, 0), (290, 0, 0), (25, -15, 10)]
    ),
    layers=st.sampled_from([1, 6]),
    decimals=st.sampled_from([2, 3, 9]),
    sizes_given=st.booleans(),
)
def test_unordered_partial_rotated_centroids(seed, size, angles, layers, decimals, sizes_given):
    true = Grid((650_000, 7_750_000, -300), size, (14, 11, layers), grid_axes(angles))
    centers = true.centers(np.random.default_rng(seed).permutation(true.size)[: true.size * 3 // 4])
    grid, cells = grid_through(centers.round(decimals), size if sizes_given else 0)
    assert grid.size == true.size
    assert_allclose(grid.centers(cells), centers, atol=max(10.0**-decimals, 1e-6), rtol=0)
    if layers > 1:
        assert grid.cell_volume == pytest.approx(true.cell_volume, rel=1e-3)


def test_a_large_rotated_model_with_rounded_centroids():
    true = Grid((650_000, 7_750_000, 0), (5, 10, 2), (400, 150, 2), grid_axes((17.3, 0, 0)))
    grid, cells = grid_through(true.centers().round(2))
    assert_array_equal(cells, np.arange(true.size))
    assert_allclose(grid.corners(), true.corners(), atol=1e-3, rtol=0)


def test_absent_blocks_are_masked(file):
    text = "XC,YC,ZC,Au,rock\n15,1,3,2,b\n5,1,1,1,a\n5,1,3,NS,a\n5,3,3,4,\n"
    blocks = centroid_blocks(read_table(file(text)))
    assert blocks.grid == Grid(0, (10, 2, 2), (2, 2, 2))
    assert np.flatnonzero(blocks.columns["mask"]).tolist() == [0, 4, 5, 6]
    assert_array_equal(blocks.columns["Au"][[0, 1, 4, 5]], [1, np.nan, np.nan, 2])
    assert blocks.columns["rock"].spelled().tolist() == ["a", "", "", "", "a", "b", "", ""]


def test_sub_blocks_are_points_with_volumes(file):
    table = read_table(file("XC,YC,ZC,XINC,YINC,ZINC\n5,5,5,10,10,10\n12.5,5,5,5,10,10\n"))
    with pytest.raises(InputError, match=r"sub-blocked.*Points Reader"):
        centroid_blocks(table)
    assert points_of(table).columns["volume"].tolist() == [1000, 500]


@pytest.mark.parametrize("parts", [(2, 2, 2), (1, 1, 2), (3, 3, 3), (4, 4, 1)])
def test_sub_blocks_without_sizes_are_not_taken_for_a_fine_grid(parts):
    parents = Grid(0, 12, (6, 6, 6))
    centers = parents.centers()
    split = (centers[:60, None] + parents.discretization(parts)).reshape(-1, 3)
    with pytest.raises(InputError, match="do not fill a regular grid"):
        grid_through(np.vstack([split, centers[60:]]))


def test_scattered_and_repeated_blocks_are_refused(file):
    with pytest.raises(InputError, match="do not fill a regular grid"):
        grid_through(np.random.default_rng(1).random((500, 3)))
    with pytest.raises(InputError, match=r"listed again, the first at \(1, 0, 0\)"):
        centroid_blocks(read_table(file("x,y,z\n0,0,0\n1,0,0\n1,0,0\n")))


def test_a_public_partial_model_agrees_with_its_own_indices():
    blocks = centroid_blocks(read_table(public("block_models/pygslib_bmodel.csv")))
    cells = np.flatnonzero(blocks.columns["mask"])
    stated = np.column_stack([blocks.columns[name][cells] for name in ("IX", "IY", "IZ")])
    assert len(cells) == 5572
    assert_array_equal(blocks.grid.indices(cells), stated - stated.min(axis=0))
