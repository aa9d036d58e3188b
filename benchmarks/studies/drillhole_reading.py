"""The time that Drillholes takes on large tables, beside that of pandas.read_csv.

pvpython benchmarks/studies/drillhole_reading.py [HOLES]

Each hole has 200 assays and 11 survey stations. pandas must be importable. It only parses the
tables; Drillholes also checks, merges and desurveys them, and builds the lines.
"""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas

from gossan.filters import simple


def write_tables(count: int, folder: Path) -> dict[str, str]:
    """Write the collars, surveys, assays and rocks of some holes, and return the files."""
    random = np.random.default_rng(1)
    names = np.array([f"DH{hole:05}" for hole in range(count)])

    def down_holes(depths: np.ndarray, name: str) -> dict[str, np.ndarray]:
        return {"hole": np.repeat(names, len(depths)), name: np.tile(depths, count)}

    places = random.uniform(0, (5000, 5000, 50), (count, 3)) + np.array([650_000, 7_750_000, 400])
    survey = down_holes(np.arange(11) * 30.0, "depth")
    for name, start in (("azimuth", 90), ("dip", -60)):
        survey[name] = start + random.normal(0, 1, (count, 11)).cumsum(axis=1).ravel()
    assay, rocks = down_holes(np.arange(200) * 1.5, "from"), down_holes(np.arange(15) * 20, "from")
    assay["to"], rocks["to"] = assay["from"] + 1.5, rocks["from"] + 20
    assay.update({name: random.lognormal(-1, 1, count * 200) for name in ("Cu", "Au", "Ag", "S")})
    rocks["rock"] = random.choice(["Oxide", "Granite", "Shale"], count * 15)
    collar = {"hole": names, **dict(zip("xyz", places.T))}
    tables = {"collar": collar, "survey": survey, "assay": assay, "rocks": rocks}
    for name, columns in tables.items():
        pandas.DataFrame(columns).round(3).to_csv(folder / f"{name}.csv", index=False)
    return {name: str(folder / f"{name}.csv") for name in tables}


def seconds(job: Callable[..., object], *files: str) -> float:
    """Return the least processor time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        job(*files)
        times.append(time.process_time() - start)
    return min(times)


def parse(*files: str) -> None:
    """Read the tables with pandas."""
    for file in files:
        pandas.read_csv(file)


def desurvey(collar: str, survey: str, *intervals: str) -> None:
    """Read the tables with Drillholes."""
    holes = simple.GossanDrillholes(CollarFile=collar, SurveyFile=survey, IntervalFiles=intervals)
    holes.UpdatePipeline()
    simple.Delete(holes)


def main(count: str = "10000") -> None:
    """Print a row for the assays alone, and one for the assays merged with the rocks."""
    print("| Interval tables | pandas, s | Drillholes, s | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        files = list(write_tables(int(count), Path(folder)).values())
        for title, used in (("Assays", files[:3]), ("Assays and rocks", files)):
            theirs, ours = seconds(parse, *used), seconds(desurvey, *used)
            print(f"| {title} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
