"""Made surveys for the benchmarks, and the cost of a command on them."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil

NAVPLAN = (sys.executable, "-m", "navplan_api")
READING = ("--crs", "EPSG:31982", "--positive", "down")
X0, Y0 = 740_000, 6_940_000
MIAMI = Path(__file__).parents[2] / "shared/samples/miami"
_BLOCK = 1_000_000


def bed(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return 12 + 3 * np.sin(x / 150) * np.cos(y / 200)


def write_soundings(path: Path, count: int, side: float) -> Path:
    """At random within a square, and in no order, which is the worst for sorting them into tiles."""
    random, pattern = np.random.default_rng(0), np.frombuffer(b"000000.000 0000000.000 00.000\n", np.uint8)
    digits = np.split(np.flatnonzero(pattern == ord("0")), [9, 19])
    with path.open("wb") as file:
        for first in range(0, count, _BLOCK):
            x, y = random.uniform(0, side, (2, min(_BLOCK, count - first))).round(3)
            lines = np.tile(pattern, (len(x), 1))  # Digit by digit: formatting them would take minutes.
            for places, values in zip(digits, (x + X0, y + Y0, bed(x, y)), strict=True):
                left = np.rint(1000 * values).astype(np.int64)
                for place in places[::-1]:
                    left, digit = np.divmod(left, 10)
                    lines[:, place] += digit.astype(np.uint8)
            file.write(lines)
    return path


def write_study(survey: Path, start: float, end: float) -> Path:
    """A route with one bend, across the square from one distance to the other."""
    return study_of(survey, [(start, start), (0.55 * start + 0.45 * end, 0.5 * (start + end)), (end, end)])


def study_of(survey: Path, points: Sequence[tuple[float, float]]) -> Path:
    """Written beside the survey. The waypoints are in metres from X0, Y0."""
    study = survey.with_suffix(".toml")
    study.write_text(f"""name = "Benchmark"
bathymetry = [{{ path = "{survey.name}", crs = "EPSG:31982", positive = "down" }}]
vessels.ship = {{ type = "container", loa = 294, lpp = 283, beam = 32.2, draught = 12.0, block_coefficient = 0.66 }}

[[control_points]]
name = "P1"
at = [{X0 + points[0][0]}, {Y0 + points[0][1]}]
wind.speed_kn = 10
current.speed_kn = 0.2
waves.hs = 0.3

[[routes]]
name = "Entrance"
vessels = ["ship"]
waypoints = {[[X0 + x, Y0 + y] for x, y in points]}
speed_kn = 10
exposure = "outer"
bottom = "sand"
side_slope = 5
""")
    return study


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} of CPU)"


def cost(*command: object, cache: Path | None = None) -> Cost:
    """Of a whole process. Its memory is its own peak, plus the most that any children held together."""
    start, children = time.perf_counter(), 0
    environment = os.environ | ({"NAVPLAN_CACHE": str(cache)} if cache else {})
    process = psutil.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, env=environment)
    checked = start
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        time.sleep(0.01)
        if time.perf_counter() - checked > 0.25:
            checked = time.perf_counter()
            with suppress(psutil.Error):
                children = max(children, sum(child.memory_info().rss for child in process.children(recursive=True)))
    _, status, usage = ended
    if status:
        raise RuntimeError(f"{command} failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, (peak + children) / 1e6)


def typical(*commands: Sequence[object], runs: int) -> list[Cost]:
    """Each one's median run, with an empty cache. Taken in turns, so that a busy moment falls on all alike."""
    costs = [[] for _ in commands]
    for _ in range(runs):
        for command, own in zip(commands, costs, strict=True):
            with tempfile.TemporaryDirectory() as cache:
                own.append(cost(*command, cache=Path(cache)))
    return [sorted(own, key=lambda run: run.seconds)[runs // 2] for own in costs]
