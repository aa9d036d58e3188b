"""The time and peak memory that Drillholes takes on large tables, beside those of pandas.read_csv.

pvpython benchmarks/studies/drillhole_reading.py [HOLES]

Each hole has 200 assays and 11 survey stations. pandas only parses the tables; Drillholes also
checks, merges and desurveys them, and builds the lines. They are measured as in table_reading.py.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from table_reading import HEADINGS, compare, measure


def write_tables(count: int, folder: Path) -> dict[str, str]:
    """Write the collars, surveys, assays and rocks of some holes, and return the files."""
    import pandas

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


def prepare(reader: str, collar: str, survey: str, *intervals: str) -> Callable[[], object]:
    """Import a reader, and return its reading of the tables."""
    if reader == "pandas":
        import pandas

        return lambda: [*map(pandas.read_csv, (collar, survey, *intervals))]
    from gossan.filters.simple import GossanDrillholes

    holes = GossanDrillholes(CollarFile=collar, SurveyFile=survey, IntervalFiles=intervals)
    return holes.UpdatePipeline


def main(count: str = "10000") -> None:
    """Print a row for the assays alone, and one for the assays merged with the rocks."""
    print(HEADINGS)
    with tempfile.TemporaryDirectory() as folder:
        files = list(write_tables(int(count), Path(folder)).values())
        for title, used in (("Assays", files[:3]), ("Assays and rocks", files)):
            compare(title, __file__, [], used)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(prepare(*sys.argv[2:]))
    else:
        main(*sys.argv[1:])
