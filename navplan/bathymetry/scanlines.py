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
    rings, polygon = shapely.get_rings(shapely.get_parts(shapely.get_parts(shape)), return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = np.flatnonzero(ring[:-1] == ring[1:])
    (x0, y0), (x1, y1) = points[joined].T, points[joined + 1].T
    first, after = (np.ceil(y - 0.5).clip(0, lines).astype(np.intp) for y in (np.minimum(y0, y1), np.maximum(y0, y1)))
    edge, step = ramp(after - first)
    line = first[edge] + step
    x = x0[edge] + (line + 0.5 - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]
    order = np.lexsort((x, line, polygon[ring[joined]][edge]))
    return line[order[::2]], x[order[::2]], x[order[1::2]]
