"""Parsing XYZ soundings, against `pandas.read_csv` on the same file in the same run, and at ten times the size.

    python benchmarks/parsing.py

It exits with 1 if a target is missed.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from navplan.readers.positions import read_soundings
from navplan.readers.table import open_source

LINES = 1_000_000
TARGET_AGAINST_PANDAS = 2
TARGET_AT_TEN_TIMES = 12


def best_of(runs: int, *jobs: Callable[[], object]) -> list[float]:
    """Taken in turns, so that a busy moment falls on all alike."""
    seconds = [[] for _ in jobs]
    for _ in range(runs):
        for job, taken in zip(jobs, seconds, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [min(taken) for taken in seconds]


def main() -> None:
    rows = np.random.default_rng(0).uniform([740_000, 6_940_000, 2], [745_000, 6_945_000, 25], (LINES, 3))
    text = "".join(f"{x:.2f} {y:.2f} {z:.2f}\n" for x, y, z in rows)
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.xyz"), Path(folder, "large.xyz")
        small.write_text(text)
        large.write_text(text * 10)
        pandas, ours, tenfold = best_of(
            5,
            lambda: pd.read_csv(small, sep=" ", header=None),
            lambda: read_soundings(open_source(small)),
            lambda: read_soundings(open_source(large)),
        )
    print(f"{LINES:,} lines: {ours:.2f} s, {ours / pandas:.2f} times pandas (target {TARGET_AGAINST_PANDAS})")
    print(f"Ten times the lines: {tenfold:.2f} s, {tenfold / ours:.1f} times as long (target {TARGET_AT_TEN_TIMES})")
    sys.exit(ours / pandas > TARGET_AGAINST_PANDAS or tenfold / ours > TARGET_AT_TEN_TIMES)


if __name__ == "__main__":
    main()
