"""Fitting a variogram model to samples with nothing else given."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers, as_points, as_values
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.preparation.spacing import sample_spacing
from gossan.algorithms.variography.draft import Draft, DraftStructure
from gossan.algorithms.variography.fitting import (
    LAYERED,
    PLAN,
    SPHERE,
    TRIAXIAL,
    UNTURNED,
    UNTURNED_PLAN,
    Fit,
    Symmetry,
    fit_draft,
)
from gossan.algorithms.variography.pooling import PooledLags, pool_lags
from gossan.algorithms.variography.tidying import tidied
from gossan.algorithms.workflows.variogram_selection import VariogramSelection, advantage

ANISOTROPIES = ("Automatic", "Isotropic", "Layered", "Any")
_LEAST_SAMPLES = 10
_LEAST_FOR_ANISOTROPY = 50
_MOST_PASSES = 4
_SETTLED = 2.0  # a frame that differs from the model by less than this ratio pools well enough
_TWO = ("spherical", "spherical")
_NESTINGS = (("spherical",), ("exponential",), _TWO, ("spherical",) * 3)
_WORTH_A_STRUCTURE = 0.9  # what each further one must bring the misfit down to
_OUTLYING = 0.005  # the share of the values at either end that is pulled in
# Against a freer model's misfit over a simpler one's: by how many standard errors it must also
# predict better. One that fits far better need only not be clearly worse.
_PROOF_NEEDED = ((0.35, 0.65, 0.8, 0.9, 1.0), (-1.0, 0.0, 1.5, 3.0, 4.0))
_CREDIT_FOR_LAYERS = 1.0  # they are common, and with no angle to choose they are hard to overfit


def fit_automatically(
    points: ArrayLike,
    values: ArrayLike,
    holes: ArrayLike | None = None,
    *,
    draft: Draft | None = None,
    anisotropy: str = "Automatic",
    field: AnisotropyField | None = None,
) -> Variogram:
    """Fit a nugget and up to three structures, with the variance as their total sill.

    The model is a sphere unless a layered or a freely turned ellipsoid both fits the pairs
    better and holds up in cross-validation. The same samples always give the same model.

    Parameters
    ----------
    values
        (n,), or (n, columns) for the sum of the columns' variograms, such as the multiphase
        variogram of indicators. Samples with a NaN are left out.
    holes
        Each sample's hole, so that cross-validation can withhold whole holes.
    draft
        The shapes to use and the numbers to lock.
    anisotropy
        One of `ANISOTROPIES`. All but "Automatic" impose the kind of ellipsoid.
    field
        If given, three ranges are fitted along its local axes, and no angles.
    """
    if anisotropy not in ANISOTROPIES:
        raise InputError(f"Anisotropy must be one of {', '.join(ANISOTROPIES)}: '{anisotropy}'.")
    draft = draft or Draft()
    if draft.model:
        return draft.model
    given = as_points(points, "samples")
    points, columns, rows = _distinct(given, values)
    if len(points) < _LEAST_SAMPLES or not np.ptp(columns, axis=0).any():
        return _stand_in(points, columns, draft)
    variance, turns = float(columns.var(axis=0).sum()), field.turns(given[rows]) if field else None
    fitter = _Fitter(points, _standardized(columns), variance, draft, turns)
    symmetries = _symmetries(points, draft, anisotropy, local=field is not None)
    candidates = [fitter.sphere()]
    for symmetry in feedback.stages(symmetries):
        candidates.append(fitter.refined(candidates[-1], symmetry))
    chosen = candidates[-1]
    if symmetries and anisotropy == "Automatic" and not (draft.locks_geometry or field):
        labels = None if holes is None else np.asarray(holes)[rows]
        chosen = fitter.supported(
            candidates, VariogramSelection(points, fitter.standardized, labels)
        )
    return tidied(fitter.nested(chosen), draft)


@dataclass(frozen=True, eq=False)
class _Candidate:
    symmetry: Symmetry
    frame: Ellipsoid
    pooled: PooledLags
    fit: Fit

    @property
    def anisotropy(self) -> Ellipsoid:
        return self.fit.variogram.anisotropy


@dataclass(frozen=True, eq=False)
class _Fitter:
    points: Floats
    standardized: Floats
    variance: float
    draft: Draft
    turns: Floats | None

    def sphere(self) -> _Candidate:
        pooled = pool_lags(self.points, self.standardized, Ellipsoid(), self.turns)
        return _Candidate(SPHERE, Ellipsoid(), pooled, self._fit(pooled, SPHERE, None))

    def refined(self, simpler: _Candidate, symmetry: Symmetry) -> _Candidate:
        """Fit a freer ellipsoid, pooling again in its frame until thin layers are resolved."""
        frame, pooled = simpler.frame, simpler.pooled
        start = simpler.anisotropy
        if symmetry == LAYERED and (across := sample_spacing(self.points)) > start.ranges[2]:
            # Round pools would lose layers this thin among the pairs that cross them.
            start = frame = Ellipsoid((2 * across, 2 * across, start.ranges[2]))
            pooled = pool_lags(self.points, self.standardized, frame, self.turns)
        fit = self._fit(pooled, symmetry, start)
        for _ in range(_MOST_PASSES - 1):
            found = fit.variogram.anisotropy
            if np.linalg.cond(found.matrix @ np.linalg.inv(frame.matrix)) < _SETTLED:
                break
            frame, pooled = found, pool_lags(self.points, self.standardized, found, self.turns)
            fit = self._fit(pooled, symmetry, found)
        return _Candidate(symmetry, frame, pooled, fit)

    def supported(self, candidates: list[_Candidate], selection: VariogramSelection) -> _Candidate:
        """Return the simplest candidate that no freer one beats."""
        best, best_errors = candidates[0], selection.errors(candidates[0].fit.variogram)
        for rival in candidates[1:]:
            errors = selection.errors(rival.fit.variogram)
            # Each is judged on the other's pools too, since a frame favours its own model.
            ratio = np.prod([_misfit_ratio(rival, best, each.pooled) for each in (rival, best)])
            credit = _CREDIT_FOR_LAYERS if rival.symmetry == LAYERED else 0.0
            if advantage(errors, best_errors) + credit > np.interp(np.sqrt(ratio), *_PROOF_NEEDED):
                best, best_errors = rival, errors
        return best

    def nested(self, chosen: _Candidate) -> Variogram:
        """Return the fit with the number and shapes of structures that repay their cost."""
        if self.draft.structures:
            return chosen.fit.variogram
        fits = [
            chosen.fit
            if shapes == _TWO
            else self._fit(chosen.pooled, chosen.symmetry, chosen.anisotropy, shapes)
            for shapes in _NESTINGS
        ]
        costs = [fit.misfit / _WORTH_A_STRUCTURE ** len(fit.variogram.structures) for fit in fits]
        return fits[np.argmin(costs)].variogram

    def _fit(
        self,
        pooled: PooledLags,
        symmetry: Symmetry,
        start: Ellipsoid | None,
        shapes: tuple[str, ...] = _TWO,
    ) -> Fit:
        structures = self.draft.structures or tuple(map(DraftStructure, shapes))
        draft = replace(self.draft, structures=structures)
        return fit_draft(pooled, self.variance, draft, symmetry, start)


def _misfit_ratio(rival: _Candidate, best: _Candidate, pooled: PooledLags) -> float:
    models = (each.fit.variogram for each in (rival, best))
    errors = [model.gamma(pooled.lags) / model.sill - pooled.gamma for model in models]
    return float((pooled.weights @ errors[0] ** 2) / (pooled.weights @ errors[1] ** 2 + 1e-30))


def _symmetries(points: Floats, draft: Draft, anisotropy: str, local: bool) -> list[Symmetry]:
    """Return the kinds of ellipsoid to try after the sphere, each freer than the last."""
    flat = not np.ptp(points[:, 2])
    few = len(points) < _LEAST_FOR_ANISOTROPY and not draft.locks_geometry
    if anisotropy == "Isotropic" or (anisotropy == "Automatic" and few):
        return []
    if anisotropy == "Layered":
        return [] if flat else [LAYERED]
    if local:
        return [UNTURNED_PLAN] if flat else [LAYERED, UNTURNED]
    return [PLAN] if flat else [LAYERED, TRIAXIAL]


def _distinct(points: Floats, values: ArrayLike) -> tuple[Floats, Floats, Integers]:
    """Return the points, values and rows of one sample with values at each location, sorted."""
    columns = as_values(values, len(points))
    columns = columns[:, None] if columns.ndim == 1 else columns
    rows = np.flatnonzero(np.isfinite(columns).all(axis=1))
    if not len(rows):
        raise InputError("No sample has a value, so no variogram can be fitted.")
    local = LocalOrigin.of(points[rows]).shift(points[rows])
    order = np.lexsort(local.T)
    order = order[np.r_[True, np.diff(local[order], axis=0).any(axis=1)]]
    rows = rows[order]
    return local[order], columns[rows], rows


def _standardized(columns: Floats) -> Floats:
    """Centre and scale, after pulling in the few extremes that would decide the fit alone."""
    low, high = np.quantile(columns, (_OUTLYING, 1 - _OUTLYING), axis=0)
    columns = np.where(high > low, np.clip(columns, low, high), columns)
    return (columns - columns.mean(axis=0)) / np.sqrt(columns.var(axis=0).sum())


def _stand_in(points: Floats, columns: Floats, draft: Draft) -> Variogram:
    """Return a neutral model where none can be fitted, so that a small domain stops nothing."""
    varies = np.ptp(columns, axis=0).any()
    cause = (
        f"{len(points)} samples are too few" if varies else "Values that are all equal are no use"
    )
    if draft != Draft():
        raise InputError(f"{cause} for fitting a variogram. State every number of the model.")
    feedback.warn(f"{cause} for fitting a variogram; a default model stands in. Give your own.")
    sill = float(columns.var(axis=0).sum()) if varies else 1e-12
    reach = float(np.linalg.norm(np.ptp(points, axis=0))) / 2 or 1.0
    return tidied(
        Variogram(0.1 * sill, (Structure("spherical", 0.9 * sill, Ellipsoid(reach)),)), draft
    )
