import numpy as np
import pytest
from scipy.special import ndtri

from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.interpolation import Interpolation, distance_variogram
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.postprocessing.zones import c_band
from gossan.algorithms.domains.signed_distance import direct
from gossan.algorithms.domains.signed_distance.implicit import ImplicitRocks
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.simulation.turning_bands import TurningBands


def ore(points):
    return points[:, 2] < 30 + 10 * np.sin(points[:, 0] / 50) + 5 * np.cos(points[:, 1] / 30)


def drilled(shift=0.0):
    """Sixteen vertical holes through a wavy contact."""
    grid = Grid(0, (50, 50, 4), (4, 4, 25))
    points = grid.centers()
    rocks = np.where(ore(points), "ore", "waste")
    return RockSamples.of(points + shift, rocks, np.arange(grid.size) % 16)


def simulate_distances(samples, target, metric):
    """Turning bands in a C band, with every choice made from the samples."""

    def search(variogram):
        return direct.spread_over_holes(Search(variogram.anisotropy), samples)

    def bands(data, free, variogram):
        return TurningBands(data, free, variogram, search(variogram), lines=direct.LINES)

    variogram = distance_variogram(samples, metric)
    interpolation = Interpolation(metric, variogram, search(variogram))
    model = ImplicitRocks.interpolated(samples, Region.of(target), interpolation)
    zone = c_band(model.distances.T, direct.usual_band(samples, metric))
    scores = direct.distance_scores(samples, metric)
    variograms = [direct.score_variogram(samples, each, metric) for each in scores]
    return direct.DistanceRealizations.of(model, zone, scores, variograms, bands)


def test_zero_distance_falls_at_the_score_of_the_inside_share():
    samples = drilled()
    table = direct.distance_scores(samples, Metric())[0].table
    threshold = ndtri((samples.labels == 0).mean())
    assert table.back(np.array([threshold - 0.1])) < 0 < table.back(np.array([threshold + 0.1]))


def test_realizations_honour_the_samples_and_vary_between_the_holes():
    samples, between = drilled(), Grid(0, (9, 200, 2), (22, 1, 50)).centers()
    simulation = simulate_distances(samples, np.vstack([samples.points, between]), Metric())
    drawn = np.array([simulation.draw(1, k).labels for k in range(8)])
    at_samples, elsewhere = np.hsplit(drawn, [len(samples.points)])
    assert (at_samples == samples.labels).all()
    assert np.ptp(elsewhere, axis=0).any()
    assert ((elsewhere == 0) == ore(between)).mean() > 0.95


def test_the_origin_of_the_coordinates_does_not_matter():
    def draw(shift):
        grid = Grid(shift, (20, 20, 5), (10, 10, 20))
        return simulate_distances(drilled(np.array(shift)), grid, Metric()).draw(3).labels

    assert (draw((0, 0, 0)) == draw((444_000, 7_750_000, 1200))).mean() == pytest.approx(1)
