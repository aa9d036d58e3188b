import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, axes_from_angles
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.preparation.coding import indicators
from gossan.algorithms.variography.directions import Direction, Lags, principal_directions
from gossan.algorithms.variography.experimental import (
    experimental_variogram,
    gridded_variogram,
    subsets_for,
    thinned,
)
from gossan.algorithms.variography.measures import MEASURES, Variables
from gossan.algorithms.variography.variogram_map import map_grid, variogram_map
from support.gstat import run_gstat

RANDOM = np.random.default_rng(5)
POINTS = RANDOM.uniform(0, (300, 200, 100), (700, 3))
BOTH = np.sin(POINTS[:, :2] / 40 + POINTS[:, 2:] / 25) + RANDOM.lognormal(0, 0.5, (700, 2))
VALUES = BOTH[:, 0]
LAGS = Lags(15, 8)
BOUNDS = np.r_[0, 7.5 + 15 * np.arange(9)]


def values_for(measure, both=BOTH):
    return both if measure == "Cross Variogram" else both[:, 0]


def plain_measure(measure, tails, heads):
    if not len(tails):
        return np.nan
    if measure in ("Covariance", "Correlogram"):
        covariance = np.mean(tails * heads) - tails.mean() * heads.mean()
        spread = tails.std() * heads.std() if measure == "Correlogram" else 1.0
        return covariance / spread if spread > 1e-12 else np.nan
    steps = heads - tails
    if measure == "Cross Variogram":
        return np.mean(steps[:, 0] * steps[:, 1]) / 2
    return np.mean(np.abs(steps) if measure == "Madogram" else steps**2) / 2


def plain_gamv(points, values, lags, direction, measure):
    """Every pair in turn, by the rules that the GSLIB book gives for gamv."""
    first, second = np.triu_indices(len(points), 1)
    east, north, up = (points[second] - points[first]).T
    azimuth, dip = np.radians([direction.azimuth, direction.dip])
    plan, length = np.hypot(east, north), np.sqrt(east**2 + north**2 + up**2)
    cosine = (east * np.sin(azimuth) + north * np.cos(azimuth)) / plan
    plan = np.copysign(plan, cosine)
    dip_cosine = (plan * np.cos(dip) + up * np.sin(dip)) / length
    taken = (
        (np.abs(cosine) >= np.cos(np.radians(direction.azimuth_tolerance)))
        & (np.abs(dip_cosine) >= np.cos(np.radians(direction.dip_tolerance)))
        & (abs(north * np.sin(azimuth) - east * np.cos(azimuth)) <= direction.horizontal_bandwidth)
        & (abs(up * np.cos(dip) - plan * np.sin(dip)) <= direction.vertical_bandwidth)
    )
    tails, heads = np.where(dip_cosine > 0, (first, second), (second, first))
    rows = []
    for lag in range(lags.count + 1):
        pairs = taken & (np.abs(length - lag * lags.size) <= lags.half_width)
        ends = values[tails[pairs]], values[heads[pairs]]
        if direction.azimuth_tolerance >= 90:
            ends = np.concatenate(ends), np.concatenate(ends[::-1])
        rows.append((pairs.sum(), plain_measure(measure, *ends)))
    return np.transpose(rows)


def test_agrees_with_gstat():
    theirs = run_gstat(
        """
        d <- data.frame(x = xyz[, 1], y = xyz[, 2], z = xyz[, 3], a = v[, 1], b = v[, 2])
        one <- function(...) variogram(a ~ 1, ~ x + y + z, d, boundaries = bounds, ...)[, 1:3]
        g <- gstat(gstat(NULL, "a", a ~ 1, d, locations = ~ x + y + z), "b", b ~ 1, d,
                   locations = ~ x + y + z)
        cross <- variogram(g, boundaries = bounds)
        result <- rbind(
          one(), one(alpha = 30, tol.hor = 20, tol.ver = 90),
          one(alpha = 120, tol.hor = 30, tol.ver = 15), one(beta = 90, tol.hor = 90, tol.ver = 25),
          cross[cross$id == "a.b", 1:3])
        """,
        xyz=POINTS,
        v=BOTH,
        bounds=BOUNDS,
    )
    directions = [Direction(), Direction(30, 0, 20), Direction(120, 0, 30, 15)]
    direct = experimental_variogram(POINTS, VALUES, LAGS, [*directions, Direction(0, -90, 90, 25)])
    cross = experimental_variogram(POINTS, BOTH, LAGS, measure="Cross Variogram")
    ours = [np.dstack([each.pairs, each.distances, each.values]) for each in (direct, cross)]
    ours[1][..., 0] *= 2  # gstat counts a cross pair in both orders
    ours = np.vstack(ours).reshape(-1, 3)
    assert_allclose(ours[ours[:, 0] > 0], theirs, rtol=1e-7)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("tolerance", [None, 4.0, 15.0, 26.0])
def test_follows_gslib_with_dips_bandwidths_and_any_lag_tolerance(measure, tolerance):
    directions = [
        Direction(35, -40, 30, 20, 30, 15),
        Direction(200, 70, 60, 40),
        Direction(0, -90, 90, 20, math.inf, 12),
        Direction(0, 0, 90, 30, math.inf, 5),
    ]
    points, values, lags = POINTS[:300], values_for(measure)[:300], Lags(15, 6, tolerance)
    found = experimental_variogram(points, values, lags, directions, measure=measure)
    for row, direction in enumerate(directions):
        pairs, expected = plain_gamv(points, values, lags, direction, measure)
        assert_array_equal(found.pairs[row], pairs)
        assert_allclose(found.values[row], expected, atol=1e-9)


def test_passing_over_blocks_loses_no_pair_along_holes():
    random = np.random.default_rng(2)
    holes = axes_from_angles(random.uniform((0, -90, 0), (360, 0, 0), (12, 3)))[:, None, 0]
    points = random.uniform(0, 60, (12, 1, 3)) + holes * np.arange(70)[:, None] * 0.61
    points, values = points.reshape(-1, 3), random.normal(size=840)
    for numbers in random.uniform((0, -90, 5, 5, 5, 5), (360, 90, 95, 60, 60, 60), (8, 6)):
        found = experimental_variogram(points, values, Lags(7, 9), [Direction(*numbers)])
        pairs, _ = plain_gamv(points, values, Lags(7, 9), Direction(*numbers), "Variogram")
        assert_array_equal(found.pairs[0], pairs)


def test_pairs_on_a_bound_fall_the_same_way_at_utm_coordinates():
    points = Grid(0, 0.1, (12, 12, 4)).centers()
    directions = [Direction(0, 0, 45, 45, 0.3, 0.1), Direction()]
    near, far = (
        experimental_variogram(points + shift, VALUES[:576], Lags(0.2, 4), directions)
        for shift in (0, np.array([654_321.7, 7_750_000.3, 900]))
    )
    assert_array_equal(near.pairs, far.pairs)
    assert near.pairs[1, 0] == 2 * 11 * 12 * 4 + 12 * 12 * 3  # neighbours, at half a lag
    assert_allclose(near.values, far.values, rtol=1e-12)


def test_groups_keep_pairs_within_them():
    groups = RANDOM.integers(0, 5, len(POINTS))
    whole = experimental_variogram(POINTS, VALUES, Lags(30, 4), groups=groups)
    parts = [
        experimental_variogram(POINTS, np.where(groups == group, VALUES, np.nan), Lags(30, 4))
        for group in range(5)
    ]
    assert_array_equal(whole.pairs, sum(part.pairs for part in parts))
    assert_allclose(whole.values * whole.pairs, sum(part.values * part.pairs for part in parts))


def test_coincident_samples_make_no_pair():
    points = np.repeat([[0.0, 0.0], [1.0, 0.0]], 100, axis=0)
    found = experimental_variogram(points, 2 * points[:, 0], Lags(1, 1))
    assert found.pairs.tolist() == [[0, 10_000]]
    assert found.values[0, 1] == 2


def test_multiphase_variogram_is_the_share_of_pairs_that_differ():
    rocks = np.repeat([0, 1, 2], (341, 557, 102))
    columns = indicators(Categories.of(rocks))
    assert Variables.of(columns, 1000, "Variogram").plateau == pytest.approx(0.563, abs=5e-4)
    found = experimental_variogram(np.c_[np.arange(1000), np.zeros(1000)], columns, Lags(1, 5))
    differing = [np.mean(rocks[lag:] != rocks[:-lag]) for lag in range(1, 6)]
    assert_allclose(found.values[0, 1:], differing)


@pytest.mark.parametrize("measure", ["Variogram", "Madogram", "Cross Variogram"])
def test_plateau_is_the_measure_over_all_pairs(measure):
    everything = experimental_variogram(POINTS, values_for(measure), Lags(1e4, 1), measure=measure)
    plateau = Variables.of(values_for(measure), 700, measure).plateau
    assert plateau == pytest.approx(everything.values[0, 0] * 699 / 700)


@pytest.mark.parametrize("measure", MEASURES)
def test_gridded_equals_scattered_along_the_same_steps(measure):
    grid = Grid(0, (2, 2, 1), (10, 10, 7), grid_axes((30, 0, 0)))
    values = values_for(measure, np.where(BOTH > 3, np.nan, BOTH))
    gridded = gridded_variogram(grid, values, [(1, -1, 0)], 12, measure=measure)
    scattered = experimental_variogram(
        grid.centers(), values, Lags(8**0.5, 12), [Direction(165, 0, 0.01, 0.01)], measure=measure
    )
    assert_array_equal(gridded.pairs, scattered.pairs[:, 1:])
    assert_allclose(gridded.distances, scattered.distances[:, 1:], rtol=1e-6)
    assert_allclose(gridded.values, scattered.values[:, 1:], atol=1e-9)


@pytest.mark.parametrize("measure", MEASURES)
def test_map_holds_the_pairs_of_each_cell(measure):
    grid, values = map_grid((0, 0, 0), (40, 30, 20), (3, 2, 1)), values_for(measure)[:200]
    found = variogram_map(POINTS[:200], values, grid, measure=measure)
    tails, heads = np.nonzero(~np.eye(200, dtype=bool))
    cells = grid.locate(POINTS[heads] - POINTS[tails])
    expected = [
        plain_measure(measure, values[tails[cells == cell]], values[heads[cells == cell]])
        for cell in range(grid.size)
    ]
    assert_allclose(found.values.ravel(), expected, atol=1e-9)


def test_principal_directions_are_the_ellipsoids_axes():
    vectors = [each.vector for each in principal_directions((40, -25, 30))]
    assert_allclose(np.abs(vectors @ axes_from_angles((40, -25, 30)).T), np.eye(3), atol=1e-12)


def test_constant_field_gives_the_ordinary_variograms():
    angles = (40.0, -25.0, 30.0)
    field = AnisotropyField.constant(Ellipsoid((3, 2, 1), angles))
    unturned = principal_directions((0, 0, 0), Direction(0, 0, 25, 25, 40, 20))
    local = experimental_variogram(POINTS, VALUES, LAGS, unturned, field=field)
    plain = experimental_variogram(
        POINTS, VALUES, LAGS, principal_directions(angles, Direction(0, 0, 25, 25, 40, 20))
    )
    assert_array_equal(local.pairs, plain.pairs)
    assert_allclose(local.values, plain.values)


def test_rings_are_continuous_along_the_local_major_axis_only():
    points = np.c_[RANDOM.uniform(-100, 100, (1500, 2)), np.zeros(1500)]
    tangents = np.degrees(np.arctan2(points[:, 0], points[:, 1])) + 90
    axes = axes_from_angles(np.outer(tangents, (1, 0, 0)))
    rings = np.sin(np.hypot(points[:, 0], points[:, 1]) / 4)
    field = AnisotropyField(points, axes, np.ones((1500, 2)))
    directions = principal_directions((0, 0, 0), Direction(0, 0, 10, 10))[:2]
    along, across = experimental_variogram(
        points, rings, Lags(4, 3), directions, field=field
    ).values
    assert (along[1:] < 0.15 * across[1:]).all()


def test_refuses_billions_of_lags_and_a_lone_sample():
    with pytest.raises(InputError, match="classes of lag"):
        experimental_variogram(POINTS, VALUES, Lags(1e-6, 2_000_000_000))
    with pytest.raises(InputError, match="a pair needs two"):
        experimental_variogram([[0, 0], [1, 1]], [1, np.nan], LAGS)


def test_pairs_within_subsets_are_near_all_pairs_even_for_skewed_grades():
    random = np.random.default_rng(8)
    points = random.uniform(0, (300, 200, 100), (12_000, 3))
    grades = np.exp(np.sin(points[:, 0] / 30) + random.normal(size=len(points)))
    every, dealt, again = (
        experimental_variogram(points, grades, LAGS, subsets=subsets) for subsets in (1, 12, 12)
    )
    dropped = experimental_variogram(points, thinned(grades, round(12_000 / 12**0.5)), LAGS)
    errors = [np.abs(each.values / every.values - 1)[0, 1:].max() for each in (dealt, dropped)]
    assert errors[0] < min(0.03, errors[1] / 2)
    assert_allclose(12 * dealt.pairs[0, 1:], every.pairs[0, 1:], rtol=0.02)
    assert_array_equal(dealt.values, again.values)


@pytest.mark.parametrize("count", [25_000, 50_000, 100_000, 1_000_000])
def test_ten_times_the_samples_make_about_ten_times_the_pairs_at_most(count):
    few, many = (each**2 / subsets_for(each) for each in (count, 10 * count))
    assert many <= 10.01 * few
