"""Automatic variograms of a grade, from the likelihood of its normal scores."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.gradient import gradient_field, suggested_window
from gossan.algorithms.anisotropy.ratios import RatioLimits
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.likelihood import VariogramBelief
from gossan.algorithms.preparation.normal_scores import normal_scores
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.regional import RegionalField
from gossan.algorithms.variography.draft import Draft
from gossan.algorithms.variography.tidying import tidied
from gossan.algorithms.workflows.declustering import declustered
from gossan.algorithms.workflows.field_selection import deal_folds
from gossan.algorithms.workflows.reference_image import Reference, reference_grid
from gossan.algorithms.workflows.variogram_fitting import fit_automatically
from gossan.algorithms.workflows.variogram_selection import VariogramSelection, advantage

_FEWEST_SAMPLES = 10
_FOLDS = 4
_CLEARLY, _PLAINLY = 2.0, 3.0  # standard errors


def fit_by_likelihood(samples: Samples, field: AnisotropyField | None = None) -> Variogram:
    """Return the most probable model, which follows a `field` as far as the samples bear it out.

    It is that of the normal scores at the grade's variance, since a few high grades would decide a
    fit to the grades themselves. Indicators of several classes, and samples too few or too alike
    for any fit, go to `fit_automatically`. So do grades that bear out a field made from other data,
    unless that predicts worse: it is rich beds that follow a fold, and scores make little of them.
    """
    known = samples.take(samples.complete)
    if known.values.ndim > 1 or known.count < _FEWEST_SAMPLES or not np.ptp(known.values):
        return fit_automatically(samples.points, samples.values, samples.holes, field=field)
    with feedback.silenced():  # what is told of the samples is told where they are used
        known = declustered(known.distinct())
    scores = known.replace(values=normal_scores(known.values, known.weights, ties="Shared").scores)
    model = _prior_and_belief(_standard(scores), field)[1].variogram
    if field and not field.source and any(model.field_stretch or ()):
        whole = fit_automatically(samples.points, samples.values, samples.holes, field=field)
        if not _is_worse(whole, model, known, field):
            return whole
    variance = float(np.cov(known.values, aweights=known.weights, bias=True)) or 1e-12
    return tidied(model.with_sill(model.sill * variance), Draft())


def regional_field(
    scores: Sequence[Samples], field: AnisotropyField | None
) -> RegionalField | None:
    """Fit the scores of all domains together, and then each from there."""
    if not scores:
        return None
    with feedback.silenced():  # samples that coincide have been told of
        own = [each.distinct() for each in scores]
        pooled = (
            scores[0].replace(values=np.fmax.reduce([each.values for each in scores])).distinct()
        )
    with feedback.stage(0.0, 0.3):
        prior, common = _prior_and_belief(pooled, field)
    with feedback.stage(0.3, 1.0):
        fits = (common.akin(prior).given(each) for each in feedback.stages(own))
        return RegionalField(own, list(fits) if len(own) > 1 else [common], common)


def _standard(samples: Samples) -> Samples:
    deviation = np.sqrt(np.cov(samples.values, aweights=samples.weights, bias=True))
    return samples.replace(values=samples.values / (deviation or 1.0))


def _prior_and_belief(
    scores: Samples, field: AnisotropyField | None
) -> tuple[VariogramBelief, VariogramBelief]:
    """Return what is believed before distinct scores and after; with the field, if it helps."""
    prior, seen = VariogramBelief.prior(scores.points), _without_own_hole(scores, field)
    needed = _PLAINLY if seen is field else _CLEARLY  # a field from logged rocks has seen the holes
    if seen and (belief := prior.beside(seen).given(scores)).field_evidence > needed:
        return prior.beside(seen), belief
    return prior.beside(field, held=True), prior.given(scores).beside(field, held=True)


def _is_worse(
    whole: Variogram, partial: Variogram, grades: Samples, field: AnisotropyField
) -> bool:
    """Whether a model that follows a field wholly errs clearly more at withheld holes."""
    trial = VariogramSelection(grades.points, grades.values[:, None], grades.holes)
    errors = trial.errors(partial, field.stretches(grades.points)(partial.field_stretch or ()))
    rival = trial.errors(field.reference(whole), field.metrics(grades.points))
    return advantage(errors, rival) > _CLEARLY


def _without_own_hole(samples: Samples, field: AnisotropyField | None) -> AnisotropyField | None:
    """Return a field as it would be where nothing was drilled, if that can be told.

    One that was made from these very values fits them however little it can predict. It is made
    again for each fold of holes, from the others.
    """
    if not (field and field.source):
        return field
    try:
        grid, folds = reference_grid(samples.points), deal_folds(samples, _FOLDS)
    except InputError:
        return None
    axes, ratios = np.empty((samples.count, 3, 3)), np.empty((samples.count, 2))
    for fold in np.unique(folds):
        with feedback.silenced():
            images = Reference().images(samples.take(folds != fold), grid)
            made = gradient_field(grid, images, suggested_window(grid), RatioLimits())
        points = samples.points[folds == fold]
        axes[folds == fold], ratios[folds == fold] = made.frames(points), made.ratios(points)
    return AnisotropyField(samples.points, axes, ratios)
