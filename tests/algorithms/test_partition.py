import numpy as np
import pytest
from scipy import ndimage

from gossan.algorithms.categories import MISSING
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.envelopes.partition import Fork, partition

STATIONS = [np.linspace(0, 10, 11), np.linspace(0, 8, 6), np.array([0, 0.5, 2, 3.5, 5, 6])]
Z, Y, X = np.meshgrid(*STATIONS[::-1], indexing="ij")


def solids_of(root):
    faces = partition(root, STATIONS).solids()
    regions = faces.sides[:, 0]
    return {k: Mesh(faces.vertices, faces.triangles[regions == k]) for k in np.unique(regions)}


def test_a_sheet_far_thinner_than_a_cell_is_whole_and_exact():
    across = Z - 2.9 - 0.1 * X + 0.07 * Y
    solids = solids_of(Fork(across - 0.05, 0, Fork(across + 0.05, 1, 0)))
    assert solids[1].volume == pytest.approx(0.1 * 80, rel=2e-3)
    assert len(np.unique(solids[1].parts[solids[1].triangles])) == 1


@pytest.mark.parametrize("seed", range(4))
def test_any_fields_give_closed_solids_that_fill_the_box(seed):
    noise = np.random.default_rng(seed).standard_normal((3, *Z.shape))
    first, second, third = (ndimage.gaussian_filter(each, 1) for each in noise)
    older = Fork(second, 2, Fork(third, 3, 4))
    # A field that is used twice, and one that is zero at nodes, are the hard cases.
    solids = solids_of(Fork(first, 0, Fork(X - 5, Fork(second, 1, older), older)))
    assert all(mesh.oriented and mesh.volume > 0 for mesh in solids.values())
    assert sum(mesh.volume for mesh in solids.values()) == pytest.approx(480, rel=1e-9)


def test_contacts_leave_out_the_box_and_the_air():
    faces = partition(Fork(Z - 4.2, MISSING, Fork(X - 3.3, 1, 0)), STATIONS).contacts()
    assert np.unique(faces.sides, axis=0).tolist() == [[0, 1]]
    assert Mesh(faces.vertices, faces.triangles).area == pytest.approx(8 * 4.2, rel=1e-5)
