"""Every benchmark, as one table.

    python benchmarks/run.py [NAME...]

It needs Linux or macOS, and exits with 1 if a target is missed. Each benchmark runs in a process of its own, on two
cores and with an empty cache.
"""

import compileall
import importlib
import multiprocessing
import os
import platform
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from table import Row

PACKAGES = "navplan", "api", "maps", "data"
NAMES = sorted(file.stem for file in Path(__file__).parent.glob("*.py") if "\ndef rows(" in file.read_text("utf-8"))


def _measured(name: str) -> list[Row]:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NAVPLAN_CACHE"] = cache
        return list(importlib.import_module(name).rows())


def _line(name: str, row: Row) -> str:
    limits = [f"{sign} {limit:g}" for sign, limit in (("≥", row.least), ("≤", row.most)) if limit is not None]
    value = f"{row.value:,.0f}" if abs(row.value) >= 1000 else f"{row.value:.3g}"
    target = ", ".join(limits) + ("" if row.met else " **missed**")
    return f"| {name} | {row.what} | {f'{value} {row.unit}'.strip()} | {target} | {row.note} |"


def main(names: list[str]) -> int:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Use any of: {', '.join(NAMES)}.")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    for package in PACKAGES:  # As pip has compiled the peers; an editable install may have no bytecode.
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    print(f"{platform.system()} on {platform.machine()}, Python {platform.python_version()}\n")
    print("| Benchmark | What | Measured | Target | Parts |\n|---|---|---|---|---|")
    met = True
    for name in names or NAMES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            for row in process.submit(_measured, name).result():
                print(_line(name, row), flush=True)
                met &= row.met
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
