"""The Surface Anisotropy filter."""

from __future__ import annotations

from gossan.algorithms.anisotropy.frames import facets
from gossan.algorithms.errors import InputError
from gossan.filters.core.attachments.anisotropy import with_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.meshes import mesh_of
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import PlaneOptions, RatioOptions


class SurfaceAnisotropy(Filter):
    """Take local axes from the triangles of a surface: the minor axis is each one's normal.

    The output has a point, with an anisotropy field, at the centre of each triangle. Carry it to
    a block model with Interpolate Anisotropy.
    """

    title = "Surface Anisotropy"
    input = Input("A surface or a wireframe. Its normals may point either way.")
    outputs = (Output("Field", POLYDATA),)

    stated = RatioOptions()
    planes = PlaneOptions()

    def execute(self) -> Dataset:
        """Return a point with an ellipsoid for each triangle."""
        if self.input.grid:
            raise InputError("Input is a block model, not a surface. Use PCA Anisotropy.")
        mesh = mesh_of(self.input).distinct()
        centers, normals = facets(mesh.vertices, mesh.triangles)
        ratios = self.stated.repeated(len(centers))
        return with_field(point_cloud(centers), self.planes.frames_in(normals), ratios)
