"""How much of the arithmetic in each hot kernel compiles to x86 vector instructions.

pvpython benchmarks/studies/vector_instructions.py
"""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any

import numba

from gossan.algorithms.domains.common import boundaries
from gossan.algorithms.kriging import solver
from gossan.algorithms.patterns import drawing
from gossan.algorithms.search import nearest
from gossan.algorithms.simulation import line_processes, sgs
from gossan.algorithms.variography import pair_sums
from gossan.filters.examples import Scene, all_examples

KERNELS: tuple[Any, ...] = (
    solver._solve,
    nearest.find_nearest,
    pair_sums._sums,
    line_processes.add_lines,
    line_processes.waves_along_rows,
    line_processes.ramps_along_rows,
    boundaries._descend,
    drawing.draw_cells,
    sgs._draw_nodes,
)
_FLOATING = r"v(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)"
VECTOR = re.compile(rf"\b(?:{_FLOATING}p[sd]|vpandq?)\s.*%[yz]mm")
SCALAR = re.compile(rf"\b{_FLOATING}s[sd]\s")


def main() -> None:
    """Learn the kernels' argument types from the examples, and compile each afresh to read it."""
    with tempfile.TemporaryDirectory() as folder:
        scene = Scene(Path(folder))
        for example in all_examples().values():
            example.build(scene).UpdatePipeline()
    print("kernel | vector instructions | scalar ones")
    for kernel in KERNELS:
        signature = kernel.signatures[0]
        code = numba.njit(signature, error_model="numpy")(kernel.py_func).inspect_asm(signature)
        print(kernel.__name__, len(VECTOR.findall(code)), len(SCALAR.findall(code)), sep=" | ")


if __name__ == "__main__":
    main()
