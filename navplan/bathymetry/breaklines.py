"""Contours as soundings, set so closely along them that no triangle cuts across one."""

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.bathymetry.mesh import OUTER, triangulate
from navplan.bathymetry.tiles import FARTHEST
from navplan.units import Array, Mask

# Points stand this far apart at most. A piece that a triangle still cuts is halved, unless it is this short [N].
_STEP = 20.0
_SHORTEST = 1.0
# A longer line has a stray vertex.
_LONGEST_LINE = 1e7


def points_along(lines: NDArray[np.object_], spots: Array) -> Array:
    """Rows of x, y and z. `spots` are the x and y of the soundings that they will be triangulated with."""
    lines, lengths = lines.copy(), shapely.length(lines)
    sound = (lengths > 0) & (lengths < _LONGEST_LINE)
    lines[sound] = shapely.segmentize(lines[sound], _STEP)
    points, line = shapely.get_coordinates(lines, include_z=True, return_index=True)
    joined = np.r_[line[1:] == line[:-1], False] & sound[line]  # To the next point.
    while (cut := _cut(points[:, :2], np.flatnonzero(joined), spots)).size:
        points = np.insert(points, cut + 1, (points[cut] + points[cut + 1]) / 2, axis=0)
        joined = np.insert(joined, cut + 1, True)
    return np.asarray(points)


def _cut(points: Array, pieces: NDArray[np.intp], spots: Array) -> NDArray[np.intp]:
    """The pieces, each from that point to the next, that are no edge of the triangulation."""
    pieces = pieces[np.hypot(*(points[pieces + 1] - points[pieces]).T) > _SHORTEST]
    if not pieces.size:
        return np.empty(0, np.intp)
    every = np.vstack([points, spots])
    every[~(np.abs(every) < FARTHEST).all(axis=1)] = points[pieces[0]]
    _, first, vertex = np.unique(every.round(3) @ [1, 1j], return_index=True, return_inverse=True)
    mesh, _, _ = triangulate(np.column_stack([every[first], np.zeros(len(first))]), tuple(every[0]), None)
    return np.asarray(pieces[~_are_edges(mesh.corners, vertex[pieces] + OUTER, vertex[pieces + 1] + OUTER)])


def _are_edges(corners: NDArray[np.int32], start: NDArray[np.intp], end: NDArray[np.intp]) -> Mask:
    edges = np.sort((corners.astype(np.int64) << 32 | np.roll(corners, 1, axis=1)).ravel())
    wanted = start.astype(np.int64) << 32 | end
    return np.asarray(edges.take(edges.searchsorted(wanted), mode="clip") == wanted)
