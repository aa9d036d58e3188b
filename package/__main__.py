"""`python -m gossan`, and the `gossan` command."""

from __future__ import annotations

import sys
from importlib.util import find_spec


def main() -> None:
    """Run the command, or say what it lacks."""
    if not find_spec("pyvista"):
        sys.exit(
            'The command needs PyVista. Install Gossan with its extra: pip install ".[pyvista]"'
        )
    from gossan.command import run

    run()


if __name__ == "__main__":
    main()
