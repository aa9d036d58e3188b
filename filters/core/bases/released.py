"""The bases that version 0.1 offered to filters of one's own. New filters hold the groups."""

from __future__ import annotations

from typing import Any, Callable, TypeVar

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.filters.core.attachments.variograms import variogram_values
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import hole_labels
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.core.options.search import SearchOptions
from gossan.filters.core.options.variograms import VariogramOptions

Value = TypeVar("Value")


class Searching(Filter):
    """A filter that searches for neighbours."""

    _search = SearchOptions()

    def search(self, anisotropy: Ellipsoid, suffix: str = "") -> Search:
        """Return the search; see `SearchOptions.along`."""
        return self._search.along(anisotropy, suffix.removeprefix("_"))


class UsingVariogram(Filter):
    """A filter that needs a variogram model."""

    _variograms = VariogramOptions()

    def model(
        self,
        samples: Dataset,
        array: str,
        values: Floats | None = None,
        *,
        holes: Integers | None = None,
        field: AnisotropyField | None = None,
        label: str = "variogram",
    ) -> Variogram:
        """Return the model that is typed, or attached, or fitted to `values` or to the array."""
        source = self._variograms.source(samples, array, field, by_likelihood=False)
        if not (model := source.stated("")):
            holes = (
                hole_labels(samples, getattr(self, "hole_array", "")) if holes is None else holes
            )
            values = variogram_values(samples, array) if values is None else values
            model = source.fit(Samples(samples.points, values, holes))
        self.chose(**{label: format_variogram(model)})
        return model


class SimulationFilter(Filter):
    """A filter whose time steps are realizations; `execute` draws number `self.step`."""

    _draws = RealizationOptions()

    def shared(
        self, name: str, build: Callable[[], Value], *ignoring: str, also: Any = None
    ) -> Value:
        """Return what all realizations of all seeds have in common, built once."""
        return self._draws.shared(name, build, *ignoring, also=also)
