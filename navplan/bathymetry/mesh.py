"""The Delaunay triangulation of one tile's soundings, and the search for the triangle under a point."""

import math
import mmap
import struct
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias, cast

import numpy as np
import pythoncdt
from numpy.typing import NDArray

from navplan import cache
from navplan.bathymetry.tiles import Box
from navplan.units import Array, Mask, Point

Index: TypeAlias = NDArray[np.intp]

# The corners of the enclosing triangle come first among the vertices. They stay, so that a walk can cross any bay.
OUTER = 3
# Twice an area, in m², that counts as none.
ON_EDGE = 1e-9
# The corners of a lattice's square lie on one circle, so either diagonal would do. Triangulating in axes that are
# skewed by this much makes every tile choose the same one.
_SKEW = np.array([[1 + 0.618e-9, 0], [1e-9, 1]])
# A settled circle keeps this far inside its tile, whose edges are true only to half a millimetre.
_MARGIN = 0.005
_HEADER = struct.Struct("<4q")


@dataclass(frozen=True)
class Mesh:
    """A triangle is `settled` if its circle lies within the tile, where no other tile's sounding can break it.

    `starts` is a grid over `bounds`, of a triangle in or near each cell. `neighbours` is -1 where there is none.
    """

    x: Array
    y: Array
    depth: Array
    corners: NDArray[np.int32]
    neighbours: NDArray[np.int32]
    settled: Mask
    starts: NDArray[np.int32]
    bounds: Array

    def save(self, path: Path) -> int:
        """Returns the file's checksum."""
        sizes = len(self.x), len(self.corners), *self.starts.shape
        arrays = (np.ascontiguousarray(getattr(self, name), kind) for name, (kind, _) in _layout(*sizes).items())
        return cache.write(path, _HEADER.pack(*sizes), *(array.data for array in arrays))

    def corners_of(self, triangles: Index) -> Index:
        """As three rows."""
        return self.corners.take(triangles, axis=0).T.astype(np.intp, order="C")

    def locate(self, x: Array, y: Array) -> Index:
        """The triangle under each point; -1 beyond them all."""
        row, column = _cells(self.bounds, self.starts.shape, x, y)
        return self.walk(self.starts.take(row * self.starts.shape[1] + column).astype(np.intp), x, y)

    def walk(self, triangles: Index, x: Array, y: Array) -> Index:
        """From these triangles, step across edges towards each point; on a Delaunay mesh this always ends."""
        found, walking = np.full(len(x), -1), np.arange(len(x))
        for _ in range(len(self.corners)):
            corners = self.corners_of(triangles)
            beyond = edge_areas(self.x.take(corners) - x, self.y.take(corners) - y) < -ON_EDGE
            found[walking] = triangles
            going = np.flatnonzero(beyond[0] | beyond[1] | beyond[2])
            edge = ~beyond[0].take(going) * (2 - beyond[1].take(going))
            triangles = self.neighbours.take(3 * triangles.take(going) + edge).astype(np.intp)
            if triangles.min(initial=0) < 0:
                found[walking[going[triangles < 0]]] = -1
                going, triangles = going[triangles >= 0], triangles[triangles >= 0]
            walking, x, y = walking.take(going), x.take(going), y.take(going)
            if not walking.size:
                break
        found[walking] = -1
        return found


def edge_areas(x: Array, y: Array) -> Array:
    """Given a triangle's corners as seen from a point, twice the area under each edge: negative beyond it."""
    areas = np.empty_like(x)
    for k in range(3):
        np.subtract(x[k] * y[k - 2], y[k] * x[k - 2], out=areas[k])
    return areas


def longest_edges(x: Array, y: Array) -> Array:
    first, second, third = ((x[k] - x[k - 1]) ** 2 + (y[k] - y[k - 1]) ** 2 for k in range(3))
    return np.asarray(np.sqrt(np.maximum(np.maximum(first, second), third)))


def _layout(vertices: int, triangles: int, rows: int, columns: int) -> dict[str, tuple[str, tuple[int, ...]]]:
    """The arrays of a mesh's file. The widest come first, so that each is aligned."""
    return {
        **dict.fromkeys(("x", "y", "depth"), ("<f8", (vertices,))),
        "bounds": ("<f8", (4,)),
        **dict.fromkeys(("corners", "neighbours"), ("<i4", (triangles, 3))),
        "starts": ("<i4", (rows, columns)),
        "settled": ("?", (triangles,)),
    }


def load(path: Path) -> Mesh:
    """Mapped, not read: it takes memory only where it is used, and only for as long as it is held."""
    with path.open("rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    arrays, offset = {}, _HEADER.size
    for name, (kind, shape) in _layout(*_HEADER.unpack_from(content)).items():
        arrays[name] = np.frombuffer(content, kind, math.prod(shape), offset).reshape(shape)
        offset += arrays[name].nbytes
    return Mesh(**arrays)


def triangulate(points: Array, origin: Point, box: Box | None) -> tuple[Mesh, Array, Array]:
    """Of distinct points; with the longest edge and the area of each triangle between them.

    Every tile of a survey has the same `origin`. With no `box`, there are no other points, so all is settled.
    """
    mesh = pythoncdt.Triangulation(
        pythoncdt.VertexInsertionOrder.AUTO, pythoncdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    east, north = points[:, 0] - origin[0], points[:, 1] - origin[1]
    mesh.insert_vertices(cast(Any, np.column_stack([east * _SKEW[0, 0] + north * _SKEW[1, 0], north])))
    skewed, triangles = mesh.vertices_array()[:OUTER], mesh.triangles_array()
    outer = np.column_stack([skewed["x"], skewed["y"]]) @ np.linalg.inv(_SKEW) + origin
    x, y, depth = (np.r_[first, own] for first, own in zip((*outer.T, [np.nan] * OUTER), points.T, strict=True))
    corners, neighbours = (triangles[name].astype(np.int32, order="C") for name in ("vertices", "neighbors"))

    rows = corners.T.astype(np.intp, order="C")
    corner_x, corner_y = x.take(rows), y.take(rows)
    real = (rows[0] >= OUTER) & (rows[1] >= OUTER) & (rows[2] >= OUTER)
    (bx, cx), (by, cy) = corner_x[1:] - corner_x[0], corner_y[1:] - corner_y[0]
    doubled = bx * cy - cx * by
    settled = np.full(len(corners), True)
    if box:
        b, c = bx * bx + by * by, cx * cx + cy * cy
        with np.errstate(divide="ignore", invalid="ignore"):
            east, north = (cy * b - by * c) / (2 * doubled), (bx * c - cx * b) / (2 * doubled)
            reach = np.sqrt(east * east + north * north) + _MARGIN
            east, north = east + corner_x[0], north + corner_y[0]
            room = np.minimum(np.minimum(east - box[0], box[2] - east), np.minimum(north - box[1], box[3] - north))
        settled = real & (reach < room)

    bounds = np.array([x[OUTER:].min(), y[OUTER:].min(), x[OUTER:].max(), y[OUTER:].max()])
    made = Mesh(x, y, depth, corners, neighbours, settled, np.zeros((1, 1), np.int32), bounds)
    inner = np.flatnonzero(real)
    starts = _starts(made, inner, (corner_x.sum(axis=0) / 3)[inner], (corner_y.sum(axis=0) / 3)[inner])
    return replace(made, starts=starts), longest_edges(corner_x, corner_y)[inner], np.abs(doubled[inner]) / 2


def _cells(bounds: Array, shape: tuple[int, ...], x: Array, y: Array) -> tuple[Index, Index]:
    def along(values: Array, low: float, high: float, count: int) -> Index:
        return np.clip((values - low) * (count / (high - low or 1)), 0, count - 1).astype(np.intp)

    return along(y, bounds[1], bounds[3], shape[0]), along(x, bounds[0], bounds[2], shape[1])


def _starts(mesh: Mesh, triangles: Index, x: Array, y: Array) -> NDArray[np.int32]:
    """Given their centres."""
    west, south, east, north = mesh.bounds
    count = len(mesh.x)
    columns = int(np.clip(math.sqrt(count * (east - west) / (north - south or 1)), 1, count))
    starts = np.full((count // columns, columns), -1, np.int32)
    starts[_cells(mesh.bounds, starts.shape, x, y)] = triangles
    return _filled(mesh, starts, (east - west) / columns, (north - south) / len(starts))


def _filled(mesh: Mesh, starts: NDArray[np.int32], width: float, height: float) -> NDArray[np.int32]:
    """A cell that holds no triangle's centre is walked to from a grid half as fine, so that no walk is long."""
    row, column = np.nonzero(starts < 0)
    if row.size and starts.size > 1:
        even = np.pad(starts, [(0, size % 2) for size in starts.shape], "edge")
        pairs = np.maximum(even[::2], even[1::2])
        coarse = _filled(mesh, np.maximum(pairs[:, ::2], pairs[:, 1::2]), 2 * width, 2 * height)
        x = np.minimum(mesh.bounds[0] + (column + 0.5) * width, mesh.bounds[2])
        y = np.minimum(mesh.bounds[1] + (row + 0.5) * height, mesh.bounds[3])
        starts[row, column] = mesh.walk(coarse[row // 2, column // 2].astype(np.intp), x, y)
    return np.maximum(starts, 0)
