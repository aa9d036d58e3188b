from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.search.neighbors import NeighborSearch, Search, Withheld


def plain_search(points, holes, target, search, metric, allowed):
    """Walk through every sample from the nearest outward."""
    lags = (points - target) @ metric.T @ search.ellipsoid.matrix.T
    distances, chosen = np.linalg.norm(lags, axis=1), []
    octants, in_hole = Counter(), Counter()
    for sample in np.argsort(distances, kind="stable"):
        octant = tuple(lags[sample] >= 0)
        if len(chosen) == search.max_neighbors or (search.bounded and distances[sample] > 1):
            break
        if (
            allowed[sample]
            and octants[octant] != (search.max_per_octant or -1)
            and in_hole[holes[sample]] != (search.max_per_hole or -1)
        ):
            chosen.append(sample)
            octants[octant] += 1
            in_hole[holes[sample]] += 1
    return sorted(chosen) if len(chosen) >= search.min_neighbors else []


def rows(neighbors):
    return [row[row >= 0].tolist() for row in neighbors]


@pytest.mark.parametrize("quotas", [(0, 0), (2, 0), (0, 3), (3, 2)])
@given(
    seed=st.integers(0, 1000),
    count=st.sampled_from([1, 5, 17, 33, 400]),
    most=st.sampled_from([2, 12, 40]),
    bounded=st.booleans(),
    local=st.booleans(),
    withhold=st.booleans(),
)
def test_agrees_with_looking_at_every_sample(quotas, seed, count, most, bounded, local, withhold):
    random = np.random.default_rng(seed)
    holes = np.sort(random.integers(0, 12, count))
    points = random.uniform(0, 100, (12, 3))[holes] + random.normal(0, (2, 2, 30), (count, 3))
    targets = np.cumsum(random.normal(0, 8, (15, 3)), axis=0) + 50
    ellipsoid = Ellipsoid(random.uniform(15, 90, 3), random.uniform(-90, 90, 3))
    search = Search(ellipsoid, bounded, most, 2, *quotas)
    metrics = np.eye(3) + local * random.normal(0, 0.4, (15, 3, 3))
    groups = random.integers(0, 12, 15)
    found = NeighborSearch(points, search, holes).find(
        targets, metrics if local else None, Withheld(holes, groups, 20.0) if withhold else None
    )
    for row, target, metric, group in zip(rows(found), targets, metrics, groups):
        allowed = (holes != group) & (np.linalg.norm(points - target, axis=1) >= 20) | (
            not withhold
        )
        assert row == plain_search(points, holes, target, search, metric, allowed)


@pytest.mark.parametrize("per_octant", [0, 1])
def test_ties_fall_the_same_way_in_any_order_and_at_utm_coordinates(per_octant):
    points, targets = Grid(0, 2.2, (9, 9, 3)).centers(), Grid(0, 1.1, (18, 18, 6)).centers()
    search = Search(Ellipsoid(10), max_neighbors=7, max_per_octant=per_octant)
    expected = NeighborSearch(points, search).find(targets)
    shift, order = np.array([654_321.7, 7_750_000.3, 0]), np.random.default_rng(0).permutation(1944)
    found = NeighborSearch(points + shift, search).find(targets[order] + shift)
    assert (found == expected[order]).all()


def test_a_quarter_of_a_million_log_samples_under_quotas():
    holes = np.repeat(np.arange(50), 5000)
    collars = np.random.default_rng(0).uniform(0, 3000, (50, 2))
    points = np.column_stack([collars[holes], np.tile(np.arange(5000) * 0.05, 50)])
    search = Search(Ellipsoid((1200, 1200, 60)), True, 16, max_per_octant=2, max_per_hole=2)
    targets = np.array([[1500, 1400, 100.01], [200, 2900, 3.02]])
    found = rows(NeighborSearch(points, search, holes).find(targets))
    everything = np.ones(len(points), bool)
    assert found == [
        plain_search(points, holes, at, search, np.eye(3), everything) for at in targets
    ]


def test_a_global_neighbourhood_of_many_samples_is_refused():
    with pytest.raises(InputError, match="5,000 neighbours"):
        NeighborSearch(np.random.default_rng(0).random((5000, 3)), Search(max_neighbors=10**6))
