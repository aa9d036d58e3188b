import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.grid_recovery import grid_through
from gossan.formats.block_models import centroid_blocks
from gossan.formats.points import points_of
from gossan.formats.table import read_table

MODEL = Grid((40, 60, 0), (20, 10, 4), (3, 2, 2))
PIVOT = (310_000, 6_200_000, 450)


def lines(centers, rest):
    rows = enumerate(centers.tolist())
    return "".join(f"{x},{y},{z},20,10,4,{cell}{rest}\n" for cell, (x, y, z) in rows)


def datamine(centers, angles, axes):
    fields = (
        "XMORIG,YMORIG,ZMORIG,NX,NY,NZ,X0,Y0,Z0,ANGLE1,ANGLE2,ANGLE3,ROTAXIS1,ROTAXIS2,ROTAXIS3"
    )
    rest = "".join(f",{each}" for each in (*MODEL.origin, *MODEL.counts, *PIVOT, *angles, *axes))
    return f"XC,YC,ZC,XINC,YINC,ZINC,CU,{fields}\n" + lines(centers, rest)


@pytest.mark.parametrize(
    ("angles", "axes", "order"),
    [
        ((70, 0, 0), (3, 0, 0), "ZXY"),
        ((125, 35, -20), (3, 1, 3), "ZXZ"),
        ((10, 20, 30), (2, 3, 1), "YZX"),
    ],
)
def test_a_rotated_datamine_model_is_placed_in_the_world(angles, axes, order, file):
    clockwise = Rotation.from_euler(order, np.negative(angles), degrees=True)
    world = clockwise.apply(MODEL.centers() - MODEL.origin) + PIVOT
    table = read_table(file(datamine(MODEL.centers(), angles, axes)))
    points, blocks = points_of(table), centroid_blocks(table)
    assert_allclose(points.coordinates, world, rtol=0, atol=1e-6)
    assert_allclose(blocks.grid.centers(), world[blocks.columns["CU"].astype(int)], 0, 1e-6)
    assert blocks.grid.cell_size == MODEL.cell_size
    assert "ROTAXIS1" not in {*points.columns, *blocks.columns}


def test_a_datamine_model_that_cannot_be_rotated_is_warned_of(file, heard):
    moved = MODEL.centers() + PIVOT
    assert_allclose(
        points_of(read_table(file(datamine(moved, (70, 0, 0), (3, 0, 0))))).coordinates, moved
    )
    assert "taken as the world's coordinates" in heard.warnings
    points_of(read_table(file("XC,YC,ZC,ANGLE1,ROTAXIS1\n1,2,3,30,3\n")))
    assert "X0, Y0, Z0, so it was left on its own axes" in heard.warnings


@pytest.mark.parametrize(
    ("rows", "shift"),
    [
        ("", 0),
        ("R,R,R,F,F,F,N\n40,20,60,10,0,4,Centre\n", 0),
        ("REAL,REAL,REAL,REAL,REAL,REAL,REAL\n40,20,60,10,0,4,Bottom-Left\n", -0.5),
        (
            "Variable descriptions:,,,,,,copper\nVariable types:,,,,,,float\n"
            "Variable defaults:,,,,,,-99\n",
            0,
        ),
    ],
)
def test_micromine_sizes_and_rows_that_define_the_model(rows, shift, file, heard):
    body = lines(MODEL.centers() + np.multiply(shift, MODEL.cell_size), "")
    table = read_table(file(f"EAST,NORTH,RL,_EAST,_NORTH,_RL,CU\n{rows}{body}"))
    blocks = centroid_blocks(table)
    assert blocks.grid == MODEL
    assert {name: each.tolist() for name, each in blocks.columns.items()} == {"CU": [*range(12)]}
    assert points_of(table).columns["volume"].tolist() == [800] * 12
    assert not heard.warnings


def test_micromines_row_of_rotation_is_no_block(file, heard):
    head = "X,Y,Z,_X,_Y,_Z,CU\nR,R,R,R,R,R,R\n40,20,60,10,0,4,C\n30,0,0,40,60,0\n"
    assert centroid_blocks(read_table(file(head + lines(MODEL.centers(), "")))).grid == MODEL
    assert "rotated by 30, 0, 0 degrees" in heard.warnings


def test_zinc_is_a_block_size_only_beside_xinc(file):
    table = read_table(file("X,Y,Z,ZINC,DX,DY,DZ\n5,5,5,-99,10,10,10\n15,5,5,3,10,10,10\n"))
    assert points_of(table).columns["volume"].tolist() == [1000, 1000]
    assert_allclose(centroid_blocks(table).columns["ZINC"], [np.nan, 3])


def test_the_axes_of_a_patch_serve_a_large_model():
    true = Grid((650_000, 7_750_000, 0), (10, 10, 5), (70, 60, 40), grid_axes((23, 0, 0)))
    kept = np.random.default_rng(3).permutation(true.size)[:130_000]
    grid, cells = grid_through(true.centers(kept).round(2))
    assert cells.tolist() == kept.tolist()
    assert_allclose(grid.corners(), true.corners(), rtol=0, atol=1e-3)
