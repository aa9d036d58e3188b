"""Run every job beside its peer, and print the figures of docs/performance.md.

    python3 benchmarks/run.py DATA [--only K S ...] [--full]

DATA is the folder of public data. Run it on an idle machine, after the tests have compiled the
kernels. It installs the peers under .dev; gstat comes with `python3 run_tests.py`.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PEERS = ROOT / ".dev" / "peers"


def main() -> int:
    """Install the peers, and measure from their Python, with ParaView set to use this clone."""
    parser = argparse.ArgumentParser(description="Benchmark Gossan beside its peers.")
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument(
        "--only", nargs="+", default=[], help="jobs' letters, growth, ranks or profiles"
    )
    parser.add_argument("--full", action="store_true", help="give slow peers the whole grid")
    arguments = parser.parse_args()
    python = PEERS / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", PEERS], check=True)
    packages = ("boitata", "geone", "gstlearn", "scikit-mps", "scipy")
    subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
    measure = [python, "-E", ROOT / "benchmarks" / "measure.py", arguments.data.absolute()]
    options = ["full" if arguments.full else "part", *arguments.only]
    return subprocess.call([sys.executable, ROOT / "run_tests.py", "--run", *measure, *options])


if __name__ == "__main__":
    sys.exit(main())
