"""A berth for 20 vessels, from its loaded study to the finished design, with the current free to come from anywhere."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from table import Row

import navplan
from navplan.study.catalogue import typical_ships
from navplan.study.load import study_from

RUNS = 5
VESSELS = 20


def rows() -> Iterator[Row]:
    names = list(dict.fromkeys(ship.name() for ship in typical_ships() if ship.type == "container"))[-VESSELS:]
    weather = {"wind": {"speed_kn": 45}, "current": {"speed_kn": 0.5}, "waves": {"hs": 0.5}}
    berth = {"heading_deg": 0, "side": "port", "structure": "solid", "vessels": names, "navigation": "b", "tugs": True}
    at = [740_000, 6_940_000]
    data = {
        "name": "Benchmark",
        "levels": {"adverse": 0.2, "highest": 2},
        "control_points": [{"name": "P1", "at": at, **weather}],
        "berths": [{"name": "Quay", "at": at, **berth}],
    }
    study, seconds = study_from(data, Path("study.toml")), []
    for _ in range(RUNS):
        start = time.perf_counter()
        sized = navplan.design(study).berths[0]
        seconds.append(time.perf_counter() - start)
    assert len(sized.ships) == VESSELS and sized.fenders.chosen and sized.bollards
    note = f"{len(sized.energy.cases)} impacts, {len(sized.fenders.candidates)} fenders, wind and current every 5°"
    yield Row(f"A berth with {VESSELS} vessels, sized", statistics.median(seconds), "s", most=1, note=note)
