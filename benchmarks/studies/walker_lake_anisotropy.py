"""Five estimators on Walker Lake, in the set-up of Caixeta (2020).

Usage: python benchmarks/studies/walker_lake_anisotropy.py <folder of public data>
"""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from gossan.algorithms.anisotropy.deformation import deform
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.gradient import gradient_field
from gossan.algorithms.anisotropy.ratios import RatioLimits
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.estimate import estimate
from gossan.algorithms.kriging.estimators import InverseDistance, LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.kriging.validation import cross_validate
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.variography.draft import Draft, DraftStructure
from gossan.algorithms.workflows.field_selection import deal_folds
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

GRID = Grid((0.5, 0.5, -0.5), 1.0, (260, 300, 1))
NEIGHBORS, POWER, WINDOW, LOWEST_RATIO, AZIMUTH, FOLDS = 16, 3, 20, 0.2, 157, 10
ROUND = Search(Ellipsoid(60), True, NEIGHBORS)
OVAL = Search(Ellipsoid((60, 30, 30), (AZIMUTH, 0, 0)), True, NEIGHBORS)
WINDOWS, CONVOLUTION, DEFORMATION = "Moving windows", "Kernel convolution", "Spatial deformation"
Setting = tuple[LocalKriging, Samples, Floats]


def read(folder: Path) -> tuple[Samples, Floats]:
    """Return the samples of V, and its true value in each cell."""
    table = np.loadtxt(folder / "walker_lake" / "walker.dat", skiprows=8)
    cells = np.loadtxt(folder / "walker_lake" / "Exhaustive_set.csv", delimiter=",", skiprows=1)
    truth = np.empty(GRID.size)
    truth[GRID.locate(cells[:, :2])] = cells[:, 3]
    return Samples.of(table[:, 1:3], table[:, 3]), truth


def field_from(samples: Samples) -> AnisotropyField:
    """Return the field that Caixeta's cross-validation chose."""
    image = estimate(InverseDistance(Neighborhood(ROUND), POWER), samples, GRID).values
    limits = RatioLimits((LOWEST_RATIO, 1.0), tails=0.0)
    return gradient_field(GRID, image[None], WINDOW, limits, square_root=False)


def fit_models(samples: Samples, field: AnisotropyField) -> dict[str, Variogram]:
    """Fit each estimator's variogram automatically; the global axes are the published ones."""
    points, values = samples.points, samples.values
    local = field.on_minor_axis(fit_automatically(points, values, field=field))
    deformed = deform(field, GRID.centers()).apply(points)
    published = Draft(structures=(DraftStructure(angles=(AZIMUTH, 0, 0)),) * 2)
    return {
        WINDOWS: local,
        CONVOLUTION: local,
        DEFORMATION: fit_automatically(deformed, values, anisotropy="Isotropic"),
        "Global anisotropy": fit_automatically(points, values, draft=published, anisotropy="Any"),
        "Global isotropy": fit_automatically(points, values, anisotropy="Isotropic"),
    }


def setting(
    name: str, model: Variogram, field: AnisotropyField, samples: Samples, places: Floats
) -> Setting:
    """Return an estimator, with the samples and the places in the coordinates that it uses."""
    near = Neighborhood(ROUND if name == "Global isotropy" else OVAL)
    if name in (WINDOWS, CONVOLUTION):
        near = replace(near, field=field)
    elif name == DEFORMATION:
        space, near = deform(field, GRID.centers()), Neighborhood(Search(max_neighbors=NEIGHBORS))
        samples, places = replace(samples, points=space.apply(samples.points)), space.apply(places)
    return LocalKriging(near, model, convolution=name == CONVOLUTION), samples, places


def rmse(errors: Floats) -> float:
    """Return the root mean square."""
    return float(np.sqrt(np.mean(errors**2)))


def main(folder: Path) -> None:
    """Print the table."""
    samples, truth = read(folder)
    field, folds = field_from(samples), deal_folds(samples, FOLDS)
    blind = [field_from(samples.take(folds != fold)) for fold in range(FOLDS)]
    print("| Estimator | Leave one out | Ten folds, field rebuilt | Exhaustive |")
    for name, model in fit_models(samples, field).items():
        kriging, moved, cells = setting(name, model, field, samples, GRID.centers())
        withheld = np.empty(len(folds))
        for fold, rebuilt in enumerate(blind):
            out = folds == fold
            trial = setting(name, model, rebuilt, samples.take(~out), samples.points[out])
            withheld[out] = estimate(*trial).values
        errors = (
            cross_validate(kriging, moved).errors,
            withheld - samples.values,
            estimate(kriging, moved, cells).values - truth,
        )
        figures = " | ".join(f"{rmse(each):.1f}" for each in errors)
        print(f"| {name} | {figures} |  {format_variogram(model)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
