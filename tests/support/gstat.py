"""R's gstat, as an independent reference."""

import functools
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

_PRELUDE = """
suppressMessages(library(gstat))
read_array <- function(name, rows, columns) {
  values <- readBin(paste0(name, ".bin"), "double", rows * max(columns, 1))
  if (columns) matrix(values, rows, columns, byrow = TRUE) else values
}
"""
_EPILOGUE = """
result <- data.matrix(result)
writeBin(as.double(c(ncol(result), t(result))), "result.bin")
"""
_MODELS = {"spherical": ("Sph", 1.0), "exponential": ("Exp", 3.0), "gaussian": ("Gau", 3**0.5)}


@functools.cache
def _is_installed():
    check = ["Rscript", "-e", "quit(status = !nzchar(system.file(package = 'gstat')))"]
    return bool(shutil.which("Rscript")) and not subprocess.run(check, check=False).returncode


def run_gstat(snippet, **arrays):
    """Run R code that leaves a matrix or data frame in `result`, and return that as a 2-D array.

    Each keyword becomes an R vector or matrix, bit for bit. Skips the test without R and gstat.
    """
    if not _is_installed():
        pytest.skip("R with gstat is not installed")
    with tempfile.TemporaryDirectory() as name:
        folder, lines = Path(name), [_PRELUDE]
        for key, given in arrays.items():
            array = np.atleast_1d(np.asarray(given, dtype=np.float64))
            array.tofile(folder / f"{key}.bin")
            columns = array.shape[1] if array.ndim == 2 else 0
            lines.append(f"{key} <- read_array('{key}', {len(array)}, {columns})")
        (folder / "script.R").write_text("\n".join([*lines, snippet, _EPILOGUE]), encoding="utf-8")
        run = subprocess.run(
            ["Rscript", "script.R"], cwd=folder, capture_output=True, text=True, check=False
        )
        assert not run.returncode, run.stderr
        numbers = np.fromfile(folder / "result.bin")
    return numbers[1:].reshape(-1, int(numbers[0]))


def gstat_model(variogram):
    """Return the R expression for a variogram.

    gstat has GSLIB's angles, but wants them from 0 to 360, so a dip of -20 is 340. Its ranges are
    scale parameters, not practical ranges.
    """
    model = f"vgm({variogram.nugget!r}, 'Nug', 0)"
    for structure in variogram.structures:
        name, divisor = _MODELS[structure.shape]
        major, middle, minor = structure.ellipsoid.ranges
        anis = (
            *(angle % 360 for angle in structure.ellipsoid.angles),
            middle / major,
            minor / major,
        )
        model = f"vgm({structure.sill!r}, '{name}', {major / divisor!r}, {anis=}, add.to={model})"
        model = model.replace("anis=(", "anis=c(")
    return model
