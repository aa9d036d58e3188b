"""How well SNESIM and ContactSim keep what they should. Usage: python patterns.py DATA_FOLDER."""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

from gossan.algorithms.arrays import Array
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.legends import shares_of
from gossan.algorithms.domains.postprocessing.bodies import body_numbers, body_sizes
from gossan.algorithms.domains.postprocessing.comparison import compare_volumes
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.patterns.contactsim import contactsim
from gossan.algorithms.patterns.snesim import TrainingImage, snesim
from gossan.algorithms.synthetic.deposit import COVER, SHALE, Deposit

REALIZATIONS = 10


def channel_figures(facies: Categories, grid: Grid) -> tuple[float, float]:
    """Return the share of channel, and the part of it in bodies that cross from west to east."""
    bodies, channel = body_numbers(facies, grid).reshape(grid.shape), facies.labels == 1
    crossing = np.intersect1d(bodies[..., 0], bodies[..., -1])
    return channel.mean(), np.isin(bodies.ravel()[channel], crossing).mean()


def channels(folder: Path) -> None:
    """Print the figures of Strebelle's image and of its realizations."""
    grid = Grid(0, 1, (250, 250, 1))
    image = Categories.of(np.loadtxt(folder / "training_images/ti_strebelle.sgems", skiprows=3))
    simulation = snesim([TrainingImage(grid, image)], grid)
    drawn = (image.relabelled(simulation.draw(1, step)) for step in range(REALIZATIONS))
    figures: Array = np.array([channel_figures(each, grid) for each in drawn])
    print("Channel share, and part that crosses. Image:", np.round(channel_figures(image, grid), 3))
    for name in ("min", "mean", "max"):
        print(f"  {name}", getattr(figures, name)(axis=0).round(3))


def thin_bodies() -> None:
    """Print what becomes of a cap and a dyke, each about two cells thick, in a folded deposit."""
    grid = Grid((0, 200, 0), (10, 10, 5), (80, 20, 80))
    x, y, z = (points := grid.centers()).T
    rocks, ground = Deposit(1).at(points).rock, 365 + 18 * np.sin(x / 90) + 12 * np.cos(y / 70)
    cap, dyke = z > ground - 10 - 5 * np.sin(x / 50 + y / 80), np.abs(x - 120 - 0.2 * z) < 9
    below = np.where(rocks.labels == COVER, SHALE, rocks.labels)
    labels = np.select([z > ground, cap, dyke], [-1, COVER, rocks.count], below)
    reference = Categories.named(labels, (*rocks.names, "Dyke"))
    print(*reference.names, sep=", ")
    for keep in (False, True):
        simulation = contactsim(reference, grid, 30, keep_thin_bodies=keep)
        drawn = [reference.relabelled(simulation.draw(1, step)) for step in range(REALIZATIONS)]
        result = compare_volumes([shares_of(each) for each in drawn], shares_of(reference))
        bodies = np.mean([list(map(len, body_sizes(each, grid))) for each in drawn], axis=0)
        print(f"Keep Thin Bodies {keep}: bias %", (100 * result.bias).round(1))
        print("  spread %", (100 * result.spread).round(1), "bodies", bodies)
    print("Bodies in the reference", list(map(len, body_sizes(reference, grid))))


if __name__ == "__main__":
    channels(Path(sys.argv[1]))
    thin_bodies()
