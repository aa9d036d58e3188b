"""Drops compiled kernels that are out of date.

numba recompiles a kernel when its own file changes, but not when a kernel that it calls does.
"""

import functools
import re
from pathlib import Path

ALGORITHMS = Path(__file__).resolve().parents[2] / "algorithms"


@functools.cache
def newest_kernel_source(module):
    text = module.read_text(encoding="utf-8")
    if "algorithms.compiled import" not in text:
        return 0.0
    imports = re.findall(r"^from gossan\.algorithms\.([\w.]+) import", text, re.MULTILINE)
    files = [ALGORITHMS.joinpath(*name.split(".")).with_suffix(".py") for name in imports]
    return max([module.stat().st_mtime, *map(newest_kernel_source, filter(Path.exists, files))])


def drop_stale_kernels():
    for compiled in list(ALGORITHMS.rglob("*.nb[ic]")):
        module = compiled.parent.parent / f"{compiled.name.split('.')[0]}.py"
        if not module.exists() or compiled.stat().st_mtime < newest_kernel_source(module):
            compiled.unlink(missing_ok=True)


if __name__ == "__main__":
    drop_stale_kernels()
