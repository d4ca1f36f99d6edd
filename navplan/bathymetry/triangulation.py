"""Scattered soundings as a triangulated surface, read from its tiles as they are needed."""

import json
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from navplan.bathymetry.bed import spike_heights
from navplan.bathymetry.mesh import ON_EDGE, Index, Mesh, edge_areas, load, longest_edges
from navplan.bathymetry.meshing import INDEX, Tally
from navplan.bathymetry.tiles import Box, keys_of
from navplan.errors import InputError
from navplan.units import Array, Mask

# A triangle spans a gap once an edge is this many times the usual longest edge. On a survey run in lines,
# that edge is the line spacing, so the ground between lines is kept and a missed stretch is not.
GAP_FACTOR = 3.0
_BATCH = 2**15
_MESHES_KEPT = 8  # About 100 MB at most.
# A point on the very edge of the surveyed ground belongs to it, which is found by stepping this far each way.
_NUDGES = 1e-6 * np.exp(1j * np.radians(np.arange(10, 360, 30)))
_NEAR_EDGE = 1e-4  # Twice an area: UTM coordinates are rounded to 1e-9 m, and an edge may be 100 km long.
_PATCHES = 16


class _Level:
    def __init__(self, tiles: list[tuple[str, int, int, Box]]) -> None:
        self.names = [name for name, *_ in tiles]
        self.first = np.array([first for _, first, *_ in tiles], np.uint64)
        self.bounds = np.array([bounds for *_, bounds in tiles])

    def groups(self, x: Array, y: Array) -> Iterator[tuple[str, Index]]:
        """The points by tile. One on empty ground goes to the tile before, where no settled triangle holds it."""
        if len(self.names) == 1:
            yield self.names[0], np.arange(len(x))
            return
        tile = np.maximum(self.first.searchsorted(keys_of(x, y), "right") - 1, 0)
        order = np.argsort(tile.astype(np.min_scalar_type(len(self.names))), kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1):
            yield self.names[tile[group[0]]], group

    def meeting(self, area: shapely.Geometry) -> list[str]:
        west, south, east, north = area.bounds
        low, high = self.bounds[:, :2], self.bounds[:, 2:]
        near = np.flatnonzero(((low <= (east, north)) & (high >= (west, south))).all(axis=1))
        boxes = shapely.box(*(low[near] - 0.001).T, *(high[near] + 0.001).T)
        return [self.names[index] for index in near[shapely.intersects(area, boxes)]]


@lru_cache(4)  # A worker gets the surface anew with each task.
def _index(folder: Path) -> tuple[dict[str, Any], list[_Level]]:
    index = json.loads((folder / INDEX).read_bytes())
    return index, [_Level(level) for level in index["levels"]]


class TriangulatedSurface:
    """Linear within each Delaunay triangle; unsurveyed outside them, across gaps, and around a NaN.

    `folder` is one that `mesh_survey` has filled. Threads may share the surface, and it pickles.
    """

    def __init__(self, folder: Path, max_edge: float | None = None) -> None:
        self._folder = folder
        index, self._levels = _index(folder)
        self.count: int = index["count"]
        self.bounds: Box = tuple(index["bounds"])
        self.tallies: list[Tally] = index["tallies"]
        self.resolution: float = index["spacing"]
        self.max_edge = max_edge or GAP_FACTOR * self.resolution
        self._mesh = lru_cache(_MESHES_KEPT)(lambda name: _load(folder / name))

    def __reduce__(self) -> tuple[Any, ...]:
        return TriangulatedSurface, (self._folder, self.max_edge)

    def close(self) -> None:
        """Windows cannot remove a file that is mapped."""
        self._mesh.cache_clear()

    def depth(self, x: Array, y: Array) -> Array:
        depths, on_edge = self._interpolated(x, y)
        edge = np.flatnonzero(on_edge)
        if edge.size:
            around = (np.add.outer(shift, at[edge]).ravel() for shift, at in ((_NUDGES.real, x), (_NUDGES.imag, y)))
            depths[edge] = np.fmin.reduce(self._interpolated(*around)[0].reshape(len(_NUDGES), -1))
        return depths

    def _interpolated(self, x: Array, y: Array) -> tuple[Array, Mask]:
        """With the points that have no depth, but lie on the edge of their triangle."""
        depths, on_edge = np.full(len(x), np.nan), np.full(len(x), False)
        for _, mesh, points, triangles in self._located(x, y):
            corners = mesh.corners_of(triangles)
            arms = mesh.x.take(corners) - x.take(points), mesh.y.take(corners) - y.take(points)
            areas, (first, second, third) = edge_areas(*arms), mesh.depth.take(corners)
            whole = areas.sum(axis=0)
            whole[~self._spans_no_gap(*arms, whole)] = np.nan
            depths[points] = found = first + (areas[2] * (second - first) + areas[0] * (third - first)) / whole
            unknown = np.flatnonzero(np.isnan(found))
            on_edge[points[unknown]] = areas[:, unknown].min(axis=0) <= _NEAR_EDGE
        return depths, on_edge

    def _spans_no_gap(self, x: Array, y: Array, doubled_area: Array) -> Mask:
        """Nor is one of the triangles of no area that lie along a lattice's edge."""
        return (longest_edges(x, y) <= self.max_edge) & (doubled_area > 10 * ON_EDGE)

    def _located(self, x: Array, y: Array) -> Iterator[tuple[int, Mesh, Index, Index]]:
        """A batch at a time: the level, its mesh, some of the points, and the settled triangle under each."""
        west, south, east, north = self.bounds
        left = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
        placed = np.full(len(x), False)
        for number, level in enumerate(self._levels):
            for name, group in level.groups(x.take(left), y.take(left)) if left.size else ():
                mesh = self._mesh(name)
                for first in range(0, len(group), _BATCH):
                    points = left.take(group[first : first + _BATCH])
                    triangles = mesh.locate(x.take(points), y.take(points))
                    settled = (triangles >= 0) & mesh.settled.take(triangles)
                    placed[points] = settled
                    yield number, mesh, points[settled], triangles[settled]
            left = left[~placed[left]]

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        for mesh, inside in self._within(self._levels[0], area):
            yield mesh.x[inside], mesh.y[inside], mesh.depth[inside]

    def _within(self, level: _Level, area: shapely.Geometry) -> Iterator[tuple[Mesh, Index]]:
        """Each tile's soundings that have a depth, inside an area."""
        shapely.prepare(area)
        west, south, east, north = area.bounds
        for mesh in map(self._mesh, level.meeting(area)):
            near = (mesh.x >= west) & (mesh.x <= east) & (mesh.y >= south) & (mesh.y <= north) & ~np.isnan(mesh.depth)
            if (index := np.flatnonzero(near)).size:
                yield mesh, index[_inside(area, mesh.x[index], mesh.y[index])]

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        shared = [np.empty((0, 5))]  # Those at a tile's rim have more neighbours in the levels above.
        for number, level in enumerate(self._levels):
            for mesh, inside in self._within(level, area):
                rows = np.column_stack([mesh.x[inside], mesh.y[inside], *self._around(number, mesh, inside)])
                at_rim = np.isin(inside, mesh.corners[~mesh.settled]) | (number > 0)
                shared.append(rows[at_rim])
                yield self._spikes(*rows[~at_rim].T)
        rows = np.vstack(shared)
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
        if len(rows):
            first = np.flatnonzero(np.r_[True, np.diff(rows[:, :2], axis=0).any(axis=1)])
            (x, y, depth), shoalest, deepest = rows[first, :3].T, *rows[:, 3:].T
            yield self._spikes(x, y, depth, np.fmin.reduceat(shoalest, first), np.fmax.reduceat(deepest, first))

    def _around(self, level: int, mesh: Mesh, vertices: Index) -> tuple[Array, Array, Array]:
        """Their depths, and those of their shoalest and deepest neighbours in this mesh's share of the surface."""
        wanted = np.full(len(mesh.x), False)
        wanted[vertices] = True
        first, second, third = wanted[mesh.corners].T
        corners = mesh.corners_of(np.flatnonzero((first | second | third) & mesh.settled))
        x, y, depth = mesh.x.take(corners), mesh.y.take(corners), mesh.depth.take(corners)
        surveyed = self._spans_no_gap(x, y, edge_areas(x - x[0], y - y[0])[1]) & ~np.isnan(depth.sum(axis=0))
        if level:  # Its triangles also cover the ground that lower levels have settled.
            candidates = np.flatnonzero(surveyed)
            for number, _, points, _ in self._located(x.mean(axis=0)[candidates], y.mean(axis=0)[candidates]):
                surveyed[candidates[points]] = number == level
        corners, depth = corners[:, surveyed], depth[:, surveyed]
        shoalest, deepest = np.full(len(mesh.x), np.inf), np.full(len(mesh.x), -np.inf)
        for k in range(3):
            np.minimum.at(shoalest, corners[k], np.minimum(depth[k - 1], depth[k - 2]))
            np.maximum.at(deepest, corners[k], np.maximum(depth[k - 1], depth[k - 2]))
        return mesh.depth[vertices], shoalest[vertices], deepest[vertices]

    def _spikes(self, x: Array, y: Array, depth: Array, shoalest: Array, deepest: Array) -> tuple[Array, Array, Array]:
        joined = np.flatnonzero(shoalest <= deepest)
        heights = spike_heights(depth[joined], shoalest[joined], deepest[joined], self.resolution)
        return x[joined[heights != 0]], y[joined[heights != 0]], heights[heights != 0]


def _load(path: Path) -> Mesh:
    try:
        return load(path)
    except OSError as error:
        found = f"this part of the cache can no longer be read ({error.strerror})"
        raise InputError(path, "", found, "Run again, and it will be made anew.") from error


def _inside(area: shapely.Geometry, x: Array, y: Array) -> Mask:
    """Only the points in a patch that the area's edge crosses are tested one by one."""
    if len(x) < 10 * _PATCHES**2:
        return np.asarray(shapely.intersects_xy(area, x, y))
    west, south, size = x.min(), y.min(), 1.001 * max(np.ptp(x), np.ptp(y)) / _PATCHES
    left, bottom = np.mgrid[:_PATCHES, :_PATCHES].reshape(2, -1) * size + [[west], [south]]
    patches = shapely.box(left - 1e-7, bottom - 1e-7, left + size + 1e-7, bottom + size + 1e-7)
    patch = ((x - west) / size).astype(np.intp) * _PATCHES + ((y - south) / size).astype(np.intp)
    covered = shapely.covers(area, patches) if area.geom_type != "GeometryCollection" else np.full(len(patches), False)
    inside = covered[patch]
    doubtful = np.flatnonzero((shapely.intersects(area, patches) & ~covered)[patch])
    inside[doubtful] = shapely.intersects_xy(area, x[doubtful], y[doubtful])
    return np.asarray(inside)
