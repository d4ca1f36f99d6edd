"""Makes `synthetic_trench.tif`: a trench along the example's route with each segment's published H and Dout.

python make_bed.py
"""

from pathlib import Path

import numpy as np
import rasterio
import shapely
from rasterio.transform import from_origin
from scipy.ndimage import gaussian_filter

import navplan
from navplan.channel.centreline import fit_centreline
from navplan.channel.outline import TaperedOutline

WEST, SOUTH, EAST, NORTH = 596_000, 7_440_500, 608_000, 7_452_000
CELL = 10
RADIUS = 7 * 339.62
# Width, side slope, H and Dout. The bend keeps the outer segment's depths.
ELEMENTS = [(280, 15, 23, 19), (305, 20, 23, 19), (200, 20, 21, 15), (150, 10, 21, 11)]


def main() -> None:
    folder = Path(__file__).parent
    study = navplan.load_study(folder)
    assert study.routes[0].waypoints
    centreline = fit_centreline(study.routes[0].waypoints, [RADIUS] * 2)
    widths, slopes, floors, flats = np.array(ELEMENTS).T
    x, y = np.meshgrid(np.arange(WEST, EAST, CELL) + CELL / 2, np.arange(NORTH, SOUTH, -CELL) - CELL / 2)
    points, axis = shapely.points(x, y), centreline.line().simplify(0.1)
    station = shapely.line_locate_point(axis, points)
    element = centreline.index(station)
    away = shapely.distance(axis, points)
    beyond_toe = np.maximum(away - TaperedOutline(centreline, tuple(widths), (10,) * 4).half_width(station), 0)
    # The floor ramps up only after the bend, and the flats blend together beyond the reach of the sections.
    floor = np.interp(station, centreline.elements[1].end + np.array([20, 80]), floors[1:3])
    far = np.clip((away - 750) / 900, 0, 1)
    flat = (1 - far) * flats[element] + far * gaussian_filter(flats[element], 80)
    depth = np.maximum(floor - beyond_toe / slopes[element], flat)

    grid = {"height": len(y), "width": len(x[0]), "crs": study.crs, "transform": from_origin(WEST, NORTH, CELL, CELL)}
    packing = {"dtype": "int16", "compress": "deflate", "predictor": 2, "tiled": True}
    with rasterio.open(folder / "synthetic_trench.tif", "w", "GTiff", count=1, **grid, **packing) as file:
        file.write(np.round(100 * depth).astype("int16"), 1)
        file.scales, file.units = (0.01,), ("m",)
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION="Synthetic depths, not a survey.")


if __name__ == "__main__":
    main()
