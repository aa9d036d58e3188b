"""Gossan's side of every job, by its filters: `pvbatch ours.py JOB FOLDER LAYERS [profile]`."""

from __future__ import annotations

import cProfile
import gc
import sys
import time
from contextlib import nullcontext
from pathlib import Path
from typing import Any, Callable

sys.path.insert(0, str(Path(__file__).parent))

import jobs
import mine_data
import numpy as np

from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table

Proxy = Any
JOB, FOLDER, LAYERS = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
_FOLD = "iHat * cos(x / 150) + kHat * sin(x / 150)", "kHat * cos(x / 150) - iHat * sin(x / 150)"


class Bench:
    """Builds a job, at full size or as a miniature that loads the same compiled code."""

    def __init__(self, miniature: bool) -> None:
        self.miniature = miniature

    def read(self, name: str = "samples.csv") -> Proxy:
        """Return samples that have been read already."""
        return _updated(
            simple.GossanPointsReader(FileName=str(FOLDER / name), NegativeGrades="Keep")
        )

    def blocks(self, corner: Any, size: Any, counts: Any) -> Proxy:
        """Return a block model."""
        if self.miniature:
            size, counts = (
                np.multiply(size, counts) / np.minimum(counts, 12),
                np.minimum(counts, 12),
            )
        return simple.GossanBlockModel(
            Origin=list(corner), CellSize=list(size), CellCounts=[int(each) for each in counts]
        )

    def common(self, samples: str = "samples.csv", thinner: int = 1) -> dict[str, Any]:
        """Return the settings of the common job, its layers cut into `thinner` ones."""
        corner, counts = jobs.grid(LAYERS)
        scale = np.array([1, 1, thinner])
        return {
            "Samples": self.read(samples),
            "Target": self.blocks(corner, jobs.CELL_SIZE / scale, counts * scale),
            "Array": "score",
            "Variogram": jobs.VARIOGRAM,
            "MaxNeighbors": jobs.NEIGHBORS,
            "SearchRadii": [2 * length for length in jobs.RANGES],
        }

    def simulated(self, **settings: Any) -> dict[str, Any]:
        """Return the settings of the common simulation."""
        return {**self.common(), "Realizations": jobs.REALIZATIONS, "Decluster": 0, **settings}

    def local_kriging(self, method: str) -> Proxy:
        """Return job K on a folded field."""
        settings = self.common()
        samples = settings["Samples"]
        for name, function in zip(("major_axis", "minor_axis"), _FOLD):
            function = function.replace("x /", "coordsX /")
            samples = simple.Calculator(Input=samples, ResultArrayName=name, Function=function)
        return simple.GossanKriging(
            **{**settings, "Samples": _updated(samples)}, LocalMethod=method
        )

    def variograms(self) -> Proxy:
        """Return job V."""
        return simple.GossanExperimentalVariogram(
            Input=self.read(),
            Array="score",
            Lag=jobs.LAG,
            LagCount=jobs.LAG_COUNT,
            Azimuths=list(jobs.AZIMUTHS),
        )

    def snesim(self) -> Proxy:
        """Return job M."""
        image = _updated(simple.GossanBlockModelReader(FileName=str(FOLDER / "channels.sgems")))
        return simple.GossanSNESIM(
            TrainingImage=image,
            Target=self.blocks((0, 0, 0), (1, 1, 1), (250, 250, 1)),
            Array="facies",
            TemplateSize=[7, 7, 1],
            Multigrids=4,
            Realizations=jobs.REALIZATIONS,
        )

    def iron(self) -> dict[str, Any]:
        """Return the samples and the grid of jobs D and C."""
        if not (FOLDER / "iron.csv").exists():
            mine_data.write_iron_holes(FOLDER / "iron.csv")
        target = self.blocks((0, 0, 0), mine_data.IRON_CELL_SIZE, mine_data.IRON_CELLS)
        return {"Samples": self.read("iron.csv"), "Target": target, "Array": "rock"}

    def domains(self) -> Proxy:
        """Return job D."""
        rocks = simple.GossanClassifierC(**self.iron(), Realizations=100)
        return simple.GossanSummarize(Input=rocks, Array="rock")

    def contacts(self) -> Proxy:
        """Return job C, on a reference model that has been made already."""
        reference = _updated(simple.GossanImplicitModel(**self.iron()))
        return simple.GossanContactSim(Input=reference, Array="rock", Distance=55, Realizations=10)

    def logs(self) -> Proxy:
        """Return job L."""
        mine_data.write_logs(FOLDER / "logs.csv")
        return simple.GossanSGS(
            Samples=self.read("logs.csv"),
            Target=self.blocks((0, 0, 0), mine_data.LOG_CELL_SIZE, mine_data.LOG_CELLS),
            Array="slowness",
            Variogram=mine_data.LOG_VARIOGRAM,
            SearchRadii=[1200, 1200, 2.5],
            MaxNeighbors=24,
            MaxSamples=16,
            MaxSimulatedNodes=8,
            MaxPerOctant=2,
            Realizations=20,
        )

    def wolfpass(self, cell_size: float) -> tuple[Proxy, Proxy]:
        """Return the composites of Wolfpass's tables, and a block model around them."""
        names = "collar", "survey", "WP_lith", "WP_assay"
        collar, survey, *logs = (str(FOLDER / f"Wolfpass_{name}.csv") for name in names)
        holes = simple.GossanDrillholes(CollarFile=collar, SurveyFile=survey, IntervalFiles=logs)
        samples = simple.GossanComposite(Input=holes, Length=5)
        return samples, simple.GossanFitBlockModel(Input=samples, CellSize=[cell_size] * 3)

    def geology(self) -> Proxy:
        """Return job G: the volumes of 20 realizations, beside the solids of the best model."""
        samples, blocks = self.wolfpass(4.65)
        rocks = simple.GossanGeologicalModel(Samples=samples, Target=blocks, Array="grouped_lith")
        return simple.GossanVolumeReport(Input=rocks, Array="grouped_lith")

    def nested(self, simulator: str, cell_size: float) -> Proxy:
        """Return job N, from the tables."""
        samples, blocks = self.wolfpass(cell_size)
        rocks = simple.GossanClassifierC(Samples=samples, Target=blocks, Array="grouped_lith")
        grades = getattr(simple, simulator)(Samples=samples, Target=rocks, Array="CU_pct")
        return simple.GossanGradeTonnage(Input=grades, Array="CU_pct")

    def summarized(self, realizations: int) -> Proxy:
        """Return job S, summarized."""
        grades = simple.GossanSGS(**self.simulated(Realizations=realizations))
        return simple.GossanSummarize(Input=grades, Array="score")


JOBS: dict[str, Callable[[Bench], Proxy]] = {
    "K": lambda bench: simple.GossanKriging(**bench.common()),
    "S": lambda bench: simple.GossanSGS(**bench.simulated()),
    "T": lambda bench: simple.GossanTurningBands(**bench.simulated(Lines=jobs.LINES)),
    "I": lambda bench: simple.GossanSIS(**bench.simulated(Array="category")),
    "V": Bench.variograms,
    "M": Bench.snesim,
    "D": Bench.domains,
    "C": Bench.contacts,
    "L": Bench.logs,
    "N": lambda bench: bench.nested("GossanSGS", 4.65),
    "N bands": lambda bench: bench.nested("GossanTurningBands", 4.65),
    "N small": lambda bench: bench.nested("GossanSGS", 10),
    "G": Bench.geology,
    "K cells": lambda bench: simple.GossanKriging(**bench.common(thinner=10)),
    "K samples": lambda bench: simple.GossanKriging(**bench.common("dense.csv")),
    "K windows": lambda bench: bench.local_kriging("Moving Windows"),
    "K convolution": lambda bench: bench.local_kriging("Kernel Convolution"),
    "S 30": lambda bench: bench.summarized(30),
    "S 300": lambda bench: bench.summarized(300),
}


def _updated(proxy: Proxy) -> Proxy:
    proxy.UpdatePipeline(0.0)
    return proxy


def _values(proxy: Proxy) -> list[Any]:
    """Return what the peer's result is compared with."""
    output = proxy.GetClientSideObject().GetOutputDataObject(0)
    if JOB == "V":
        columns = Table.of(output).columns
        return list(columns["value"][columns["pairs"] > 0])
    if JOB == "C":
        return [Dataset.of(output).numbers("rock_zone").mean()]
    names = {"K": ["score", "score_variance"], "I": ["category"], "M": ["facies"]}.get(
        JOB, ["score"]
    )
    return [np.array(Dataset.of(output).numbers(name)) for name in names] if JOB in "KSTIM" else []


def main() -> None:
    """Time the job, and note the longest time that the progress bar stood still."""
    if JOB[0] not in "DCLN":  # these are too long for loading the code to count
        _updated(JOBS[JOB](Bench(miniature=True)))
    proxy, watch, values = JOBS[JOB](Bench(miniature=False)), jobs.Stopwatch(), []
    moves, longest = [0.0], 0.0
    if profile := cProfile.Profile() if "profile" in sys.argv else None:
        gc.disable()  # under a profiler, Python 3.11.2's collector can crash on a generator
    for source in simple.GetSources().values():
        source.GetClientSideObject().AddObserver(
            "ProgressEvent", lambda *_: moves.append(time.perf_counter())
        )
    for step in range(proxy.Realizations if proxy.GetProperty("Realizations") else 1):
        moves[:] = [time.perf_counter()]
        with watch.running(), profile or nullcontext():
            proxy.UpdatePipeline(float(step))
        longest = max(longest, *np.diff([*moves, time.perf_counter()]))
        values += _values(proxy)
    (FOLDER / "pause.txt").write_text(str(longest))
    if profile:
        profile.dump_stats(FOLDER / "profile.bin")
    jobs.hand_over(FOLDER, watch.seconds, values)


main()
