"""Mining geostatistics, with an uncertainty that is checked against withheld holes.

Every filter is a class here, such as `gossan.Kriging`. It takes DataFrames, PyVista meshes or other
filters, and gives its results by `output()`, `to_pandas()` and `plot()`. `help` lists its settings.

A name is imported at its first use, so that `import gossan` takes no time.
"""

from __future__ import annotations

import importlib
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gossan.algorithms.version import VERSION

if TYPE_CHECKING:
    from gossan.algorithms.categories import Categories
    from gossan.algorithms.covariance.model import Structure, Variogram
    from gossan.algorithms.covariance.text import format_variogram, parse_variogram
    from gossan.algorithms.errors import InputError
    from gossan.algorithms.feedback import GossanWarning
    from gossan.algorithms.geometry.ellipsoid import Ellipsoid
    from gossan.algorithms.geometry.grid import Grid
    from gossan.algorithms.samples import Samples
    from gossan.algorithms.search.neighbors import Search
    from gossan.algorithms.workflows.estimation import KrigingPlan, estimate_grades
    from gossan.algorithms.workflows.gaussian_simulation import simulate_grades
    from gossan.algorithms.workflows.variogram_sources import Variograms
    from gossan.filters.anisotropy.choose_field import ChooseField
    from gossan.filters.anisotropy.convert_angles import ConvertAngles
    from gossan.filters.anisotropy.dip_anisotropy import DipAnisotropy
    from gossan.filters.anisotropy.gradient_anisotropy import GradientAnisotropy
    from gossan.filters.anisotropy.interpolate_anisotropy import InterpolateAnisotropy
    from gossan.filters.anisotropy.pca_anisotropy import PCAAnisotropy
    from gossan.filters.anisotropy.rescale_ratios import RescaleRatios
    from gossan.filters.anisotropy.smooth_anisotropy import SmoothAnisotropy
    from gossan.filters.anisotropy.spatial_deformation import SpatialDeformation
    from gossan.filters.anisotropy.surface_anisotropy import SurfaceAnisotropy
    from gossan.filters.anisotropy.undo_deformation import UndoDeformation
    from gossan.filters.coordinates.column_means import ColumnMeans
    from gossan.filters.coordinates.example_logs import ExampleLogs
    from gossan.filters.coordinates.pick_contacts import PickContacts
    from gossan.filters.coordinates.restore_faults import RestoreFaults, UndoFaultRestoration
    from gossan.filters.coordinates.slowness_to_velocity import SlownessToVelocity
    from gossan.filters.coordinates.stratigraphic_coordinates import (
        StratigraphicCoordinates,
        UndoStratigraphicCoordinates,
    )
    from gossan.filters.coordinates.time_to_depth import TimeToDepth
    from gossan.filters.coordinates.uncertainty_intervals import UncertaintyIntervals
    from gossan.filters.coordinates.unfold import Refold, Unfold
    from gossan.filters.core.datasets.dataset import Dataset
    from gossan.filters.core.datasets.table import Table
    from gossan.filters.core.declarations.parameters import ArrayName, Choice, Flag, Integer, Number
    from gossan.filters.core.declarations.ports import Input, Output
    from gossan.filters.core.execution.filter import Filter
    from gossan.filters.data.back_transform import BackTransform
    from gossan.filters.data.block_model import BlockModel
    from gossan.filters.data.block_model_reader import BlockModelReader
    from gossan.filters.data.composite import Composite
    from gossan.filters.data.contact_analysis import ContactAnalysis
    from gossan.filters.data.correlations import Correlations
    from gossan.filters.data.decluster import Decluster
    from gossan.filters.data.distribution_plot import DistributionPlot
    from gossan.filters.data.down_hole_points import DownHolePoints
    from gossan.filters.data.drillholes import Drillholes
    from gossan.filters.data.example_deposit import ExampleDeposit
    from gossan.filters.data.fit_block_model import FitBlockModel
    from gossan.filters.data.flagging import FlagBelow, FlagInside
    from gossan.filters.data.gslib_writers import GSLIBWriter, SGeMSWriter
    from gossan.filters.data.hole_traces import HoleTraces
    from gossan.filters.data.indicators import Indicators
    from gossan.filters.data.las_reader import LASReader
    from gossan.filters.data.loft import Loft
    from gossan.filters.data.merge_categories import MergeCategories
    from gossan.filters.data.normal_scores import NormalScores
    from gossan.filters.data.points_reader import PointsReader
    from gossan.filters.data.quick_start import QuickStart
    from gossan.filters.data.significant_intercepts import SignificantIntercepts
    from gossan.filters.data.statistics import Statistics
    from gossan.filters.data.strip_log import StripLog
    from gossan.filters.data.table_writers import CSVWriter, TableWriter, WorkbookWriter
    from gossan.filters.data.top_cut import TopCut
    from gossan.filters.domains.calibrate_c import CalibrateC
    from gossan.filters.domains.classifier_c import ClassifierC
    from gossan.filters.domains.clean_image import CleanImage
    from gossan.filters.domains.compare_models import CompareModels
    from gossan.filters.domains.contact_sim import ContactSim
    from gossan.filters.domains.contact_statistics import ContactStatistics
    from gossan.filters.domains.distance_simulation import DistanceSimulation
    from gossan.filters.domains.geological_model import GeologicalModel
    from gossan.filters.domains.implicit_model import ImplicitModel
    from gossan.filters.domains.signed_distance_c import SignedDistanceC
    from gossan.filters.domains.snesim import SNESIM
    from gossan.filters.domains.softmax_probabilities import SoftmaxProbabilities
    from gossan.filters.domains.uncertainty_zone import UncertaintyZone
    from gossan.filters.domains.validate_domains import ValidateDomains
    from gossan.filters.estimation.classify import Classify
    from gossan.filters.estimation.cross_validation import CrossValidation
    from gossan.filters.estimation.global_kriging import GlobalKriging
    from gossan.filters.estimation.indicator_kriging import IndicatorKriging
    from gossan.filters.estimation.inverse_distance import InverseDistance
    from gossan.filters.estimation.kriging import Kriging
    from gossan.filters.estimation.nearest_neighbor import NearestNeighbor
    from gossan.filters.estimation.neighborhood_analysis import NeighborhoodAnalysis
    from gossan.filters.estimation.search_ellipsoid import SearchEllipsoid
    from gossan.filters.estimation.swath_plot import SwathPlot
    from gossan.filters.results.accuracy_plot import AccuracyPlot
    from gossan.filters.results.average_blocks import AverageBlocks
    from gossan.filters.results.convergence import Convergence
    from gossan.filters.results.grade_tonnage import GradeTonnage
    from gossan.filters.results.histogram_reproduction import HistogramReproduction
    from gossan.filters.results.reconcile import Reconcile
    from gossan.filters.results.report import Report
    from gossan.filters.results.section import Section
    from gossan.filters.results.summarize import Summarize
    from gossan.filters.results.variance_split import VarianceSplit
    from gossan.filters.results.variogram_reproduction import VariogramReproduction
    from gossan.filters.results.volume_report import VolumeReport
    from gossan.filters.simulation.dss import DSS
    from gossan.filters.simulation.sgs import SGS
    from gossan.filters.simulation.sis import SIS
    from gossan.filters.simulation.turning_bands import TurningBands
    from gossan.filters.variography.bigaussian_check import BigaussianCheck
    from gossan.filters.variography.experimental_variogram import ExperimentalVariogram
    from gossan.filters.variography.variogram_map import VariogramMap
    from gossan.filters.variography.variogram_model import VariogramModel

__version__ = VERSION

# The imports above are the one list of names, for type checkers and for `__getattr__` alike.
_IMPORTS = re.findall(
    r"(?m)^    from (\S+) import (\([^)]*\)|.*)", Path(__file__).read_text(encoding="utf-8")
)
_MODULES = {name: module for module, names in _IMPORTS for name in re.findall(r"\w+", names)}
_SUBPACKAGES = ("algorithms", "filters", "formats")

if not TYPE_CHECKING:
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> Any:
        if name in _SUBPACKAGES:
            return importlib.import_module(f"{__name__}.{name}")
        if name not in _MODULES:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        try:
            return getattr(importlib.import_module(_MODULES[name]), name)
        except ModuleNotFoundError as error:
            if error.name != "vtkmodules":
                raise
            raise ImportError(f'gossan.{name} needs VTK: pip install ".[pyvista]"') from error

    def __dir__() -> list[str]:
        return [*__all__, *_SUBPACKAGES, "__version__"]
