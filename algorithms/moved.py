"""Keeps every released module importable at its old path. This is the one table of what moved."""

from __future__ import annotations

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "algorithms.anisotropy.choice": "algorithms.workflows.field_selection",
    "algorithms.anisotropy.interpolation": "algorithms.workflows.field_averaging",
    "algorithms.anisotropy.reference": "algorithms.workflows.reference_image",
    "algorithms.domains.bedding": "algorithms.domains.calibration.bedding",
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
    "algorithms.variography.automatic": "algorithms.workflows.variogram_fitting",
    "algorithms.variography.model": "algorithms.covariance.model",
    "algorithms.variography.shapes": "algorithms.covariance.shapes",
    "algorithms.variography.text": "algorithms.covariance.text",
    "algorithms.variography.trial": "algorithms.workflows.variogram_selection",
    "filters.core.catalog": "filters.core.declarations.catalog",
    "filters.core.collar_reader": "filters.core.options.collar_reader",
    "filters.core.conditioning": "filters.core.options.conditioning",
    "filters.core.dataset": "filters.core.datasets.dataset",
    "filters.core.filter": "filters.core.execution.filter",
    "filters.core.foreign": "filters.core.datasets.foreign",
    "filters.core.geometry": "filters.core.datasets.geometry",
    "filters.core.legend_place": "filters.core.datasets.legend_place",
    "filters.core.local_field": "filters.core.options.local_field",
    "filters.core.lookahead": "filters.core.execution.lookahead",
    "filters.core.messages": "filters.core.execution.messages",
    "filters.core.moved": "filters.core.options.moved",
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
    "filters.core.reader": "filters.core.options.reader",
    "filters.core.realizations": "filters.core.execution.realizations",
    "filters.core.record": "filters.core.execution.record",
    "filters.core.sample_arrays": "filters.core.datasets.sample_arrays",
    "filters.core.table": "filters.core.datasets.table",
    "filters.core.typed_lists": "filters.core.declarations.typed_lists",
    "filters.core.variogram_source": "filters.core.options.variogram_source",
    "filters.core.vtk_arrays": "filters.core.datasets.vtk_arrays",
    "filters.core.vtk_images": "filters.core.datasets.vtk_images",
    "filters.core.writer": "filters.core.options.writer",
    "filters.estimation.weighing": "filters.estimation.local_estimator",
    "filters.simulation.on_path": "filters.simulation.sequential",
    "filters.simulation.simulating": "filters.simulation.simulator",
}


class _OldPaths(MetaPathFinder, Loader):
    """Makes an old path another name for the very module at the new one."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        is_ours = name.startswith("gossan.") and name.removeprefix("gossan.") in MOVED
        return ModuleSpec(name, self) if is_ours else None

    def exec_module(self, module: ModuleType) -> None:
        new = MOVED[module.__name__.removeprefix("gossan.")]
        sys.modules[module.__name__] = importlib.import_module(f"gossan.{new}")


sys.meta_path.append(_OldPaths())
