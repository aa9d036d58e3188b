"""A normal vector that is known to be positive throughout.

Expectation propagation (Minka 2001; Cunningham, Hennig and Lacoste-Julien 2011) puts a noisy
measurement in the place of each inequality, so that kriging treats it as one more datum.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.special import log_ndtr

from gossan.algorithms.arrays import Floats
from gossan.algorithms.compiled import kernel

_LEAST_SHRINKAGE, _MOST_SHRINKAGE = 1e-4, 1 - 1e-5  # of a variance by one inequality
_DAMPING, _SETTLED, _MOST_SWEEPS = 0.6, 0.02, 30
_MARGIN = 0.1  # of its deviation: the least by which a drawn value is positive
_MOST_CORRECTIONS = 30  # for each value


@dataclass(frozen=True, eq=False)
class PseudoData:
    """The measurements, their error variances, and the log-probability of the inequalities."""

    values: Floats
    variances: Floats
    log_probability: float = 0.0

    @classmethod
    def of(cls, mean: Floats, covariance: Floats, start: PseudoData | None = None) -> PseudoData:
        """Return those for a vector of this mean and covariance.

        >>> half = PseudoData.of(np.zeros(1), np.ones((1, 1)))
        >>> round(float(np.exp(half.log_probability)), 3)
        0.5
        """
        if not len(mean):
            return cls(mean, mean)
        start = start or cls(mean, np.diag(covariance) / _LEAST_SHRINKAGE)
        values, variances, earlier = start.values, start.variances, np.inf
        for sweep in range(_MOST_SWEEPS):
            root = linalg.cholesky(covariance + np.diag(variances), lower=True, check_finite=False)
            inverse = linalg.lapack.dtrtri(root, lower=1)[0]
            whitened, total = inverse @ (values - mean), 1 / np.einsum("ij,ij->j", inverse, inverse)
            errors = whitened @ inverse * total  # of each, when kriged from the others
            deviations = np.sqrt(np.maximum(total - variances, 1e-9 * total))
            scores = (values - errors) / deviations
            held = log_ndtr(scores)
            if np.abs(held - earlier).max() < _SETTLED or sweep == _MOST_SWEEPS - 1:
                break
            hazard, earlier = np.exp(-(scores**2) / 2 - held) / np.sqrt(2 * np.pi), held
            shrinkage = np.clip(hazard * (hazard + scores), _LEAST_SHRINKAGE, _MOST_SHRINKAGE)
            new = _DAMPING * shrinkage / (1 - shrinkage) / deviations**2
            old = (1 - _DAMPING) / variances
            values = (new * deviations * (scores + hazard / shrinkage) + old * values) / (new + old)
            variances = 1 / (new + old)
        own = held + np.log(total) / 2 + errors**2 / total / 2
        joint = -whitened @ whitened / 2 - np.log(np.diag(root)).sum()
        return cls(values, variances, float(joint + own.sum()))


class PositiveNormal:
    """Draws from the approximation, each moved by the least that makes it positive."""

    def __init__(self, mean: Floats, root: Floats) -> None:
        """`root` is the lower Cholesky factor of the covariance."""
        covariance = root @ root.T
        self.data, self._prior, self._root = PseudoData.of(mean, covariance), mean, root
        self.noisy_root = np.linalg.cholesky(covariance + np.diag(self.data.variances))
        self._gain = solved(self.noisy_root, covariance).T
        self._covariance = np.ascontiguousarray(self._gain * self.data.variances)
        self._least = _MARGIN * np.sqrt(np.abs(np.diag(self._covariance)))

    def draw(self, random: np.random.Generator | None) -> Floats:
        """Return one vector; without a generator, the mean."""
        values, measured = self._prior, self.data.values
        if random:
            free, noise = random.standard_normal((2, len(values)))
            values = values + self._root @ free
            measured = measured + np.sqrt(self.data.variances) * noise
        values = values + self._gain @ (measured - values)
        _raise(values, self._covariance, self._least)
        return values


def solved(root: Floats, sides: Floats) -> Floats:
    """Solve a system by its lower Cholesky factor, even one of no equations."""
    return linalg.cho_solve((root, True), sides, check_finite=False) if len(root) else sides


@kernel
def _raise(values: Floats, covariance: Floats, least: Floats) -> None:
    """Lift the lowest value in turn, and the others as kriging would (Hildreth 1957)."""
    for _ in range(_MOST_CORRECTIONS * len(values)):
        lowest = np.argmin(values / least)
        if values[lowest] >= least[lowest] / 2:
            break
        values += (least[lowest] - values[lowest]) / covariance[lowest, lowest] * covariance[lowest]
