#!/usr/bin/env python3
"""Set up what the tests need, and run them inside ParaView's own Python.

Any other arguments go to pytest. All that this sets up, apt's packages apart, is in `.dev`.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from installer import contents, places
from installer.commands import InstallError, apt_install, is_offered, run
from installer.contents import requirements
from installer.host import ParaView, find_paraview, install_paraview
from installer.startup import SHIM

DEVELOPMENT = places.CLONE / ".dev"
_PLAIN_TESTS = "tests/plain"
_ASIDE = (  # which take about half of the time
    *(f"tests/{folder}" for folder in ("installed", "formats", "installer")),
    *(f"tests/filters/test_{name}.py" for name in ("promises", "tutorial", "what_counts")),
    *(f"tests/filters/test_{name}.py" for name in ("any_name", "ground_and_reach", "import_order")),
    *(f"tests/filters/test_{name}.py" for name in ("geological_model", "babbitt_copper")),
)
_MPI_ON_ONE_MACHINE = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


def environment_for(paraview: ParaView) -> dict[str, str]:
    """Return an environment in which ParaView imports Gossan from this clone."""
    dependencies, site = places.packages(paraview, DEVELOPMENT), DEVELOPMENT / "site"
    contents.install_dependencies(paraview, dependencies, requirements("test"))
    (site / "gossan").mkdir(parents=True, exist_ok=True)
    top = (places.CLONE / "package").glob("*.py")
    for part in (*map(Path, places.SUBPACKAGES), *(Path("package", file.name) for file in top)):
        if not (link := site / "gossan" / part.name).is_symlink():
            link.symlink_to(Path("..", "..", "..", part))
    (site / "sitecustomize.py").write_text(SHIM, encoding="utf-8")
    return {
        **os.environ,
        **_MPI_ON_ONE_MACHINE,
        "PATH": f"{paraview.folder}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": os.pathsep.join(map(str, (site, dependencies, places.CLONE / "tests"))),
        "PYTHONUNBUFFERED": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "GOSSAN_PLAIN_PYTHON": sys.executable,
    }


def run_plain_pytest(arguments: list[str], environment: dict[str, str]) -> int:
    """Run tests in a Python that has PyVista and no ParaView."""
    python = DEVELOPMENT / "plain" / "bin" / "python"
    if not python.exists():
        run([sys.executable, "-m", "venv", python.parents[1]], "make a Python for PyVista")
    wanted = [name for key in ("dependencies", "pyvista", "test") for name in requirements(key)]
    run([python, "-m", "pip", "install", "--no-user", *wanted], "install PyVista")
    environment = {**environment, "PYTHONPATH": str(DEVELOPMENT / "site")}
    return subprocess.call([python, "-m", "pytest", *arguments], env=environment, cwd=places.CLONE)


def run_pytest(arguments: list[str], environment: dict[str, str]) -> int:
    """Run the tests. The whole suite runs as two halves side by side, each compiling for itself."""
    pytest = ["pvpython", str(places.CLONE / "tests" / "support" / "run_pytest.py")]
    if any(word.startswith(_PLAIN_TESTS) for word in arguments):
        return run_plain_pytest(arguments, environment)
    if arguments == ["-m", "thorough"]:
        status = run_plain_pytest([*arguments, _PLAIN_TESTS], environment)
        return subprocess.call([*pytest, *arguments], env=environment) or status
    if arguments:
        return subprocess.call([*pytest, *arguments], env=environment)
    with tempfile.TemporaryFile("w+") as log, ThreadPoolExecutor(1) as pool:

        def second_half() -> int:
            options: dict[str, Any] = {"env": environment, "cwd": places.CLONE}
            status = subprocess.call([*pytest, "-q", *_ASIDE], stdout=log, stderr=log, **options)
            return run_plain_pytest(["-q", _PLAIN_TESTS], environment) or status

        aside = pool.submit(second_half)
        others = [f"--ignore={path}" for path in _ASIDE]
        status = subprocess.call([*pytest, "-q", *others], env=environment, cwd=places.CLONE)
        status = aside.result() or status
        log.seek(0)
        print(log.read())
    return status


def main() -> int:
    """Set up, then test or run a command."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--paraview", type=Path, metavar="PATH", help="as for install_plugin.py")
    parser.add_argument(
        "--run", nargs=argparse.REMAINDER, help="run this command on the clone, and no tests"
    )
    arguments, for_pytest = parser.parse_known_args()
    if shutil.which("apt-get") and os.geteuid() == 0:
        install_paraview(arguments.paraview)
        apt_install(["python3-venv"])
        if "thorough" in for_pytest:
            apt_install(["chromium", "poppler-utils"])
        if is_offered("r-cran-gstat"):  # Debian 13 has none; the tests that need it skip
            apt_install(["r-cran-gstat"])
    environment = environment_for(find_paraview(arguments.paraview))
    if arguments.run:
        return subprocess.call(arguments.run, env=environment)
    return run_pytest(for_pytest, environment)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InstallError as error:
        sys.exit(str(error))
