"""Local against global anisotropy on the folded Example Deposit, judged by the true copper.

Usage: python benchmarks/studies/folded_anisotropy.py [seeds]

The field comes from the logged rock types alone. "Tuned" variograms are optimised against the
truth, which no user could do, so the tuned global one is the best that global anisotropy offers.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from gossan.algorithms.anisotropy.deformation import deform
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.gradient import gradient_field, suggested_window
from gossan.algorithms.anisotropy.ratios import RatioLimits
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.covariance.text import format_variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.kriging.estimate import estimate
from gossan.algorithms.kriging.estimators import LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.preparation.coding import indicators
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.streams import stream
from gossan.algorithms.synthetic.deposit import EXTENT, Deposit
from gossan.algorithms.synthetic.drilling import drill
from gossan.algorithms.workflows.likelihood_fitting import fit_by_likelihood
from gossan.algorithms.workflows.reference_image import Reference, reference_grid
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

SCORED, TUNED_ON, TRIALS = 60_000, 10_000, 90  # random points, and variograms tried


@dataclass(frozen=True)
class Case:
    """Samples, and the truth at random points."""

    samples: Samples
    places: Floats
    truth: Floats

    def rmse(
        self, model: Variogram, field: AnisotropyField | None = None, convolution: bool = False
    ) -> float:
        """Return the error of ordinary kriging from the 32 nearest samples."""
        near = Neighborhood(Search(model.anisotropy), field=field and field.under(model))
        kriging = LocalKriging(near, model, convolution=convolution)
        errors = estimate(kriging, self.samples, self.places).values - self.truth
        return float(np.sqrt(np.mean(errors**2)))

    def tuned(self, field: AnisotropyField | None) -> Variogram:
        """Return the exponential model whose nugget, ranges and global angles err least."""
        few = replace(self, places=self.places[:TUNED_ON], truth=self.truth[:TUNED_ON])

        def model(numbers: Floats) -> Variogram:
            shape = Ellipsoid(np.exp(numbers[1:4]), 0.0 if field else 30 * numbers[4:])
            return Variogram(float(np.exp(numbers[0])), (Structure("exponential", 1.0, shape),))

        start = np.r_[np.log([0.1, 500, 200, 80]), np.zeros(0 if field else 3)]
        simplex = np.vstack([start, start + 0.5 * np.eye(len(start))])
        options = {"initial_simplex": simplex, "maxfev": TRIALS // (2 if field else 1)}
        best = minimize(
            lambda numbers: few.rmse(model(numbers), field),
            start,
            method="Nelder-Mead",
            options=options,
        )
        return model(best.x)


def study(seed: int) -> None:
    """Print the errors on one deposit."""
    deposit, core = Deposit(seed), drill(EXTENT, 48, 4.0, seed)
    points, places = (core.starts + core.ends) / 2, stream(0).uniform(0, EXTENT, (SCORED, 3))
    logged, grid = deposit.at(points), reference_grid(points)
    samples = Samples.of(points, logged.copper, core.holes)
    images = Reference().images(replace(samples, values=indicators(logged.rock)), grid)
    field = gradient_field(grid, images, suggested_window(grid), RatioLimits())
    case, space = Case(samples, places, deposit.at(places).copper), deform(field, grid.corners())
    deformed = Case(replace(samples, points=space.apply(points)), space.apply(places), case.truth)
    local = fit_by_likelihood(samples, field)
    refitted = fit_automatically(deformed.samples.points, samples.values, anisotropy="Isotropic")
    rows: dict[str, tuple] = {
        "Global, fitted": (case, fit_by_likelihood(samples)),
        "Global, tuned": (case, case.tuned(None)),
        "Moving windows, fitted": (case, local, field),
        "Kernel convolution, fitted": (case, local, field, True),
        "Spatial deformation, fitted": (deformed, refitted),
        "Moving windows, tuned": (case, case.tuned(field), field),
    }
    errors = {name: Case.rmse(*row) for name, row in rows.items()}
    for name, error in errors.items():
        change = error / errors["Global, tuned"] - 1
        print(f"{seed} | {name} | {error:.3f} ({change:+.1%}) | {format_variogram(rows[name][1])}")


if __name__ == "__main__":
    for each in sys.argv[1:] or ("1", "2"):
        study(int(each))
