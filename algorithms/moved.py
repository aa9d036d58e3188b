"""Keeps every released module importable at its old path. This is the one table of what moved."""

from __future__ import annotations

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# An old module, and the one or several that now hold its names.
MOVED: dict[str, str | tuple[str, ...]] = {
    "algorithms.anisotropy.choice": "algorithms.workflows.field_selection",
    "algorithms.anisotropy.interpolation": "algorithms.workflows.field_averaging",
    "algorithms.anisotropy.measurements": "algorithms.anisotropy.frames",
    "algorithms.anisotropy.reference": "algorithms.workflows.reference_image",
    "algorithms.domains.bedding": "algorithms.domains.calibration.anisotropies",
    "algorithms.domains.bodies": "algorithms.domains.postprocessing.bodies",
    "algorithms.domains.boundaries": "algorithms.domains.common.boundaries",
    "algorithms.domains.calibrated": "algorithms.domains.calibration.calibrated",
    "algorithms.domains.cleaning": "algorithms.domains.postprocessing.cleaning",
    "algorithms.domains.comparison": "algorithms.domains.postprocessing.comparison",
    "algorithms.domains.curve": "algorithms.domains.calibration.curve",
    "algorithms.domains.direct": "algorithms.domains.signed_distance.direct",
    "algorithms.domains.distances": "algorithms.domains.common.distances",
    "algorithms.domains.evidence": "algorithms.domains.calibration.distance_scores",
    "algorithms.domains.fabrics": "algorithms.domains.calibration.anisotropies",
    "algorithms.domains.field_range": "algorithms.domains.calibration.field_range",
    "algorithms.domains.fixed_c": "algorithms.domains.fixed_band.fixed_c",
    "algorithms.domains.ground": "algorithms.domains.calibration.ground",
    "algorithms.domains.hierarchy": "algorithms.domains.common.hierarchy",
    "algorithms.domains.holes": "algorithms.domains.common.holes",
    "algorithms.domains.implicit": "algorithms.domains.signed_distance.implicit",
    "algorithms.domains.interpolation": "algorithms.domains.common.interpolation",
    "algorithms.domains.jackknife": "algorithms.domains.fixed_band.jackknife",
    "algorithms.domains.lattice": "algorithms.domains.common.lattice",
    "algorithms.domains.legends": "algorithms.domains.common.legends",
    "algorithms.domains.samples": "algorithms.domains.common.samples",
    "algorithms.domains.surroundings": "algorithms.domains.common.surroundings",
    "algorithms.domains.trials": "algorithms.domains.calibration.model_selection",
    "algorithms.domains.validation": "algorithms.domains.common.validation",
    "algorithms.domains.zones": "algorithms.domains.postprocessing.zones",
    "algorithms.geometry.coverage": "algorithms.extent.coverage",
    "algorithms.geometry.earlier": "algorithms.search.earlier",
    "algorithms.geometry.graph": "algorithms.graphs.geodesics",
    "algorithms.geometry.landmark_mds": "algorithms.graphs.landmark_mds",
    "algorithms.geometry.multigrid": "algorithms.simulation.multigrid",
    "algorithms.geometry.nearest": "algorithms.search.nearest",
    "algorithms.geometry.octants": "algorithms.search.octants",
    "algorithms.geometry.quotas": "algorithms.search.quotas",
    "algorithms.geometry.search": "algorithms.search.neighbors",
    "algorithms.geometry.skeleton": "algorithms.unfolding.skeleton",
    "algorithms.geometry.spiral": "algorithms.search.spiral",
    "algorithms.geometry.tree": "algorithms.search.tree",
    "algorithms.kriging.samples": (
        "algorithms.samples",
        "algorithms.kriging.stability",
        "algorithms.released",
    ),
    "algorithms.simulation.conditioning": ("algorithms.geometry.target", "algorithms.released"),
    "algorithms.variography.automatic": "algorithms.workflows.variogram_fitting",
    "algorithms.variography.model": "algorithms.covariance.model",
    "algorithms.variography.shapes": "algorithms.covariance.shapes",
    "algorithms.variography.text": "algorithms.covariance.text",
    "algorithms.variography.trial": "algorithms.workflows.variogram_selection",
    "filters.anisotropy.settings": "filters.core.options.ellipsoids",
    "filters.core.catalog": "filters.core.declarations.catalog",
    "filters.core.collar_reader": "filters.core.options.collars",
    "filters.core.conditioning": ("filters.core.bases.samples", "filters.core.bases.released"),
    "filters.core.dataset": "filters.core.datasets.dataset",
    "filters.core.filter": "filters.core.execution.filter",
    "filters.core.foreign": "filters.core.datasets.foreign",
    "filters.core.geometry": "filters.core.datasets.geometry",
    "filters.core.legend_place": "filters.core.datasets.legend_place",
    "filters.core.local_field": "filters.core.attachments.anisotropy",
    "filters.core.lookahead": "filters.core.execution.lookahead",
    "filters.core.messages": "filters.core.execution.messages",
    "filters.core.moved": "filters.core.bases.moved",
    "filters.core.note_names": "filters.core.attachments.note_names",
    "filters.core.parameters": "filters.core.declarations.parameters",
    "filters.core.pieces": "filters.core.execution.pieces",
    "filters.core.pipeline": "filters.core.execution.pipeline",
    "filters.core.polylines": "filters.core.datasets.polylines",
    "filters.core.ports": "filters.core.declarations.ports",
    "filters.core.prepared": "filters.core.attachments.prepared",
    "filters.core.property_xml": "filters.core.declarations.property_xml",
    "filters.core.proxy_xml": "filters.core.declarations.proxy_xml",
    "filters.core.ranks": "filters.core.execution.ranks",
    "filters.core.reader": ("filters.core.bases.reader", "filters.core.options.tables"),
    "filters.core.realizations": (
        "filters.core.bases.ensemble",
        "filters.core.bases.released",
        "filters.core.execution.filter",
    ),
    "filters.core.record": "filters.core.execution.record",
    "filters.core.sample_arrays": "filters.core.datasets.sample_arrays",
    "filters.core.table": "filters.core.datasets.table",
    "filters.core.typed_lists": "filters.core.declarations.typed_lists",
    "filters.core.variogram_source": (
        "filters.core.attachments.variograms",
        "filters.core.bases.released",
    ),
    "filters.core.vtk_arrays": "filters.core.datasets.vtk_arrays",
    "filters.core.vtk_images": "filters.core.datasets.vtk_images",
    "filters.core.writer": "filters.core.bases.writer",
    "filters.data.meshes": "filters.core.datasets.meshes",
    "filters.domains.classifying": "filters.core.options.classifier",
    "filters.domains.rocks": "filters.core.options.rocks",
    "filters.domains.zoning": "filters.core.options.zones",
    "filters.estimation.kriging_options": (
        "filters.core.options.kriging",
        "algorithms.workflows.estimation",
    ),
    "filters.estimation.weighing": "filters.core.options.boundaries",
    "filters.results.reading": "filters.core.bases.realization_reader",
    "filters.results.volumes": "filters.core.datasets.partial_blocks",
    "filters.simulation.nesting": "algorithms.workflows.nesting",
    "filters.simulation.on_path": "filters.core.options.paths",
    "filters.simulation.simulating": "filters.core.options.conditioning",
    "filters.variography.curves": "algorithms.variography.curves",
    "filters.variography.pairing": "filters.core.bases.pairing",
}


class _OldPaths(MetaPathFinder, Loader):
    """Makes an old path another name for the very module at the new one, or a union of several."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        is_ours = name.startswith("gossan.") and name.removeprefix("gossan.") in MOVED
        return ModuleSpec(name, self) if is_ours else None

    def exec_module(self, module: ModuleType) -> None:
        new = MOVED[module.__name__.removeprefix("gossan.")]
        if isinstance(new, str):
            sys.modules[module.__name__] = importlib.import_module(f"gossan.{new}")
            return
        for part in new:
            names = vars(importlib.import_module(f"gossan.{part}"))
            vars(module).update({name: names[name] for name in names if not name.startswith("_")})


sys.meta_path.append(_OldPaths())
