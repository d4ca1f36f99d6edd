"""Miami against the floor: a process that only imports geopandas, rasterio and folium, and reads the same grid."""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator

from made import MIAMI, NAVPLAN, typical
from table import Row

import navplan
from navplan.study.load import study_data, study_from

FLOOR = "import sys, geopandas, rasterio, folium; rasterio.open(sys.argv[1]).read()"
REDESIGNS = 11


def redesign_seconds() -> float:
    """In a process that has designed before. Each time, a bend's waypoint has moved."""
    file = MIAMI / "study.toml"
    data, seconds = study_data(file.read_bytes(), file), []
    for _ in range(REDESIGNS + 1):
        data["routes"][0]["waypoints"][1][1] += 7
        start = time.perf_counter()
        navplan.design(study_from(data, file))
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds[1:])


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as out:
        floor, design, help_ = typical(
            (sys.executable, "-c", FLOOR, next(MIAMI.glob("102US004*.h5"))),
            (*NAVPLAN, "design", MIAMI / "study.toml", "--out", out, "--no-report"),
            (*NAVPLAN, "--help"),
            runs=7,
        )
    for what, run, most in (("Miami with --no-report", design, 3), ("navplan --help", help_, 0.333)):
        note = f"{run.seconds:.2f} s, {floor.seconds:.2f} s"
        yield Row(f"{what}, against the floor", run.seconds / floor.seconds, "×", most, note=note)
    yield Row("A warm redesign of Miami, with a waypoint moved", redesign_seconds(), "s", 0.3)
