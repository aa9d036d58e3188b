from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from gossan.algorithms.categories import Categories
from gossan.algorithms.drillholes.compositing import Core, Rule, composite
from gossan.algorithms.drillholes.desurvey import HolePath, directions_of
from gossan.algorithms.drillholes.intervals import Log, merged, tidied
from gossan.algorithms.errors import InputError

SEEDS = st.integers(0, 10**6)
UTM = np.array([650_000.0, 7_750_000.0, 900.0])


def one_hole(tops, bottoms, **columns):
    holes = Categories.named(np.zeros(len(tops)), ("A",))
    return Log(holes, np.array(tops, dtype=float), np.array(bottoms, dtype=float), columns)


def core_of(log, path=None):
    return Core.along(log, *(path or HolePath.vertical(np.zeros(3))).lines(log.tops, log.bottoms))


def test_every_depth_between_two_stations_lies_on_their_circle():
    path = HolePath(UTM, np.array([0, 50 * np.pi]), directions_of([90, 90], [-90, 0]))
    angles = np.linspace(0, np.pi / 2, 9)
    circle = 100 * np.column_stack([1 - np.cos(angles), 0 * angles, -np.sin(angles)])
    assert_allclose(path.at(100 * angles) - UTM, circle, atol=1e-8)


@given(SEEDS)
def test_stations_follow_the_textbook_ratio_factor(seed):
    random = np.random.default_rng(seed)
    depths = np.append(0, np.cumsum(random.uniform(5, 60, 5)))
    azimuth, dip = random.uniform(0, 360, 6), random.uniform(-89, -10, 6)
    a, i = np.radians(azimuth), np.radians(dip + 90)
    dogleg = np.arccos(
        np.cos(np.diff(i)) - np.sin(i[:-1]) * np.sin(i[1:]) * (1 - np.cos(np.diff(a)))
    )
    tangents = np.column_stack([np.sin(i) * np.sin(a), np.sin(i) * np.cos(a), -np.cos(i)])
    steps = (np.diff(depths) * np.tan(dogleg / 2) / dogleg)[:, None] * (
        tangents[:-1] + tangents[1:]
    )
    path = HolePath(np.zeros(3), depths, directions_of(azimuth, dip))
    assert_allclose(path.at(depths[1:]), np.cumsum(steps, axis=0), atol=1e-7)


def test_composites_of_one_long_interval_follow_the_curve():
    path = HolePath(UTM, np.array([0.0, 300.0]), directions_of([10, 50], [-80, -40]))
    log = one_hole([0], [300], Cu=np.ones(1))
    result = composite(log, core_of(log, path), Rule(10))
    assert_allclose(result.points, path.at(np.arange(5, 300, 10)), atol=1.1e-3, rtol=0)


def test_a_worked_composite():
    rock = Categories.of(["ore", "waste", "", "ore"])
    log = one_hole([0, 1, 3, 6], [1, 3, 4, 7], Cu=np.array([4, 1, np.nan, 2]), rock=rock)
    result = composite(log, core_of(log), Rule(4), ["rock"])
    assert_allclose(result.log.columns["Cu"], [2, 2])
    assert_allclose(result.lengths_by("Cu"), [3, 1])
    assert_allclose(result.points[:, 2], [-2, -6.5])
    assert result.log.columns["rock"].spelled().tolist() == ["waste", "ore"]
    assert_allclose(result.log.columns["rock_fraction_ore"], [1 / 3, 1])


def test_counting_starts_anew_at_a_contact():
    log = one_hole([0, 3], [3, 8])
    result = composite(log, core_of(log), Rule(2, contacts=np.array([0, 1])))
    assert result.log.bottoms.tolist() == [2, 3, 5, 7, 8]


@pytest.mark.parametrize(
    ("dip", "bottoms"), [(-30, [6, 26, 46, 50]), (30, [14, 34, 50]), (0, [30, 50])]
)
def test_benches_cut_holes_that_go_down_up_or_level(dip, bottoms):
    path = HolePath(np.array([0, 0, 105.0]), np.zeros(1), directions_of([0], [dip]))
    log = one_hole([0], [50])
    assert_allclose(composite(log, core_of(log, path), Rule(10, 2)).log.bottoms, bottoms)


def test_overlaps_and_absurd_lengths_are_refused():
    with pytest.raises(InputError, match="overlap in hole 'A' at depth 1"):
        core_of(one_hole([0, 1], [2, 3]))
    log = one_hole([0], [100])
    with pytest.raises(InputError, match="the limit is"):
        composite(log, core_of(log), Rule(1e-9))


@given(SEEDS, st.floats(0.3, 25), st.sampled_from([None, 3.0]), st.booleans())
def test_metal_survives_merging_and_compositing(seed, length, floor, at_contacts):
    random = np.random.default_rng(seed)
    tops = random.integers(0, 500, 40)
    bottoms, grades = tops + random.integers(1, 30, 40), random.lognormal(size=40)
    grades[random.random(40) < 0.3] = np.nan
    tenths = np.full(600, np.nan)  # the grade of each tenth of a metre, highest interval last
    for row in np.lexsort((np.isnan(grades), tops))[::-1]:
        tenths[tops[row] : bottoms[row]] = grades[row]
    assays, _ = tidied(one_hole(tops / 10, bottoms / 10, Cu=grades), "assays", np.arange(40))
    edges = np.sort(random.choice(550, 9, replace=False)) / 10
    rocks = one_hole(edges[:-1], edges[1:], rock=Categories.of(random.integers(0, 3, 8)))
    log = merged([assays, rocks])
    path = HolePath(UTM, np.array([0.0, 40.0]), directions_of([0, 30], [-50, 20]))
    rule = Rule(length, floor, log.columns["rock"].labels if at_contacts else None)

    result = composite(log, core_of(log, path), rule, ["rock"])

    columns = result.log.columns
    metal = np.nansum(result.lengths_by("Cu") * columns["Cu"])
    assert metal == pytest.approx(np.nansum(tenths) / 10, rel=1e-10)
    fractions = np.array([each for name, each in columns.items() if "fraction" in name])
    assert_allclose(fractions.sum(axis=0)[columns["rock"].known], 1)
    assert not at_contacts or np.isin(fractions[np.isfinite(fractions)], [0, 1]).all()


@given(SEEDS, st.integers(1, 30))
def test_tidying_and_merging_do_not_depend_on_the_size_of_a_batch(seed, size):
    def outcome():
        random, logs, problems = np.random.default_rng(seed), [], []
        for name, count in (("Cu", 80), ("Au", 9)):
            holes = Categories.named(random.integers(-1, 7, count), tuple("ABCDEFG"))
            tops = random.integers(-1, 20, count) * 1.0
            log = Log(
                holes, tops, tops + random.integers(-1, 5, count), {name: random.random(count)}
            )
            log, found = tidied(log, name, np.arange(count))
            logs.append(log)
            problems += found
        log = merged(logs)
        return problems, [log.holes.labels, log.tops, log.bottoms, *log.columns.values()]

    problems, arrays = outcome()
    with mock.patch("gossan.algorithms.drillholes.intervals._BATCH", size):
        in_batches = outcome()
    assert in_batches[0] == problems
    np.testing.assert_array_equal(in_batches[1], arrays)
