"""Kriging against GSLIB's and gstat's."""

from dataclasses import replace

import numpy as np
import pytest

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.estimate import estimate, krige
from gossan.algorithms.kriging.estimators import InverseDistance, LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.kriging.validation import cross_validate
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from support.gstat import gstat_model, run_gstat
from support.public_data import public

RANDOM = np.random.default_rng(11)
POINTS, TARGETS = (
    RANDOM.uniform(0, 200, (150, 3)).round(4),
    RANDOM.uniform(0, 200, (40, 3)).round(4),
)
DRIFT, TARGET_DRIFT = RANDOM.normal(size=150), RANDOM.normal(size=40)
SAMPLES = Samples.of(POINTS, RANDOM.lognormal(size=150) + DRIFT)
MODEL = parse_variogram(
    "0.15 nugget + 0.6 spherical(160, 90, 45; 35, -25, 20) + 0.4 exponential(240, 150, 60; 300, 40,"
    " -55) + 0.2 gaussian(120, 100, 70; 110, -70, 65)"
)
BLOCK = Grid(0, (24, 16, 8), 1).discretization((4, 2, 2))
NEAR = Neighborhood(Search(max_neighbors=20))  # gstat ranks neighbours by plain distance
CALLS = {
    "ordinary": "",
    "simple": ", beta = 1.4",
    "block": ", block = offsets",
    "simple block": ", beta = 1.4, block = offsets",
    "drift": "",
    "drift block": ", block = offsets",
}


def gslib_table(name):
    lines = public(f"gslib/{name}").read_text(encoding="utf-8").splitlines()
    return np.loadtxt(lines[2 + int(lines[1].split()[0]) :])


def test_simple_kriging_equals_kt3d():
    data, expected = gslib_table("cluster.dat"), gslib_table("kt3d.out")
    grid, search = Grid((0, 0, -0.5), 1, (50, 50, 1)), Search(Ellipsoid(20), True, 8, 4)
    model = parse_variogram("0.2 nugget + 0.8 spherical(10)")
    found = krige(data[:, :2], data[:, 2], grid, model, search, mean=2.302)
    distances = np.sort(np.linalg.norm(grid.centers()[:, None, :2] - data[:, :2], axis=2), axis=1)
    untied = distances[:, 8] - distances[:, 7] > 1e-9
    assert untied.sum() == 2050
    assert np.c_[found.values, found.variance][untied] == pytest.approx(expected[untied], abs=2e-5)


@pytest.fixture(scope="module")
def by_gstat():
    frames = f"""
    model <- {gstat_model(MODEL)}
    s <- setNames(data.frame(samples), c("x", "y", "z", "d", "v"))
    t <- setNames(data.frame(targets), c("x", "y", "z", "d"))
    offsets <- setNames(data.frame(block), c("x", "y", "z"))
    result <- idw(v ~ 1, ~x + y + z, s, t, nmax = 20, idp = 2.5)[, c(4, 4)]
    result <- rbind(as.matrix(result), as.matrix(
      krige.cv(v ~ 1, ~x + y + z, s, model, nmax = 20, nfold = rep(1:5, 30))[1:40, 1:2]))
    """
    calls = (
        f"result <- rbind(result, as.matrix(krige(v ~ {'d' if 'drift' in kind else 1}, "
        f"~x + y + z, s, t, model, nmax = 20{options})[, 4:5]))"
        for kind, options in CALLS.items()
    )
    rows = run_gstat(
        "\n".join([frames, *calls]),
        samples=np.c_[POINTS, DRIFT, SAMPLES.values],
        targets=np.c_[TARGETS, TARGET_DRIFT],
        block=BLOCK,
    )
    return dict(zip(["inverse distance", "folds", *CALLS], rows.reshape(-1, 40, 2)))


@pytest.mark.parametrize("kind", CALLS)
def test_kriging_with_dipping_raked_structures_equals_gstat(kind, by_gstat):
    kriging = LocalKriging(
        NEAR, MODEL, 1.4 if "simple" in kind else None, BLOCK if "block" in kind else None
    )
    samples = replace(SAMPLES, secondary=DRIFT if "drift" in kind else None)
    found = estimate(kriging, samples, TARGETS, secondary=TARGET_DRIFT if "drift" in kind else None)
    assert np.c_[found.values, found.variance] == pytest.approx(by_gstat[kind], abs=1e-6)


def test_inverse_distance_equals_gstat(by_gstat):
    found = estimate(InverseDistance(NEAR, 2.5), SAMPLES, TARGETS)
    assert found.values == pytest.approx(by_gstat["inverse distance"][:, 0], abs=1e-6)


def test_cross_validation_by_folds_equals_gstat(by_gstat):
    found = cross_validate(LocalKriging(NEAR, MODEL), SAMPLES, groups=np.arange(150) % 5)
    assert np.c_[found.estimates, found.variance][:40] == pytest.approx(by_gstat["folds"], abs=1e-6)
