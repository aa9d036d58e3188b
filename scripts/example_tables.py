"""Write the Example Deposit's drillholes as the four tables that a mine would keep.

    pvbatch example_tables.py FOLDER

FOLDER receives collar.csv, survey.csv, lithology.csv and assay.csv. The holes are those of the
Example Deposit source with its defaults, whose True Model is therefore the right answer.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np

from gossan.algorithms.synthetic.deposit import EXTENT, Deposit
from gossan.algorithms.synthetic.drilling import drill
from gossan.formats.export import Columns, write_csv

SEED, HOLES, SAMPLE_LENGTH = 1, 48, 4.0
SAMPLES_PER_STATION = 8


def tables() -> dict[str, Columns]:
    """Drill the deposit, and return the tables by name."""
    core = drill(EXTENT, HOLES, SAMPLE_LENGTH, SEED)
    geology = Deposit(SEED).at((core.starts + core.ends) / 2)
    names = np.array([f"DH{hole + 1:02}" for hole in core.holes])
    tops, bottoms = core.depths, core.depths + SAMPLE_LENGTH
    east, north, up = (core.ends - core.starts).T / SAMPLE_LENGTH

    collars = tops == 0
    stations = (tops % (SAMPLES_PER_STATION * SAMPLE_LENGTH) == 0) | np.roll(collars, -1)
    contacts = collars | (np.diff(geology.rock.labels, prepend=-1) != 0)
    return {
        "collar": {
            "hole": names[collars],
            **dict(zip("xyz", core.starts[collars].T.round(2))),
        },
        "survey": {
            "hole": names[stations],
            "depth": np.where(collars, 0, (tops + bottoms) / 2)[stations],
            "azimuth": np.degrees(np.arctan2(east, north))[stations].round(1) % 360,
            "dip": np.degrees(np.arcsin(up))[stations].round(1),
        },
        "lithology": {
            "hole": names[contacts],
            "from": tops[contacts],
            "to": bottoms[np.roll(contacts, -1)],
            "rock": geology.rock.spelled()[contacts],
        },
        "assay": {
            "hole": names,
            "from": tops,
            "to": bottoms,
            "Cu": geology.copper.round(3),
            "Zn": geology.zinc.round(3),
            "density": geology.density.round(2),
        },
    }


def main() -> None:
    """Write the tables."""
    parser = argparse.ArgumentParser(description="Write the Example Deposit's drillhole tables.")
    parser.add_argument("folder", type=Path, help="the folder for the tables")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, columns in tables().items():
        write_csv(folder / f"{name}.csv", columns)


if __name__ == "__main__":
    main()
