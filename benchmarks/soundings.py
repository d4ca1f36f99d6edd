"""Five and fifty million soundings, one to every 4 m², gridded at 2 m and designed on. It needs 8 GB of free disk."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from made import NAVPLAN, READING, Cost, cost, write_soundings, write_study
from table import Row

SOUNDINGS = 50_000_000


def measure(count: int) -> tuple[Cost, Cost, Cost, float]:
    """The grid and the design, each with an empty cache; the design again; and the cache's bytes for each sounding."""
    with tempfile.TemporaryDirectory() as name:
        folder, side = Path(name), round(2 * count**0.5)
        survey, cache = write_soundings(folder / "soundings.xyz", count, side), folder / "cache"
        grid = cost(*NAVPLAN, "grid", survey, *READING, "--cell", 2, "--out", folder / "grid.tif", cache=cache)
        shutil.rmtree(cache)
        design = *NAVPLAN, "design", write_study(survey, 0.1 * side, 0.9 * side), "--out", folder / "out", "--no-report"
        cold, warm = cost(*design, cache=cache), cost(*design, cache=cache)
        return grid, cold, warm, sum(file.stat().st_size for file in cache.rglob("*.*")) / count


def rows() -> Iterator[Row]:
    (*small, _), (*large, stored) = measure(SOUNDINGS // 10), measure(SOUNDINGS)
    size = f"{SOUNDINGS / 1e6:g} million soundings"
    for name, few, many in zip(("Gridding", "Designing on"), small, large, strict=False):
        yield Row(f"{name} {size}, against a tenth of them", many.seconds / few.seconds, "×", 12, note=f"{many}, {few}")
        yield Row(f"{name} {size}: memory", many.megabytes, "MB", 2000, note=f"{few.megabytes:.0f} MB for a tenth")
    yield Row(f"Designing on {size} again, from the cache", large[2].seconds, "s", note=str(large[2]))
    yield Row("The cache, for each sounding", stored, "bytes")
