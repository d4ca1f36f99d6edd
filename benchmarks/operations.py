"""A year of departures every 10 minutes on a 10 km route, under 29 constituents and a year of hourly weather."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from rasterio.transform import from_origin
from table import Row

import navplan

_RUNS = 3
_TARGET_S = 2.0
_X, _Y, _CELL = 740_000, 6_940_000, 10
_STUDY = f"""
name = "A year of departures"
bathymetry = [{{ path = "bed.tif", positive = "down", synthetic = true }}]
vessels.panamax = {{ type = "container", loa = 294, lpp = 283, beam = 32.2, draught = 12, block_coefficient = 0.66 }}
control_points = [{{ name = "P1", at = [{_X}, {_Y + 5000}], wind = "weather.csv", current = "weather.csv", waves = "weather.csv" }}]

[[routes]]
name = "Entrance"
vessels = ["panamax"]
waypoints = [[{_X}, {_Y}], [{_X}, {_Y + 4000}], [{_X + 800}, {_Y + 7000}], [{_X + 800}, {_Y + 9950}]]
speed_kn = 10
exposure = "outer"
bottom = "sand"
side_slope = 5
depth = 14
"""  # noqa: E501
_TIDE = '[tide]\npath = "tide_constants.csv"\nmean_level = 0.63\nphase_zone = -3\n'


def _write_site(folder: Path) -> None:
    north = np.arange(11_000, -1000, -_CELL)[:, None] + np.zeros(300)
    depth = (13 + 1.5 * np.sin(north / 700)).astype("float32")
    cells = from_origin(_X - 1100, _Y + 11_000, _CELL, _CELL)
    with rasterio.open(folder / "bed.tif", "w", "GTiff", *depth.shape[::-1], 1, "EPSG:31982", cells, "float32") as file:
        file.write(depth, 1)
    hours = np.arange(8761)
    weather = {
        "time": pd.date_range("2025-01-01 03:00", periods=len(hours), freq="h"),
        "wind speed (m/s)": 8 + 7 * np.sin(hours / 31),
        "wind direction": hours % 360,
        "current speed (m/s)": 0.5 * np.abs(np.sin(hours * np.pi / 6.21)),
        "current direction": 20 + 180 * (hours // 6.21 % 2),
        "hs": 1.3 + np.sin(hours / 43),
        "mwd": 100 + 60 * np.sin(hours / 90),
    }
    pd.DataFrame(weather).to_csv(folder / "weather.csv", index=False, float_format="%.2f")
    shutil.copyfile(
        str(files("navplan_data") / "examples/florianopolis/tide_constants.csv"), folder / "tide_constants.csv"
    )


def _operating_seconds(path: Path) -> float:
    """From the step that sails the vessels to the next."""
    marks: list[tuple[str, float]] = []
    design = navplan.design(
        navplan.load_study(path), progress=lambda name, _: marks.append((name, time.process_time()))
    )
    assert design.operations and design.operations.period and design.operations.period.departures == 52_560
    assert all(set(sailing.weather.values()) == {"record"} for sailing in design.operations.routes[0].sailings)
    step = next(index for index, (name, _) in enumerate(marks) if name.startswith("Sailing"))
    return marks[step + 1][1] - marks[step][1]


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        _write_site(folder := Path(name))
        path, runs = folder / "study.toml", []
        for seed in range(_RUNS):  # With the same seed, a run would only recall the last one's answers.
            path.write_text(f"{_STUDY}{_TIDE}[operations.risk]\nseed = {seed}\n", encoding="utf-8")
            runs.append(_operating_seconds(path))
        seconds = float(np.median(runs))
    note = "CPU; 10 km, both directions, with the tide's prediction, the trade-off of depth and the risk"
    yield Row("A year of departures every 10 minutes, per vessel", seconds, "s", most=_TARGET_S, note=note)
