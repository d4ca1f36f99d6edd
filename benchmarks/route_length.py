"""Routes of 10 and 100 km, each with a bend every 2.5 km, dredged all the way through a made bed."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from made import NAVPLAN, X0, Y0, bed, study_of, typical
from rasterio.transform import from_origin
from table import Row

import navplan

LEG, SWAY, CELL, MARGIN = 2500, 600, 10, 3000


def write(folder: Path, legs: int) -> Path:
    x, y = np.meshgrid(np.arange(-MARGIN, MARGIN, CELL), np.arange(legs * LEG + MARGIN, -MARGIN, -CELL))
    survey, corner = folder / f"{legs}.tif", from_origin(X0 - MARGIN, Y0 + legs * LEG + MARGIN, CELL, CELL)
    with rasterio.open(survey, "w", "GTiff", *x.shape[::-1], 1, "EPSG:31982", corner, "float32", tiled=True) as file:
        file.write(bed(x, y).astype("float32"), 1)
    return study_of(survey, [(SWAY * (leg % 2), LEG * leg) for leg in range(legs + 1)])


def designing(study: Path) -> float:
    start = time.perf_counter()
    navplan.design(navplan.load_study(study))
    return time.perf_counter() - start


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        studies = write(Path(name), 4), write(Path(name), 40)
        commands = [(*NAVPLAN, "design", study, "--out", f"{name}/out", "--no-report") for study in studies]
        whole = [run.seconds for run in typical(*commands, runs=3)]
        alone = [min(designing(study) for _ in range(3)) for study in studies]
    for what, (short, long) in (("the whole process", whole), ("the design alone", alone)):
        yield Row(f"100 km of route against 10: {what}", long / short, "×", 12, note=f"{long:.1f} s, {short:.2f} s")
