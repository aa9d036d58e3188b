"""Starts each program in a process of its own, and tabulates them. `run.py` calls this."""

from __future__ import annotations

import functools
import os
import pstats
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import agreement
import jobs
import numpy as np
from scipy import stats

HERE = Path(__file__).parent
DATA, FULL = Path(sys.argv[1]), sys.argv[2] == "full"
ONLY = sys.argv[3:]
SCRATCH = Path(tempfile.mkdtemp())

# By job and peer: the ratios to reach and to aim for, the layers compared, and the check.
BESIDE_PEERS: dict[tuple[str, str], tuple[int, int, int, Any]] = {
    ("K", "boitata"): (8, 15, jobs.LAYERS, agreement.same_values),
    ("K", "gstat"): (8, 20, jobs.LAYERS, agreement.same_values),
    ("S", "boitata"): (7, 15, jobs.LAYERS, agreement.same_statistics),
    ("S", "gstat"): (40, 80, jobs.LAYERS, agreement.same_statistics),
    ("T", "gstlearn"): (30, 80, jobs.LAYERS if FULL else 1, agreement.same_statistics),
    ("I", "geone"): (60, 150, jobs.LAYERS if FULL else 5, agreement.same_statistics),
    ("V", "gstat"): (5, 15, jobs.LAYERS, agreement.same_variograms),
    ("M", "MPSlib"): (30, 100, jobs.LAYERS, functools.partial(agreement.same_statistics, row=250)),
}
COMMON = list(dict.fromkeys(job for job, _ in BESIDE_PEERS))
AT_MINE_SCALE = {
    "D": "10 units, 4 GB | 2",
    "C": "10 units, 4 GB | 2",
    "L": "2 units, 2 GB | 0.5",
    "N": "20 units, 4 GB | 6",
    "N bands": "8 units, 4 GB | 3",
    "N small": "2 units, 1.5 GB | 0.7",
    "G": "8 units, 4 GB | 2",
}
GROWTH = {
    "K cells": ("K with ten times the cells", 12),
    "K samples": ("K with ten times the samples", 2),
    "K windows": ("K with moving windows", 2),
    "K convolution": ("K with kernel convolution", 4),
}


@dataclass(frozen=True)
class Run:
    """One process's time, peak memory and result, and its progress bar's longest pause."""

    seconds: float
    gigabytes: float
    values: Any
    pause: float


def measured(command: list[Any], **environment: str) -> Run:
    """Run a program's side of a job."""
    (SCRATCH / "pause.txt").write_text("nan")
    process = subprocess.Popen(command, env={**os.environ, **environment}, stdout=sys.stderr)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {command}")
    result = np.fromfile(SCRATCH / "result.bin")
    pause = float((SCRATCH / "pause.txt").read_text())
    return Run(result[0], usage.ru_maxrss * 1024 / 1e9, result[1:], pause)


def typical(command: list[Any], **environment: str) -> Run:
    """Return the median of seven runs of a short job or three of a longer one, or a single run."""
    runs = [measured(command, **environment)]
    count = 7 if runs[0].seconds < 4 else 3 if runs[0].seconds < 30 else 1
    runs += [measured(command, **environment) for _ in range(count - 1)]
    return sorted(runs, key=lambda run: run.seconds)[count // 2]


def paired(first: list[Any], second: list[Any], count: int, threads: str = "") -> tuple[Run, Run]:
    """Run two commands in turn, as a machine's speed drifts; return the pair of median ratio."""
    pairs = [
        (measured(first, GOSSAN_THREADS=threads), measured(second, GOSSAN_THREADS=threads))
        for _ in range(count)
    ]
    return sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[count // 2]


def our_side(job: str, layers: int = jobs.LAYERS) -> list[Any]:
    """Return the command for Gossan's side of a job."""
    return ["pvbatch", HERE / "ours.py", job, SCRATCH, str(layers)]


@functools.cache
def ours(job: str, layers: int, threads: str = "") -> Run:
    """Run Gossan, by default on all cores."""
    return typical(our_side(job, layers), GOSSAN_THREADS=threads)


@functools.cache
def peer(job: str, name: str) -> Run:
    """Run one of a job's peers."""
    layers = BESIDE_PEERS[job, name][2]
    program = (
        ["Rscript", HERE / "gstat.R"] if name == "gstat" else [sys.executable, HERE / "peers.py"]
    )
    return typical([*program, job, SCRATCH, str(layers)], PYTHONPATH="")


def write_inputs() -> None:
    """Write the Wolfpass copper as normal scores and as terciles, and ten times as many."""
    rows = np.genfromtxt(DATA / "wolfpass/WP_assay.csv", delimiter=",", skip_header=1)
    rows = rows[np.isfinite(rows[:, 4])]
    # Gossan rounds to nine digits of the extent, which could move a pair across the edge of a lag.
    rows[:, :3] = rows[:, :3].round(3)
    distinct = np.unique(rows[:, :3], axis=0, return_index=True)[1]  # gstat takes no twins
    rows = rows[np.sort(distinct)]
    shares = (stats.rankdata(rows[:, 4], method="ordinal") - 0.5) / len(rows)
    samples = np.column_stack([rows[:, :3], stats.norm.ppf(shares), np.floor(3 * shares)])
    dense = np.repeat(samples, 10, axis=0)
    dense[:, :3] += np.random.default_rng(1).normal(0, 20, (len(dense), 3))
    for name, table in (("samples.csv", samples), ("dense.csv", dense)):
        np.savetxt(SCRATCH / name, table, "%.15g", ",", header="x,y,z,score,category", comments="")
    shutil.copyfile(DATA / "training_images/ti_strebelle.sgems", SCRATCH / "channels.sgems")
    for path in (DATA / "wolfpass").glob("Wolfpass_*.csv"):
        shutil.copyfile(path, SCRATCH / path.name)


def row(*cells: Any) -> None:
    """Print a row of a Markdown table."""
    print(
        "|",
        " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def header(text: str) -> None:
    """Start a Markdown table."""
    print(f"\n| {text} |\n|" + "---|" * (text.count("|") + 1))


def wanted(*names: str) -> list[str]:
    """Return those of the names that the command line asks for."""
    return [name for name in names if not ONLY or name in ONLY]


def beside_peers() -> None:
    """Print the ratios."""
    header(
        "Job | Peer | Share | Peer, s | Gossan, s | One thread, s | Ratio | Must, aim | Agreement"
    )
    for (job, name), (must, aim, layers, check) in BESIDE_PEERS.items():
        if not wanted(job):
            continue
        theirs, mine, alone = peer(job, name), ours(job, layers), ours(job, layers, "1")
        times = theirs.seconds, mine.seconds, alone.seconds, f"{theirs.seconds / mine.seconds:.0f}"
        share = f"{layers / jobs.LAYERS:.0%}"
        row(job, name, share, *times, f"{must}, {aim}", check(mine.values, theirs.values))


def whole_jobs() -> None:
    """Print the time, memory and responsiveness of each job at its full size."""
    header(
        "Whole job | Seconds | Peak GB | Longest pause of the progress bar, s | Units | Must | Aim"
    )
    for job in wanted(*COMMON, *AT_MINE_SCALE):
        run, units = ours(job, jobs.LAYERS), ""
        if job in AT_MINE_SCALE:
            units = f"{run.seconds / peer('K', 'gstat').seconds:.2f}"
        name = f"C, with {run.values[0]:.0%} in the zone" if job == "C" else job
        row(name, run.seconds, run.gigabytes, run.pause, units, AT_MINE_SCALE.get(job, " | "))


def growth() -> None:
    """Print what larger problems cost."""
    header("Growth | Measured | Limit")
    for job, (words, limit) in GROWTH.items():
        plain, larger = paired(our_side("K"), our_side(job), 5)
        row(f"{words}: time over K's", larger.seconds / plain.seconds, limit)
    few, many = (measured(our_side(job)).gigabytes for job in ("S 30", "S 300"))
    row("S summarized, 300 realizations: memory over that of 30", many / few, 1)


def ranks() -> None:
    """Print what a second MPI rank gains."""
    header("Job | One rank, s | Two ranks, s | Gain (must 1.6) | One rank, GB | Two, GB each")
    for job, count in (("K", 5), ("T", 5), ("D", 1)):
        one, two = paired(our_side(job), ["mpirun", "-n", "2", *our_side(job)], count, "1")
        row(job, one.seconds, two.seconds, one.seconds / two.seconds, one.gigabytes, two.gigabytes)


def profiles() -> None:
    """Print the functions in which each job spends most of its time, on one thread."""
    header("Job | Profile")
    for job in (*COMMON, *AT_MINE_SCALE):
        measured([*our_side(job), "profile"], GOSSAN_THREADS="1")
        entries = pstats.Stats(str(SCRATCH / "profile.bin")).stats  # type: ignore[attr-defined]
        times = sorted(((entry[2], place[2]) for place, entry in entries.items()), reverse=True)
        total = sum(seconds for seconds, _ in times)
        row(job, ", ".join(f"`{name}` {seconds / total:.0%}" for seconds, name in times[:4]))


def main() -> None:
    """Print each table."""
    write_inputs()
    if wanted(*COMMON, *AT_MINE_SCALE):
        beside_peers()
        whole_jobs()
    for table in (growth, ranks, profiles):
        if wanted(table.__name__):
            table()


try:
    main()
finally:
    shutil.rmtree(SCRATCH)
