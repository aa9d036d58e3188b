"""Running scripts in new ParaView processes."""

import os
import subprocess

from support.public_data import ROOT

SUPPORT = ROOT / "tests" / "support"
MINUTES = 60


def pvbatch(*arguments, ranks=1, environment=None, folder=None, status=0):
    """Run pvbatch, check its exit status, and return all that it printed."""
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    return run([*launcher, "pvbatch", *arguments], environment, folder, status)


def run(command, environment=None, folder=None, status=0):
    result = subprocess.run(
        [str(word) for word in command],
        # os.environ, not the C library's: MPI has put its own variables there since Python began.
        env=environment or dict(os.environ),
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
