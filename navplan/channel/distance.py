"""How far many points lie from a line: several times faster than GEOS, which takes them one by one."""

import numpy as np
import shapely

from navplan.units import Array

# Of a point and an edge. So few stay in the processor's cache, and BLAS starts no threads for them.
_PAIRS_AT_ONCE = 32_768


def distance(lines: shapely.Geometry, x: Array, y: Array) -> Array:
    """Of points given as flat arrays.

    >>> distance(shapely.LineString([(0, 0), (10, 0)]), np.array([5.0, 13.0]), np.array([2.0, 4.0])).tolist()
    [2.0, 5.0]
    """
    if not x.size:
        return np.empty(0)
    vertices, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    origin, vertices = vertices[0], vertices - vertices[0]  # Or UTM's millions would cost precision.
    joined = np.flatnonzero(line[:-1] == line[1:])
    middle, (dx, dy) = (vertices[joined] + vertices[joined + 1]) / 2, (vertices[joined + 1] - vertices[joined]).T
    angle, half = np.arctan2(dy, dx), np.hypot(dx, dy)[:, None] / 2
    # Each row takes a point to its place along or across one edge, from that edge's middle.
    axes = np.vstack([np.c_[np.cos(angle), np.sin(angle)], np.c_[-np.sin(angle), np.cos(angle)]])
    frames = np.c_[axes, -(axes * np.vstack([middle, middle])).sum(axis=1)]
    points = np.stack([x - origin[0], y - origin[1], np.ones(x.shape)])
    squared, batch = np.empty(x.shape), max(_PAIRS_AT_ONCE // len(joined), 1)
    for first in range(0, len(x), batch):
        placed = frames @ points[:, first : first + batch]
        along, across = placed[: len(joined)], placed[len(joined) :]
        np.maximum(np.abs(along, out=along), half, out=along)
        along -= half
        placed *= placed
        squared[first : first + batch] = np.add(along, across, out=along).min(axis=0)
    return np.sqrt(squared)
