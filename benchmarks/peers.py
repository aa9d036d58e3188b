"""The Python peers' side of the common jobs: `python peers.py JOB FOLDER LAYERS`."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Any

import jobs
import numpy as np


def _for_boitata(folder: Path, layers: int) -> tuple[Any, Any, Any]:
    """Return boitata's variogram and search, its samples, and its blocks."""
    import boitata

    samples, (corner, counts) = jobs.read_samples(folder), jobs.grid(layers)
    major, *others = jobs.RANGES
    model = boitata.Variogram(
        [boitata.Structure("spherical", jobs.SILL, major)],
        nugget=jobs.NUGGET,
        rotation=(90, 0, 0),
        ratios=tuple(each / major for each in others),
    )
    search = boitata.Search(2 * major, max_samples=jobs.NEIGHBORS)
    blocks = boitata.BlockModel(corner, jobs.CELL_SIZE, counts)
    return (model, search), (samples[:, :3], samples[:, 3]), blocks


def kriging(folder: Path, layers: int, watch: jobs.Stopwatch) -> Any:
    """Run boitata's ordinary kriging."""
    from boitata import OrdinaryKriging

    settings, samples, blocks = _for_boitata(folder, layers)
    with watch.running():
        return OrdinaryKriging(*settings).fit(*samples).predict(blocks, return_variance=True)


def gaussian_simulation(folder: Path, layers: int, watch: jobs.Stopwatch) -> Any:
    """Run boitata's SGS, whose realizations share a path."""
    from boitata import SGS

    settings, samples, blocks = _for_boitata(folder, layers)
    method = SGS(*settings)
    with watch.running():
        return method.fit(*samples).simulate(blocks, n=jobs.REALIZATIONS, keep=True).realizations


def turning_bands(folder: Path, layers: int, watch: jobs.Stopwatch) -> Any:
    """Run gstlearn's conditional turning bands, with its ball-tree search."""
    import gstlearn as gl

    samples, (corner, counts) = jobs.read_samples(folder), jobs.grid(layers)
    # As for gstat: in these coordinates the model is isotropic, and a ball tree can search.
    stretch = jobs.RANGES[0] / np.array(jobs.RANGES)
    data = gl.Db()
    for name, column in zip("xyz", ((samples[:, :3] - corner) * stretch).T):
        data[name] = column
    data["score"] = samples[:, 3]
    gl.defineDefaultSpace(gl.ESpaceType.RN, 3)
    data.setLocators(["x", "y", "z"], gl.ELoc.X)
    data.setLocator("score", gl.ELoc.Z)
    size = stretch * jobs.CELL_SIZE
    cells = gl.DbGrid.create(nx=list(counts), dx=list(size), x0=list(size / 2))
    model = gl.Model.createFromParam(gl.ECov.SPHERICAL, range=jobs.RANGES[0], sill=jobs.SILL)
    model.addCovFromParam(gl.ECov.NUGGET, sill=jobs.NUGGET)
    search = gl.NeighMoving.create(nmaxi=jobs.NEIGHBORS, radius=2 * jobs.RANGES[0])
    search.setBallSearch(True, 30)
    with watch.running():
        gl.simtub(data, cells, model, search, nbsimu=jobs.REALIZATIONS, nbtuba=jobs.LINES)
    return np.transpose(cells["Simu*"])


def indicator_simulation(folder: Path, layers: int, watch: jobs.Stopwatch) -> Any:
    """Run geone's SIS, one process to a core."""
    import geone

    samples, (corner, counts) = jobs.read_samples(folder), jobs.grid(layers)
    proportions = np.bincount(samples[:, 4].astype(int)) / len(samples)
    index = (samples[:, :3] - corner) / jobs.CELL_SIZE
    samples = samples[((index >= 0) & (index < counts)).all(axis=1)]  # it takes no others
    model = geone.covModel.CovModel3D(
        [("nugget", {"w": jobs.NUGGET}), ("spherical", {"w": jobs.SILL, "r": list(jobs.RANGES)})]
    )
    with watch.running():
        result = geone.geosclassicinterface.simulateIndicator(
            [0, 1, 2],
            model,
            counts,
            jobs.CELL_SIZE,
            corner,
            method="simple_kriging",
            x=samples[:, :3],
            v=samples[:, 4],
            probability=proportions,
            searchRadiusRelative=2.0,
            nneighborMax=jobs.NEIGHBORS,
            nreal=jobs.REALIZATIONS,
            seed=1,
            nproc=os.cpu_count(),
            nthreads_per_proc=1,
            verbose=0,
        )
    return result["image"].val


def snesim(folder: Path, _: int, watch: jobs.Stopwatch) -> Any:
    """Run MPSlib's tree SNESIM, one process to a core."""
    np.NaN = np.nan  # type: ignore[attr-defined]  # noqa: NPY201
    import mpslib

    os.chdir(folder)
    program = mpslib.mpslib(
        method="mps_snesim_tree",
        simulation_grid_size=np.array([250, 250, 1]),
        template_size=np.array([7, 7, 1]),
        n_multiple_grids=3,
        n_cond=49,
        n_real=jobs.REALIZATIONS,
        n_threads=os.cpu_count(),
    )
    program.ti = np.loadtxt("channels.sgems", skiprows=3).reshape(250, 250).T[..., None]
    with watch.running():
        program.run_parallel()
    return [np.transpose(each) for each in program.sim]


if __name__ == "__main__":
    job, scratch, stopwatch = sys.argv[1], Path(sys.argv[2]), jobs.Stopwatch()
    methods = kriging, gaussian_simulation, turning_bands, indicator_simulation, snesim
    run = dict(zip("KSTIM", methods))[job]
    values = run(scratch, int(sys.argv[3]), stopwatch)
    jobs.hand_over(scratch, stopwatch.seconds, values)
