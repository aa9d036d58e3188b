"""Running scripts in new ParaView processes."""

import os
import subprocess

from support.public_data import ROOT

SUPPORT = ROOT / "tests" / "support"
MINUTES = 60


def clean_environment():
    """Return the environment without what MPI put there on starting this process."""
    kept = ("OMPI_ALLOW", "OMPI_MCA_btl", "OMPI_MCA_mpi_yield")
    return {
        name: value
        for name, value in os.environ.items()
        if name.startswith(kept) or not name.startswith(("OMPI_", "PMIX_", "ORTE_"))
    }


def pvbatch(*arguments, ranks=1, environment=None, folder=None, status=0):
    """Run pvbatch, check its exit status, and return all that it printed."""
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    return run([*launcher, "pvbatch", *arguments], environment, folder, status)


def run(command, environment=None, folder=None, status=0):
    result = subprocess.run(
        [str(word) for word in command],
        env=environment or clean_environment(),
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=20 * MINUTES,
        check=False,
    )
    assert result.returncode == status, result.stdout[-4000:]
    return result.stdout
