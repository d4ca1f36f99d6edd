"""The bed around the design as one small grid, for maps and figures."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.units import Array

_PIXELS = 1.3e6
_ASPECT = 1.5  # That of a screen.
_LONGEST_SIDE = 4000
_OF_THE_SURVEYS = 0.8  # A cell much finer than the survey's shows nothing more.
_LEAST_MARGIN = 1500.0
# Beyond this many survey cells, only a corridor is read, so that a huge survey costs no more than a crop of it.
_CELLS_READ = 16e6
_CORRIDOR = 600.0


@dataclass(frozen=True)
class Overview:
    """North up; `x` and `y` are the cell centres. A cell holds the least depth within it."""

    x: Array
    y: Array
    depth: Array

    @property
    def cell(self) -> float:
        return float(self.x[1] - self.x[0])


def overview(bed: Bed, around: shapely.Geometry) -> Overview:
    west, south, east, north = around.bounds
    margin = max(_LEAST_MARGIN, 0.2 * max(east - west, north - south))
    height = max(north - south + 2 * margin, (east - west + 2 * margin) / _ASPECT)
    half_width, (x0, y0) = _ASPECT * height / 2, around.envelope.centroid.coords[0]
    area = frame = shapely.box(x0 - half_width, y0 - height / 2, x0 + half_width, y0 + height / 2)
    if frame.area / bed.resolution**2 > _CELLS_READ:
        area = around.buffer(_CORRIDOR)
        frame = area.envelope
    west, south, east, north = frame.bounds
    cell = max(math.sqrt(frame.area / _PIXELS), max(east - west, north - south) / _LONGEST_SIDE)
    cell = max(cell, min(_OF_THE_SURVEYS * bed.resolution, 2 * cell))
    x, y = np.arange(west + cell / 2, east, cell), np.arange(north - cell / 2, south, -cell)
    grid_x, grid_y = np.meshgrid(x, y)
    if area is frame:
        depth = bed.depth(grid_x, grid_y)
    else:
        wanted, depth = shapely.intersects_xy(area, grid_x, grid_y), np.full(grid_x.shape, np.nan)
        depth[wanted] = bed.depth(grid_x[wanted], grid_y[wanted])
    for sounding_x, sounding_y, sounded in bed.soundings(area):  # Even a fine cell's centre misses a pinnacle.
        row = np.clip((north - sounding_y) / cell, 0, len(y) - 1).astype(int)
        column = np.clip((sounding_x - west) / cell, 0, len(x) - 1).astype(int)
        np.fmin.at(depth.reshape(-1), row * len(x) + column, sounded)
    depth.round(4, out=depth)  # Or a level bed would cross its own contour at every cell.
    depth.flags.writeable = False
    return Overview(x, y, depth)
