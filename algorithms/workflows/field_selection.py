"""Ranking fields and estimators by cross-validation (after Caixeta 2020).

A field built from all the samples has seen each value that is withheld, and flatters itself. So
every fold gets fields built without it. Variograms are fitted once, to all the samples.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from gossan.algorithms import feedback, limits
from gossan.algorithms.anisotropy.deformation import Deformation, deform
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.gradient import gradient_field
from gossan.algorithms.anisotropy.ratios import RatioLimits
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.estimate import estimate
from gossan.algorithms.kriging.estimators import InverseDistance, LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.kriging.validation import Scores, Validation
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.streams import stream
from gossan.algorithms.workflows.reference_image import Reference
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

MOVING_WINDOWS, CONVOLUTION = "Moving windows", "Kernel convolution"
INVERSE_DISTANCE, DEFORMATION = "Inverse distance", "Spatial deformation"
_BASELINES = {"Global anisotropy": "Any", "Global isotropy": "Isotropic"}
_ESTIMATES = limits.Limit("trial estimates", 200_000_000, "Try fewer windows, ratios or powers.")


@dataclass(frozen=True)
class FieldParameters:
    """How a field is made from samples. The intermediate limit is the root of the minor one."""

    reference: Reference
    window: float
    lowest_ratio: float

    def field(self, grid: Grid, images: Floats) -> AnisotropyField:
        """Return the field of the reference's images."""
        rescale = RatioLimits((self.lowest_ratio, 1.0), (self.lowest_ratio**0.5, 1.0))
        return gradient_field(grid, images, self.window, rescale)


@dataclass(frozen=True)
class Candidate:
    """An estimator with its variogram, and its field unless it is a global one."""

    estimator: str
    variogram: Variogram
    field_parameters: FieldParameters | None = None


@dataclass(frozen=True, eq=False)
class FieldSelection:
    """Samples on which to try fields.

    Attributes
    ----------
    guide
        The same samples, with the values whose gradients make a field: grades, or rock indicators.
    grid
        That of the reference images.
    search
        Gives the search that goes with a variogram's anisotropy.
    variogram
        The model along the local axes; if None, one is fitted for each image and window, and
        tried both as it is and with the field's ratios in place of its own.
    """

    samples: Samples
    guide: Samples
    grid: Grid
    search: Callable[[Ellipsoid], Search] = Search
    variogram: Variogram | None = None

    def field(self, field_parameters: FieldParameters) -> AnisotropyField:
        """Return a field built from all the samples."""
        images = field_parameters.reference.images(self.guide, self.grid)
        return field_parameters.field(self.grid, images)

    def candidates(
        self, parameter_sets: list[FieldParameters], estimators: list[str]
    ) -> list[Candidate]:
        """Return the global baselines, and each estimator with each field."""
        _ESTIMATES.check(len(parameter_sets) * len(estimators) * len(self.samples.points))
        data = (self.samples.points, self.samples.values, self.samples.holes)
        with feedback.stage(0.0, 0.2):
            found = [
                Candidate(name, fit_automatically(*data, anisotropy=kind))
                for name, kind in feedback.stages(list(_BASELINES.items()))
            ]
        models: dict[tuple[Reference, float], Variogram] = {}
        with feedback.stage(0.2, 1.0):
            for field_parameters, field in self._fields(parameter_sets, self.guide):
                # Ratio limits turn no axis.
                key = field_parameters.reference, field_parameters.window
                if key not in models:
                    models[key] = self.variogram or fit_automatically(*data, field=field)
                stated = [models[key]]
                if not self.variogram:
                    stated.append(field.on_minor_axis(models[key]))
                for name in estimators:
                    if name == DEFORMATION:
                        moved = self._space(field).apply(data[0])
                        model = fit_automatically(moved, *data[1:], anisotropy="Isotropic")
                        found.append(Candidate(name, model, field_parameters))
                    else:
                        found += [Candidate(name, model, field_parameters) for model in stated]
        return found

    def scores(self, candidates: list[Candidate], folds: Integers) -> list[Scores]:
        """Cross-validate, and score each candidate on the samples that all could estimate."""
        estimates = self.estimates(candidates, folds)
        common = np.isfinite(estimates - self.samples.values).all(axis=0)
        if not common.any():
            raise InputError("No withheld sample has others in reach. Widen the Search Radii.")
        no_variance = np.full(len(folds), np.nan)
        return [
            Validation(self.samples.values, row, no_variance).scores(common) for row in estimates
        ]

    def estimates(self, candidates: list[Candidate], folds: Integers) -> Floats:
        """Return (candidates, samples) estimates, each made without the sample's fold."""
        result = np.full((len(candidates), len(folds)), np.nan)
        parameter_sets = list(
            dict.fromkeys(each.field_parameters for each in candidates if each.field_parameters)
        )
        for fold in feedback.stages(np.unique(folds).tolist()):
            out = folds == fold
            kept, places = self.samples.take(~out), self.samples.points[out]
            guide = self.guide.take(~out)
            for field_parameters, field in self._fields_and_none(parameter_sets, guide):
                for row, each in enumerate(candidates):
                    if each.field_parameters == field_parameters:
                        result[row, out] = self._estimate(each, field, kept, places)
        return result

    def _fields(
        self, parameter_sets: list[FieldParameters], guide: Samples
    ) -> Iterator[tuple[FieldParameters, AnisotropyField]]:
        references = list(dict.fromkeys(each.reference for each in parameter_sets))
        for reference in feedback.stages(references):
            with feedback.stage(0.0, 0.5):
                images = reference.images(guide, self.grid)
            with feedback.stage(0.5, 1.0):
                sharing = [each for each in parameter_sets if each.reference == reference]
                for field_parameters in feedback.stages(sharing):
                    yield field_parameters, field_parameters.field(self.grid, images)

    def _fields_and_none(
        self, parameter_sets: list[FieldParameters], guide: Samples
    ) -> Iterator[tuple[FieldParameters | None, AnisotropyField | None]]:
        yield from self._fields(parameter_sets, guide)
        with feedback.stage(1.0, 1.0):
            yield None, None

    def _space(self, field: AnisotropyField) -> Deformation:
        return deform(field, self.samples.points)

    def _estimate(
        self, candidate: Candidate, field: AnisotropyField | None, kept: Samples, at: Floats
    ) -> Floats:
        name, model = candidate.estimator, candidate.variogram
        if field and name == DEFORMATION:
            space, field = self._space(field), None
            kept, at = replace(kept, points=space.apply(kept.points)), space.apply(at)
        near = Neighborhood(self.search(model.anisotropy), field=field)
        if name == INVERSE_DISTANCE:
            return estimate(InverseDistance(near), kept, at).values
        kriging = LocalKriging(near, model, convolution=name == CONVOLUTION)
        return estimate(kriging, kept, at).values


def deal_folds(samples: Samples, count: int, seed: int = 0) -> Integers:
    """Deal whole holes, or else distinct locations, evenly and at random into folds."""
    groups = samples.holes
    if groups is None:
        groups = np.unique(samples.points, axis=0, return_inverse=True)[1].ravel()
    if len(valued := np.unique(groups[samples.complete])) < 3:
        raise InputError(
            f"Cross-validating a field needs values in 3 holes or places, not {len(valued)}."
        )
    folds = np.zeros(groups.max() + 1, np.int64)
    folds[valued] = stream(seed, "field folds").permutation(len(valued)) % count
    return folds[groups]
