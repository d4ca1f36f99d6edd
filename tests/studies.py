"""Small studies on made beds. Positions are given in metres from a point in the south bay of Florianópolis."""

import copy
import json

import numpy as np
import rasterio
from rasterio.transform import Affine

import navplan

X0, Y0 = 740_000, 6_940_000
PANAMAX = {"type": "container", "loa": 294, "lpp": 283, "beam": 32.2, "draught": 12.0, "block_coefficient": 0.66}
COASTER = {"type": "cargo", "loa": 100, "lpp": 95, "beam": 16, "draught": 6.0, "block_coefficient": 0.72}
CALM = {"wind": {"speed_kn": 0}, "current": {"speed_kn": 0}, "waves": {"hs": 0}}


def at(x, y):
    return [X0 + x, Y0 + y]


def write_grid(path, depth, *, box=(-1500, -1500, 3500, 3500), cell=10, crs="EPSG:31982", **profile):
    """`depth` is a number, or a function of local x and y."""
    west, south, east, north = box
    x, y = np.meshgrid(np.arange(west, east, cell) + cell / 2, np.arange(north, south, -cell) - cell / 2)
    values = np.broadcast_to(depth(x, y) if callable(depth) else depth, x.shape)
    return write_cells(path, values, Affine(cell, 0, X0 + west, 0, -cell, Y0 + north), crs, **profile)


def write_cells(path, values, transform, crs="EPSG:31982", dtype="float32", **profile):
    height, width = np.shape(values)
    with rasterio.open(path, "w", "GTiff", width, height, 1, crs, transform, dtype, **profile) as file:
        file.write(np.asarray(values, dtype), 1)
    return path


def route(*points, **settings):
    return {
        "name": "Entrance",
        "vessels": ["panamax"],
        "waypoints": [at(*point) for point in points or ((0, 0), (0, 2000))],
        "speed_kn": 10,
        "exposure": "outer",
        "bottom": "sand",
        "side_slope": 5,
        **settings,
    }


def study(*routes, weather=CALM, **tables):
    return copy.deepcopy(
        {
            "format": 1,
            "name": "Test",
            "bathymetry": [{"path": "bed.tif", "positive": "down"}],
            "vessels": {"panamax": PANAMAX, "coaster": COASTER},
            "control_points": [{"name": "P1", "at": at(0, 500), **weather}] if weather else [],
            "routes": list(routes) or [route()],
            **tables,
        }
    )


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(str(key))} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def save(folder, data, bed=10.0, **grid):
    """Writes the study, and its bed unless that is None."""
    if bed is not None:
        write_grid(folder / "bed.tif", bed, **grid)
    path = folder / "study.toml"
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in data.items()), encoding="utf-8")
    return path


def run(folder, data, bed=10.0, **grid):
    return navplan.design(navplan.load_study(save(folder, data, bed, **grid)))


def codes(design, severity=None):
    return {finding.code for finding in design.findings if severity in (None, finding.severity)}


def finding(design, code):
    return next(finding for finding in design.findings if finding.code == code)


def term(part, symbol):
    return part.depth.governing.terms[symbol].value
