"""Volumes of generated veins, 2 to 5 m thick and drilled at 40 m, by two filters.

    pvpython benchmarks/studies/vein_volumes.py [VEINS] [FIRST_SEED]

The veins owe nothing to the model: thickness is lognormal, both it and the relief are rough at all
scales, and every third vein tapers out. Logs are to 0.1 m. Volumes are counted on lines across the
box, which reaches half a spacing beyond the holes.
"""

from __future__ import annotations

import sys

import numpy as np
from scipy import ndimage

import gossan
from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.frames import dip_frames
from gossan.algorithms.categories import Categories
from gossan.algorithms.synthetic.drilling import Intervals, broken_at_contacts
from gossan.filters.core.datasets.geometry import block_model, segments

SPACING, HOLES, REACH, REALIZATIONS = 40.0, (7, 6), 60.0, 50
HALF = np.multiply(HOLES, SPACING / 2)


def rough_map(random: np.random.Generator, length: float, smoothness: float) -> np.ndarray:
    """Return a Matérn field of variance 1 on 2 m nodes."""
    waves = np.hypot(*np.meshgrid(*[np.fft.fftfreq(512, 2.0)] * 2)) * 2 * np.pi * length
    amplitudes = (1 + waves**2) ** (-(smoothness + 1) / 2)
    noise = np.fft.fft2(random.standard_normal((512, 512)))
    return np.fft.ifft2(noise * amplitudes).real / np.sqrt((amplitudes**2).mean())


class Vein:
    """One vein, in coordinates down its dip, along its strike and across it."""

    def __init__(self, seed: int) -> None:
        self.random = random = np.random.default_rng(seed)
        self.axes = dip_frames([random.uniform(0, 360)], [random.uniform(30, 88)])[0]
        self.relief = random.uniform(2, 7) * rough_map(random, random.uniform(40, 120), 1.5)
        spread = random.uniform(0.15, 0.45) * rough_map(random, random.uniform(15, 60), 0.75)
        self.widths = random.uniform(2, 5) * np.exp(spread)
        self.tapers = seed % 3 == 0

    def holds(self, points: np.ndarray) -> np.ndarray:
        """Return 1 for each point in the vein."""
        local = points @ self.axes.T
        places = local[:, :2].T / 2 + 256
        middle, width = (
            ndimage.map_coordinates(m, places, order=1) for m in (self.relief, self.widths)
        )
        if self.tapers:
            width *= np.clip(3 * (1 - np.linalg.norm(local[:, :2] / HALF, axis=1)), 0, 1)
        return (np.abs(local[:, 2] - middle) < width / 2).astype(np.int64)

    def drilled(self) -> gossan.Dataset:
        """Return holes that cross it at about 55 degrees, in samples of 2 m."""
        places = (np.indices(HOLES).reshape(2, -1).T + 0.5) * SPACING - HALF
        places += self.random.uniform(-6, 6, places.shape)
        aims = self.random.normal((0.7, 0, -1), 0.08, (len(places), 3)) @ self.axes
        aims /= np.linalg.norm(aims, axis=1)[:, None]
        holes, steps = np.indices((len(places), int(REACH))).reshape(2, -1)
        starts = (places @ self.axes[:2])[holes] + (2.0 * steps - REACH)[:, None] * aims[holes]
        core = Intervals(holes, 2.0 * steps, starts, starts + 2 * aims[holes])
        core = broken_at_contacts(core, self.holds)
        rocks = Categories.named(self.holds((core.starts + core.ends) / 2), ("Host", "Vein"))
        return segments(core.starts, core.ends, {"rock": rocks, "hole": core.holes})


def main(count: int = 40, first: int = 0) -> None:
    """Print each vein's figures, and then their summary."""
    held: dict[str, list[bool]] = {"GeologicalModel": [], "ClassifierC": []}
    errors: dict[str, list[float]] = {name: [] for name in held}
    for seed in range(first, first + count):
        vein, size = Vein(seed), np.array([8.0, 8.0, 0.5])
        corner = np.append(HALF, 30.0)
        grid = gossan.Grid(-corner @ vein.axes, size, 2 * corner / size, vein.axes)
        holes, truth = vein.drilled(), vein.holds(grid.centers()).sum()
        for name in held:
            settings = {"solids": "None"} if name == "GeologicalModel" else {"honor_cells": False}
            model = getattr(gossan, name)(
                samples=holes,
                target=block_model(grid),
                array="rock",
                realizations=REALIZATIONS,
                **settings,
            )
            with feedback.silenced():
                cells = [
                    model.result(0, k).categories("rock").labels.sum() for k in range(REALIZATIONS)
                ]
            low, middle, high = np.quantile(cells, [0.1, 0.5, 0.9], method="weibull") / truth
            held[name].append(low <= 1 <= high)
            errors[name].append(middle - 1)
            events = model.result().history[-1]["chosen"].get("events", [[""]])
            print(seed, name, events[0][0], f"{low:.2f} {middle:.2f} {high:.2f}", flush=True)
    for name, own in errors.items():
        print(
            f"{name}: P10 to P90 held {np.mean(held[name]):.0%}; P50 is off by "
            f"{np.mean(np.abs(own)):.1%}, with a bias of {np.mean(own):+.1%}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
