"""Rebuild the shipped states, and their pictures in docs/states, from their scripts.

    python3 run_tests.py --run python3 tools/build_states.py [NAME ...]

Use ParaView 5.11: a state opens in later versions, never in earlier ones.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]
STATES = ROOT / "state_files"


def slimmed(state: Path) -> bytes:
    """Return a state without the lists of allowed values, which ParaView works out again.

    A domain that holds proxies, such as a slice's plane, is needed and stays.
    """
    root = ElementTree.parse(state).getroot()
    for setting in root.iter("Property"):
        setting[:] = [part for part in setting if part.tag != "Domain" or part.findall("Proxy")]
    ElementTree.indent(root, space="")
    return bytes(ElementTree.tostring(root)) + b"\n"


def main() -> None:
    """Run each script, and keep its state and its picture."""
    for name in sys.argv[1:] or sorted(script.stem for script in STATES.glob("*.py")):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["pvbatch", STATES / f"{name}.py", folder], check=True)
            (STATES / f"{name}.pvsm").write_bytes(slimmed(Path(folder, f"{name}.pvsm")))
            shutil.copyfile(Path(folder, f"{name}.png"), ROOT / "docs" / "states" / f"{name}.png")
        print(name, flush=True)


main()
