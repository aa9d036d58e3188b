"""The time and peak memory of reading large tables, beside those of pandas.read_csv.

pvpython benchmarks/studies/table_reading.py [ROWS] [KIND ...]

Each reading has a process of its own, and counts from after its library is imported. pandas must be
importable, and the peak is Linux's.
"""

from __future__ import annotations

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

ROCKS = np.array(["Oxide", "Fresh granite", "Shale", "BIF", "Dolerite"], dtype=object)
HEADINGS = "| Table | MB | pandas, s | Gossan, s | Ratio | pandas, MB | Gossan, MB | Ratio |\n"
HEADINGS += "|---" * 8 + "|"
KINDS: dict[str, dict[str, Any]] = {  # and what pandas must be told of each
    "numbers": {},
    "all digits": {},
    "assays": {},
    "sample ids": {},
    "quoted": {},
    "decimal commas": {"sep": ";", "decimal": ","},
    "GSLIB": {"sep": r"\s+", "skiprows": 10, "header": None},
    "blocks": {},
    "rotated blocks": {},
}


def columns_of(kind: str, rows: int) -> dict[str, Any]:
    """Return a table of samples or of blocks."""
    random = np.random.default_rng(1)
    points = random.uniform(0, 3000, (rows, 3))
    if "blocks" in kind:
        cells = np.sort(random.permutation(rows * 5 // 4)[:rows])
        points = np.column_stack([cells % 200, cells // 200 % 150, cells // 30_000]) * [10, 10, 5]
        cos, sin = (np.cos(0.4), np.sin(0.4)) if "rotated" in kind else (1, 0)
        points = points @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    columns = dict(zip("XYZ", np.add(points, (650_000, 7_750_000, -500)).T))
    columns.update({name: random.lognormal(-1, 1, rows) for name in ("Cu", "Au", "Ag", "S", "SG")})
    if kind != "all digits":
        columns = {name: values.round(3) for name, values in columns.items()}
    if kind in ("numbers", "all digits", "GSLIB"):
        return columns
    columns["rock"] = ROCKS[random.integers(len(ROCKS), size=rows)]
    if "blocks" not in kind:
        columns["hole"] = [f"DH{row // 200:05}" for row in range(rows)]
        for name, cell in (("Cu", "NS"), ("Au", "<0.01"), ("Ag", "")):
            columns[name] = np.where(random.random(rows) < 0.05, cell, columns[name].astype(object))
    if kind == "sample ids":
        columns["sample"] = [f"S{row:08}" for row in range(rows)]
    return columns


def write(kind: str, rows: int, path: Path) -> None:
    """Write a table of one kind."""
    columns = columns_of(kind, rows)
    cells = zip(*(map(str, np.asarray(each, dtype=object)) for each in columns.values()))
    with path.open("w", encoding="utf-8") as file:
        if kind == "GSLIB":
            file.write("\n".join(["Samples", str(len(columns)), *columns, ""]))
            file.writelines("  ".join(row) + "\n" for row in cells)
        elif kind == "decimal commas":
            file.write(";".join(columns) + "\r\n")
            file.writelines(";".join(row).replace(".", ",") + "\r\n" for row in cells)
        else:
            quote = '"' * (kind == "quoted")
            file.write(",".join(columns) + "\n")
            file.writelines(quote + f"{quote},{quote}".join(row) + f"{quote}\n" for row in cells)


def megabytes(field: str) -> float:
    """Return this process's memory now (VmRSS) or at its peak (VmHWM)."""
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def prepare(reader: str, kind: str, path: str) -> Callable[[], object]:
    """Import a reader, and return its reading of a table."""
    if reader == "pandas":
        import pandas

        return lambda: pandas.read_csv(path, **KINDS[kind])
    from gossan.filters import simple

    make = getattr(simple, "GossanBlockModelReader" if "blocks" in kind else "GossanPointsReader")
    make()  # which imports it
    return lambda: make(FileName=path).UpdatePipeline()  # a grid is read as its reader is made


def measure(read: Callable[[], object]) -> None:
    """Print the processor time and the growth of memory of one reading."""
    memory, start = megabytes("VmRSS"), time.process_time()
    read()
    print(json.dumps([time.process_time() - start, megabytes("VmHWM") - memory]))


def compare(title: str, script: str, options: list[str], files: list[str]) -> None:
    """Print a row of the medians of three alternating pairs of readings."""
    command = [shutil.which("pvpython") or sys.executable, script, "--measure"]

    def once(reader: str) -> list[float]:
        output = subprocess.check_output([*command, reader, *options, *files])
        return json.loads(output.splitlines()[-1])

    pairs = [[once("pandas"), once("Gossan")] for _ in range(3)]
    (theirs, their_peak), (ours, our_peak) = np.median(pairs, axis=0)
    print(
        f"| {title} | {sum(Path(each).stat().st_size for each in files) / 1e6:.0f} | {theirs:.2f} "
        f"| {ours:.2f} | {ours / theirs:.1f} | {their_peak:.0f} | {our_peak:.0f} "
        f"| {our_peak / their_peak:.2f} |"
    )


def main(rows: str = "2000000", *kinds: str) -> None:
    """Print a row for each kind of table."""
    print(HEADINGS)
    for kind in kinds or KINDS:
        with tempfile.TemporaryDirectory() as folder:
            write(kind, int(rows), path := Path(folder, "table.txt"))
            compare(kind, __file__, [kind], [str(path)])


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(prepare(*sys.argv[2:]))
    else:
        main(*sys.argv[1:])
