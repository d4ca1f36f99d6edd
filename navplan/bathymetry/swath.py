"""The bed along the works, on a grid as fine as the volumes are measured at."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.bathymetry.bed import Bed
from navplan.bathymetry.scanlines import cells_within
from navplan.units import Array

_CELL_SIZES = (0.5, 1, 2, 2.5, 4, 5, 8, 10, 15, 20, 25, 40, 50, 100, 200, 500, 1000)
_MOST_CELLS = 8e6  # In the whole rectangle.
_MOST_SAMPLED = 2e6


@dataclass(frozen=True)
class Grid:
    """North up. A cell's index counts along the rows."""

    west: float
    north: float
    cell: float
    rows: int
    columns: int

    def within(self, area: shapely.Geometry) -> NDArray[np.intp]:
        placed = shapely.transform(area, lambda points: (points - (self.west, self.north)) / (self.cell, -self.cell))
        row, column = cells_within(placed, self.rows, self.columns)
        return row * self.columns + column

    def centres(self, index: NDArray[np.intp]) -> tuple[Array, Array]:
        row, column = np.divmod(index, self.columns)
        return self.west + (column + 0.5) * self.cell, self.north - (row + 0.5) * self.cell


@dataclass(frozen=True, eq=False)
class Swath:
    """The depth at the centre of each cell that was sampled."""

    grid: Grid
    index: NDArray[np.intp]
    depth: NDArray[np.float32]

    def filled(self) -> NDArray[np.float32]:
        """Every cell, by its index; NaN where unsurveyed or not sampled."""
        cells = np.full(self.grid.rows * self.grid.columns, np.nan, np.float32)
        cells[self.index] = self.depth
        return cells


def swath(bed: Bed, area: shapely.Geometry) -> Swath:
    west, south, east, north = area.bounds
    least = max(
        min(bed.resolution / 2, 5),
        math.sqrt(area.area / _MOST_SAMPLED),
        math.sqrt((east - west) * (north - south) / _MOST_CELLS),
    )
    cell = next((size for size in _CELL_SIZES if size >= least - 1e-6), least)
    west, north = math.floor(west / cell) * cell, math.ceil(north / cell) * cell
    grid = Grid(west, north, cell, math.ceil((north - south) / cell), math.ceil((east - west) / cell))
    index = grid.within(area)
    return Swath(grid, index, bed.depth(*grid.centres(index)).astype(np.float32))
