"""The Unfold and Refold filters."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import telling_gap
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.unfolding.flattening import LANDMARKS, NEIGHBORS
from gossan.algorithms.unfolding.reference import NODES, Reference
from gossan.algorithms.unfolding.unfold import Unfolded, Unfolding
from gossan.filters.coordinates.places import cell_dimension, located
from gossan.filters.core.bases.moved import CarryingBack, moved
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.meshes import mesh_of
from gossan.filters.core.declarations.parameters import ArrayName, Flag, Integer, Number
from gossan.filters.core.declarations.ports import POLYDATA, Input, OptionalInput, Output
from gossan.filters.core.execution.filter import Filter


class Unfold(Filter):
    """Lay a folded, tabular body flat, with its samples, so that distances run along the beds.

    X and y follow the reference surface, and z is the distance from it. `distortion` is the most
    that a point's distance to one of its 16 nearest blocks has changed. Estimate or simulate from
    the first output onto the second, then return the result to the blocks with Refold.
    """

    title = "Unfold"
    samples = Input("The samples. All are moved, whether or not they lie in the body.")
    body = Input("The body: a masked or thresholded block model, or the centres of its blocks.")
    surface = OptionalInput(
        "The surface to lay flat: a wireframe, or points that cover it. Without one, the body's "
        "mid-surface is found."
    )
    outputs = (
        Output("Unfolded Samples", POLYDATA),
        Output("Unfolded Body", POLYDATA),
        Output("Reference Surface", POLYDATA),
    )

    mask = ArrayName(
        "body",
        "The body is where this array is positive. None uses the array named 'mask' if there is "
        "one, and otherwise all blocks.",
        optional=True,
    )
    distortion_limit = Number(
        0.0,
        "Blocks distorted by more than this are repaired, and counted if they still are. 0 takes "
        "2.5 times the spacing of the blocks.",
        least=0,
        unit="length",
    )
    repair = Flag(True, "Spread the distortion of blocks that are over the limit.", advanced=True)
    nodes = Integer(
        NODES,
        "Roughly the most nodes on the reference surface. More follow tighter folds.",
        least=100,
        most=200_000,
        advanced=True,
    )
    neighbors = Integer(
        NEIGHBORS,
        "The links of each node. More cross gaps, but may join the limbs of a tight fold.",
        least=6,
        most=200,
        advanced=True,
    )
    landmarks = Integer(
        LANDMARKS, "The nodes from which paths are measured.", least=8, most=2000, advanced=True
    )

    def execute(self) -> tuple[Dataset, Dataset, Dataset]:
        """Return the samples in their order, the blocks, and the surface before unfolding."""
        samples = located(self.samples)
        body = self.body.holding(self.mask) if self.mask else located(self.body)
        if not body.grid and not body.on_cells and cell_dimension(body) == 2 and not self.surface:
            raise InputError(
                "Body is a wireframe, where blocks are needed. Mask a block model with Flag Inside."
            )
        blocks = body.target(self.mask)
        if not len(blocks.active):
            raise InputError("The mask leaves no block of the Body.")
        _require_near(samples.points, blocks, "The samples lie")
        with feedback.stage(0.0, 0.9):
            unfolding = self.cached("unfolding", lambda: self._unfolding(blocks), ("samples",))
        with feedback.stage(0.9, 1.0):
            found = unfolding.apply(samples.points)
        if over := (found.distortion > unfolding.limit).sum():
            feedback.note(f"{over:,} of {samples.size:,} samples are over the distortion limit.")
        surface = unfolding.surface
        on_surface = {"unfolded": surface.flat, "normal": surface.frames[:, 2].copy()}
        return (
            _unfolded(samples, np.arange(samples.size), found),
            _unfolded(body, blocks.active, unfolding.body),
            point_cloud(surface.nodes, on_surface),
        )

    def _unfolding(self, blocks: Target) -> Unfolding:
        with feedback.stage(0.0, 0.3):
            reference = self._reference(blocks)
        with feedback.stage(0.3, 1.0):
            unfolding = Unfolding(
                blocks.points(),
                reference,
                self.distortion_limit,
                repair=self.repair,
                neighbors=self.neighbors,
                landmarks=self.landmarks,
            )
        self.chose(
            node_spacing=round(reference.spacing, 6),
            surface_strain=round(unfolding.surface.strain, 4),
            distortion_limit=unfolding.limit,
            repaired_blocks=unfolding.repaired_count,
            share_under_limit=round(
                float(np.mean(unfolding.body.distortion <= unfolding.limit)), 4
            ),
        )
        return unfolding

    def _reference(self, blocks: Target) -> Reference:
        if self.surface:
            _require_near(self.surface.points, blocks, "The Surface lies")
            if cell_dimension(self.surface) >= 2:
                return Reference.of_mesh(mesh_of(self.surface).distinct(), self.nodes)
            return Reference.of_points(self.surface.points, self.nodes)
        if blocks.grid:
            return Reference.of_blocks(blocks.grid, blocks.active, self.nodes)
        return Reference.of_centers(blocks.points(), self.nodes)


class Refold(CarryingBack):
    """Return estimates or realizations from an unfolded body to its original blocks.

    Connect as Target what went into Unfold as Body, or into Stratigraphic Coordinates as Input.
    Volumes are true only here.
    """

    title = "Refold"


def _unfolded(data: Dataset, rows: Integers, found: Unfolded) -> Dataset:
    return moved(data, rows, found.positions).with_arrays({"distortion": found.distortion})


def _require_near(points: Floats, blocks: Target, subject: str) -> None:
    if gap := telling_gap(points, np.array(blocks.bounds())):
        raise InputError(
            f"{subject} {gap:,.0f} from the Body. Check that both use the same coordinates."
        )
