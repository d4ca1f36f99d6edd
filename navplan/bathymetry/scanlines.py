"""Where evenly spaced lines run inside polygons."""

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.units import Array


def ramp(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each index repeated by its count, and the count from 0 within each.

    For counts of 2 and 3 these are 0 0 1 1 1 and 0 1 0 1 2.
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def spans(shape: shapely.Geometry, lines: int) -> tuple[NDArray[np.intp], Array, Array]:
    """Line k is y = k + ½. For each stretch of one inside the shape: k, and the x at which it starts and ends."""
    if isinstance(shape, shapely.Polygon) and not shapely.get_num_interior_rings(shape):  # Taking one apart is slow.
        points = shapely.get_coordinates(shape)
        joined = np.arange(len(points) - 1)
        polygon = np.zeros_like(joined)
    else:
        rings, owner = shapely.get_rings(shapely.get_parts(shapely.get_parts(shape)), return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        joined = np.flatnonzero(ring[:-1] == ring[1:])
        polygon = owner[ring[joined]]
    (x0, y0), (x1, y1) = points[joined].T, points[joined + 1].T
    first, after = (np.ceil(y - 0.5).clip(0, lines).astype(np.intp) for y in (np.minimum(y0, y1), np.maximum(y0, y1)))
    edge, step = ramp(after - first)
    line = first[edge] + step
    x = x0[edge] + (line + 0.5 - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]
    order = np.lexsort((x, line, polygon[edge]))
    return line[order[::2]], x[order[::2]], x[order[1::2]]


def cells_within(shape: shapely.Geometry, rows: int, columns: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The row and column of each unit cell of a grid whose centre is inside the shape."""
    row, first, after = runs(shape, rows, columns)
    run, step = ramp(after - first)
    return row[run], first[run] + step


def runs(shape: shapely.Geometry, rows: int, columns: int) -> tuple[NDArray[np.intp], ...]:
    """The same cells as runs: each one's row, its first column, and the column after its last."""
    row, *ends = spans(shape, rows)
    return row, *(np.ceil(end - 0.5).clip(0, columns).astype(np.intp) for end in ends)
