"""Wireframes as real files have them give their true volume."""

import numpy as np
import pytest

from gossan.filters import simple
from gossan.filters.coordinates.places import horizon_of
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.foreign import as_plain
from gossan.filters.core.datasets.geometry import surface
from gossan.filters.core.datasets.meshes import mesh_of
from support.pipelines import fetch, produce, raw_output, record
from support.public_data import public

UTM = np.array([612_345.678, 7_754_321.123, 400.0])
SIZE = np.array([30.0, 20.0, 12.0])
VOLUME = SIZE.prod()
CORNERS = np.array([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)])
OUTWARD = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def quads(shift=(0, 0, 0)):
    return list((UTM + (CORNERS + shift) * SIZE)[np.array(OUTWARD)])


def triangles(shift=(0, 0, 0)):
    return [quad[half] for quad in quads(shift) for half in ([0, 1, 2], [0, 2, 3])]


def reversed_faces(faces):
    return [face[::-1] for face in faces]


def dxf(folder, faces, strings=()):
    words = [0, "SECTION", 2, "ENTITIES"]
    for face in faces:
        words += [0, "3DFACE", 8, "lode"]
        for corner, point in enumerate([*face, face[-1]][:4]):
            words += [part for axis in range(3) for part in (10 * axis + 10 + corner, point[axis])]
    for string in strings:
        words += [0, "POLYLINE", 8, "strings", 66, 1, 70, 9]
        for x, y, z in string:
            words += [0, "VERTEX", 8, "strings", 10, x, 20, y, 30, z, 70, 32]
        words += [0, "SEQEND"]
    (folder / "a.dxf").write_text("".join(f"{word}\n" for word in [*words, 0, "ENDSEC", 0, "EOF"]))
    return simple.OpenDataFile(str(folder / "a.dxf"))


def polygons(_, faces):
    """Return a source of unwelded polygons, or of a block for each size of them."""
    blocks = []
    for size in {len(face) for face in faces}:
        corners = np.array([face for face in faces if len(face) == size])
        numbers = np.arange(corners.size // 3).reshape(-1, size)
        blocks.append(produce(surface(corners.reshape(-1, 3), numbers)))
    return blocks[0] if len(blocks) == 1 else simple.GroupDatasets(Input=blocks)


def flagged(wireframe, kind="Inside"):
    grid = simple.GossanBlockModel(Origin=UTM - 10, CellSize=[5, 5, 7], CellCounts=[16, 8, 5])
    return getattr(simple, f"GossanFlag{kind}")(Input=grid, Surface=wireframe)


def volume(wireframe, kind="Inside"):
    return record(flagged(wireframe, kind))["chosen"]["volume"]


def cracked():
    random = np.random.default_rng(4)
    return [face + random.uniform(-1e-3, 1e-3, (3, 3)) for face in triangles()]


BESIDE, ACROSS = (1, 0, 0), (0.5, 0, 0.5)
LINE = UTM + np.outer([0, 0.5, 1], [30, 0, 0])
SOLIDS = {
    "triangles": (triangles(), 1),
    "quads": (quads(), 1),
    "both": (quads()[:3] + triangles()[6:], 1),
    "inside out": (reversed_faces(quads()), 1),
    "a repeated face": (triangles() + triangles()[8:10], 1),
    "an opposed face": (reversed_faces(triangles()[8:10]) + triangles(), 1),
    "an opposed quad": (quads() + reversed_faces(quads()[5:]), 1),
    "all twice": (triangles() * 2, 1),
    "two-sided": (quads() + reversed_faces(quads()), 1),
    "degenerate faces": ([*triangles(), LINE, LINE[[0, 0, 2]]], 1),
    "cracks": (cracked(), 1),
    "a shared wall": (quads() + quads(BESIDE), 2),
    "a shared wall and repeats": (quads() * 2 + quads(BESIDE) + quads(BESIDE)[4:5], 2),
    "an overlap and a stray face": (
        reversed_faces(triangles()[:1]) + triangles()[1:] + triangles(ACROSS),
        1.75,
    ),
}


@pytest.mark.parametrize("source", [dxf, polygons])
@pytest.mark.parametrize("name", SOLIDS)
def test_a_solid_has_its_volume(name, source, tmp_path):
    faces, boxes = SOLIDS[name]
    assert volume(source(tmp_path, faces)) == pytest.approx(boxes * VOLUME, rel=1e-4)


def test_strings_beside_the_faces_are_left_out_with_a_warning(tmp_path, messages):
    turn = np.linspace(0, 2 * np.pi, 7)[:-1]
    string = UTM + 9 * np.c_[np.cos(turn), np.sin(turn), np.ones(6)]
    assert volume(dxf(tmp_path, quads(), [string])) == pytest.approx(VOLUME)
    assert "1 lines were left out" in messages.warnings[0]


@pytest.mark.parametrize(
    ("faces", "strings", "cause"),
    [
        (quads()[:5], (), "4 open edges"),
        (quads()[:5] * 2, (), "4 open edges"),
        (quads() + quads(BESIDE)[1:], (), "three faces meet"),
        ((), quads()[4:], "2 lines that are not the faces"),
    ],
)
def test_a_refusal_gives_the_true_cause(faces, strings, cause, tmp_path, messages):
    fetch(flagged(dxf(tmp_path, faces, strings)))
    assert cause in messages.take_error()


def test_every_user_of_surfaces_takes_a_dxf_with_repeats(tmp_path):
    roof = dxf(tmp_path, triangles()[10:] * 2)
    assert volume(roof, "Below") == pytest.approx(30 * 20 * (12 + 10))
    assert fetch(simple.GossanSurfaceAnisotropy(Input=roof)).size == 2
    horizon = horizon_of(Dataset.of(as_plain(raw_output(roof), "Top")))
    assert type(horizon).__name__ == "MeshHorizon"


def test_the_ground_keeps_a_dxfs_own_faces_and_outline(tmp_path):
    ell = [quads(shift)[5] for shift in ((0, 0, 0), (1, 0, 0), (0, -1, 0))]
    in_grid = 2 * 30 * 20 + 30 * 10
    assert volume(dxf(tmp_path, ell), "Below") == pytest.approx(in_grid * (12 + 10))


@pytest.mark.parametrize(("origin", "warned"), [(UTM, True), (0, False)])
def test_single_precision_far_from_the_origin_gets_a_warning(origin, warned, tmp_path, messages):
    faces = [face - UTM + origin for face in triangles()]
    simple.SaveData(str(tmp_path / "a.stl"), polygons(tmp_path, faces))
    stl = simple.OpenDataFile(str(tmp_path / "a.stl"))
    fetch(simple.GossanFlagInside(Input=simple.GossanFitBlockModel(Input=stl), Surface=stl))
    assert any("single precision" in each for each in messages.warnings) == warned


def test_a_real_wall_is_a_surface_and_a_real_pits_strings_are_not(messages):
    path = public("exchange/24m-west-wall-presplits.dxf")
    wall = as_plain(raw_output(simple.OpenDataFile(str(path))), "Surface")
    assert len(mesh_of(Dataset.of(wall)).triangles) == path.read_text("latin-1").count("3DFACE")
    pit = simple.OpenDataFile(str(public("exchange/OB25W_J1pit.dxf")))
    fetch(simple.GossanFlagInside(Input=simple.GossanBlockModel(), Surface=pit))
    assert "48 lines that are not the faces" in messages.take_error()
