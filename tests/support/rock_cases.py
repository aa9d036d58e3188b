"""Small drilled deposits whose rocks are known everywhere."""

import numpy as np

from gossan.algorithms.domains.common.samples import RockSamples


def vertical_holes(count, spacing=100.0, depth=200.0, step=5.0, seed=0):
    """Return the points and holes of a jittered square pattern, `count` holes to a side."""
    collars = (np.array(list(np.ndindex(count, count))) + 0.5) * spacing
    collars += np.random.default_rng(seed).uniform(-0.25, 0.25, collars.shape) * spacing
    levels = np.arange(step / 2, depth, step)
    points = np.array([(x, y, z) for x, y in collars for z in levels])
    return points, np.repeat(np.arange(len(collars)), len(levels))


def wavy_beds(points):
    """Three beds, from the bottom up, of which the middle one swells and thins."""
    x, y, z = points.T
    floor = 80 + 25 * np.sin(x / 90) + 15 * np.cos(y / 70)
    return (z > floor).astype(int) + (z > floor + 40 + 20 * np.sin((x + y) / 110))


def drilled(geology=wavy_beds, count=5, **pattern):
    points, holes = vertical_holes(count, **pattern)
    return RockSamples.of(points, geology(points), holes)
