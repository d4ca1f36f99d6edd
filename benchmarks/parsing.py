"""Parsing XYZ soundings on one core, against `pandas.read_csv` on the same file, and at ten times the size."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd
from made import write_soundings
from table import Row

from navplan.readers.positions import read_soundings
from navplan.readers.table import open_source

LINES = 1_000_000


def best_of(runs: int, *jobs: Callable[[], object]) -> list[float]:
    """In seconds of CPU. Taken in turns, so that a busy moment falls on all alike."""
    seconds = [[] for _ in jobs]
    for _ in range(runs):
        for job, taken in zip(jobs, seconds, strict=True):
            start = time.process_time()
            job()
            taken.append(time.process_time() - start)
    return [min(taken) for taken in seconds]


def parse(path: Path) -> int:
    return sum(len(read()) for read in read_soundings(open_source(path)).stretches)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write_soundings(Path(folder, f"{count}.xyz"), count, 5000) for count in (LINES, 10 * LINES))
        pandas, ours, tenfold = best_of(
            3, lambda: pd.read_csv(small, sep=" ", header=None), lambda: parse(small), lambda: parse(large)
        )
    yield Row(
        "Parsing a million XYZ lines, against pandas", ours / pandas, "×", 2, note=f"{ours:.2f} s, {pandas:.2f} s"
    )
    yield Row("Parsing ten times the lines", tenfold / ours, "×", 12, note=f"{tenfold:.2f} s")
