"""Withheld picks of two public structural data sets, by Geological Model and by LoopStructural.

    pip install ".[pyvista]" pandas LoopStructural
    python3 benchmarks/studies/structures.py FOLDER_OF_PUBLIC_DATA

Claudius keeps the 2% of its picks whose `Cutoff` is lowest, and Hecho its Sparse set; the rest are
withheld. Both programs get the same picks, dips and stratigraphic values, and no faults. The miss
of a pick is its distance from the modelled surface of its horizon. LoopStructural runs each of its
interpolators at several settings, and its best is printed.
"""

from __future__ import annotations

import itertools
import logging
import sys
from pathlib import Path
from typing import Callable

import numpy as np
import pandas as pd
import pyvista
from LoopStructural import GeologicalModel
from skimage.measure import marching_cubes

import gossan

XYZ, POLE = ["X", "Y", "Z"], ["nx", "ny", "nz"]
NODES = 600_000  # of the lattice on which both programs' surfaces are found
Surfaces = Callable[[float], pyvista.DataSet]  # of the horizon that has a stratigraphic value


def read(paths: list[Path]) -> pd.DataFrame:
    """Return some files as one table."""
    return pd.concat([pd.read_csv(p, sep=";").rename(columns={"0": "Z"}) for p in sorted(paths)])


def claudius(folder: Path) -> tuple[pd.DataFrame, ...]:
    """Return the known picks, the withheld ones and the dips."""
    picks, dips = read([*folder.glob("?Points.csv")]), read([folder / "Dips.csv"])
    dips[POLE] = -dips[["OrientX", "OrientY", "OrientZ"]].to_numpy()
    return picks[picks.Cutoff < 0.02], picks[picks.Cutoff >= 0.02], dips[dips.Cutoff < 0.02]


def hecho(folder: Path) -> tuple[pd.DataFrame, ...]:
    """Return the same."""
    known, every = (read([*(folder / name).glob("H*.csv")]) for name in ("Sparse", "Full"))
    dips = read([folder / "Sparse" / "Dips.csv"]).query("OrientX > -9")
    dips = dips.assign(nx=dips.OrientX, ny=0.0, nz=dips.OrientZ)
    is_known = (every.X.round(5) + 1j * every.Z.round(4)).isin(
        known.X.round(5) + 1j * known.Z.round(4)
    )
    return known, every[~is_known], dips


def by_gossan(
    known: pd.DataFrame, dips: pd.DataFrame, values: list[float], grid: gossan.Grid
) -> Surfaces:
    """Model the picks. Where all horizons have some, nothing is typed."""
    contacts = known[XYZ].assign(rock=[f"above {each:g}" for each in known.Strati])
    settings: dict[str, object] = {}
    if len(values) > known.Strati.nunique():
        rocks = " + ".join([*(f"above {each:g}" for each in values), "Basement"])
        settings["events"] = [
            "Folded Layers",
            rocks,
            " ".join(f"{d:g}" for d in np.diff(values)),
            "",
        ]
    if len(dips):
        angles = np.degrees([np.arccos(dips.nz.clip(-1, 1)), np.arctan2(dips.nx, dips.ny)])
        settings.update(dips=dips[XYZ].assign(dip=angles[0], azimuth=angles[1] % 360))
        settings.update(dip_array="dip", direction_array="azimuth")
    target = gossan.BlockModel(
        origin=grid.origin, cell_size=grid.cell_size, cell_counts=grid.counts
    )
    model = gossan.GeologicalModel(
        contacts=contacts, contact_array="rock", target=target, solid_cells=NODES, **settings
    )
    mesh = model.output("Solids")
    solids = gossan.Dataset.of(mesh)
    levels = {**{f"above {each:g}": each for each in values}, "Basement": np.inf, "": np.nan}
    upper, lower = (
        np.array([*map(levels.get, solids.holding(name).categories(name).spelled())])
        for name in ("rock", "rock_neighbor")
    )
    return lambda value: mesh.extract_cells((upper <= value) & (lower > value))


def by_loop(
    known: pd.DataFrame, dips: pd.DataFrame, grid: gossan.Grid, **settings: object
) -> Surfaces:
    """Model the picks as one foliation, whose value grows downward."""
    slope = (
        np.ptp(known.Strati) / np.ptp(known.groupby("Strati").Z.mean()) if len(dips) < 2 else 1.0
    )
    normals = dips[XYZ].assign(**{name: -slope * dips[name] for name in POLE})
    data = pd.concat([known[XYZ].assign(val=known.Strati), normals]).assign(feature_name="beds")
    model = GeologicalModel(grid.corners().min(axis=0), grid.corners().max(axis=0))
    model.data = data.reset_index(drop=True)
    model.create_and_add_foliation("beds", **settings)
    field = model.evaluate_feature_value("beds", grid.centers()).reshape(grid.shape)

    def surface(value: float) -> pyvista.PolyData:
        corners, triangles = marching_cubes(field, value)[:2]
        return pyvista.PolyData.from_regular_faces(grid.to_world(corners[:, ::-1] + 0.5), triangles)

    return surface


def misses(surfaces: Surfaces, withheld: pd.DataFrame) -> np.ndarray:
    """Return each pick's distance from its surface."""
    found = []
    for value, own in withheld.groupby("Strati"):
        points = own[XYZ].to_numpy()
        nearest = surfaces(value).find_closest_cell(points, return_closest_point=True)[1]
        found.append(np.linalg.norm(nearest - points, axis=1))
    return np.concatenate(found)


def main(data: Path) -> None:
    """Print a row for each data set and program."""
    logging.disable(logging.ERROR)
    print("| Data | Program | Mean miss | Median | Root mean square |\n|---|---|---|---|---|")
    for source in (claudius, hecho):
        known, withheld, dips = source(data / "structures" / source.__name__)
        corner = withheld[XYZ].min().round()
        known, withheld, dips = (t.assign(**(t[XYZ] - corner)) for t in (known, withheld, dips))
        points = pd.concat([known, withheld])[XYZ].to_numpy()
        size = (np.ptp(points, axis=0).prod() / NODES) ** (1 / 3)
        grid = gossan.Grid.around(points, size, margin=5 * size)
        values = sorted({*known.Strati, *withheld.Strati})
        found = {"Geological Model": misses(by_gossan(known, dips, values, grid), withheld)}
        trials = {}
        for kind, elements, smoothing in itertools.product(
            ("FDI", "PLI"), (1e4, 5e4), (0.01, 0.1, 1)
        ):
            settings = {
                "interpolatortype": kind,
                "nelements": elements,
                "regularisation": smoothing,
            }
            name = f"LoopStructural ({kind}, {elements:,.0f} elements, regularisation {smoothing})"
            trials[name] = misses(by_loop(known, dips, grid, **settings), withheld)
            print(name, f"{trials[name].mean():.3g}", file=sys.stderr, flush=True)
        best = min(trials, key=lambda name: trials[name].mean())
        for name, each in {**found, best: trials[best]}.items():
            figures = each.mean(), np.median(each), np.sqrt(np.mean(each**2))
            print(
                "|",
                source.__name__.title(),
                "|",
                name,
                *(f"| {f:.3g}" for f in figures),
                "|",
                flush=True,
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
