"""Scattered soundings as a triangulated surface."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

import numpy as np
import pythoncdt
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from navplan.bathymetry.bed import spike_heights
from navplan.units import Array

# A triangle spans a gap once an edge is this many times the usual longest edge. On a survey run in lines,
# that edge is the line spacing, so the ground between lines is kept and a missed stretch is not.
GAP_FACTOR = 3.0
_SAME_SPOT_DECIMALS = 3
_LOCAL = 0.1
_ON_EDGE = 1e-9
_BATCH = 500_000


class TriangulatedSurface:
    """Linear within each Delaunay triangle; unsurveyed outside them, across gaps, and around a NaN."""

    def __init__(self, x: Array, y: Array, depth: Array, max_edge: float | None = None) -> None:
        self._origin = np.array([x.min(), y.min()]).round()
        spots, self._depth = _shoalest_at_each_spot(np.column_stack([x, y]) - self._origin, depth)
        self.count = len(spots)

        mesh = pythoncdt.Triangulation(
            pythoncdt.VertexInsertionOrder.AUTO, pythoncdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
        )
        mesh.insert_vertices(cast(Any, spots))
        # The enclosing triangle's three corners come first. They stay, so that a walk can cross any bay.
        vertices, triangles = mesh.vertices_array(), mesh.triangles_array()
        self._xy = np.column_stack([vertices["x"], vertices["y"]])
        self._z = np.concatenate([np.full(3, np.nan), self._depth])
        self._corners = np.ascontiguousarray(triangles["vertices"]).astype(np.int32)
        self._neighbours = np.ascontiguousarray(triangles["neighbors"]).astype(np.int32)  # -1 for none.

        longest = np.zeros(len(self._corners))
        for k in range(3):
            edges = self._xy[self._corners[:, k]] - self._xy[self._corners[:, k - 1]]
            np.maximum(longest, np.hypot(*edges.T), out=longest)
        real = (self._corners >= 3).all(axis=1)
        self.resolution = self._spacing(longest[real], self._corners[real]) if real.any() else np.inf
        self.max_edge = max_edge or GAP_FACTOR * self.resolution
        self._surveyed = (longest <= self.max_edge) & ~np.isnan(self._z[self._corners]).any(axis=1)

        self._tree = KDTree(spots, balanced_tree=False, compact_nodes=False)
        self._start = np.zeros(len(self._xy), np.int32)
        for chosen in (np.arange(len(longest)), np.flatnonzero(self._surveyed)):
            self._start[self._corners[chosen]] = chosen[:, None]

    def _spacing(self, longest: Array, corners: NDArray[np.int32]) -> float:
        """The usual longest edge: by count, or by area if that is more.

        By count alone, a dense patch or the slivers along a survey line would outvote the ground between lines.
        By area alone, the gaps themselves would; so triangles that are large beside the whole survey have no say.
        """
        (ax, bx, cx), (ay, by, cy) = self._xy[corners].T
        area = np.abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay))
        local = np.flatnonzero(longest <= _LOCAL * np.ptp(self._xy[3:], axis=0).max())
        by_area = (
            np.quantile(longest[local], 0.5, weights=area[local], method="inverted_cdf") if area[local].sum() else 0
        )
        return float(max(np.median(longest), by_area))

    def depth(self, x: Array, y: Array) -> Array:
        points = np.column_stack([x, y]) - self._origin
        depths = np.full(len(points), np.nan)
        for first in range(0, len(points) if self._surveyed.any() else 0, _BATCH):
            depths[first : first + _BATCH] = self._walk(points[first : first + _BATCH])
        return depths

    def _walk(self, points: Array) -> Array:
        """From the nearest sounding, step across edges towards each point; on a Delaunay mesh this always ends."""
        depths = np.full(len(points), np.nan)
        nearest = np.asarray(self._tree.query(points, distance_upper_bound=self.max_edge, workers=-1)[1])
        walking = np.flatnonzero(nearest < self.count)
        triangle = self._start[nearest[walking] + 3]
        while walking.size:
            corners = self._corners[triangle]
            arms = self._xy[corners] - points[walking, None]
            ahead = np.roll(arms, -1, axis=1)
            areas = arms[..., 0] * ahead[..., 1] - arms[..., 1] * ahead[..., 0]  # Negative beyond edge k.
            arrived = areas.min(axis=1) >= -_ON_EDGE
            found = arrived & self._surveyed[triangle]
            weights = np.roll(areas[found], -1, axis=1)
            depths[walking[found]] = (weights * self._z[corners[found]]).sum(axis=1) / weights.sum(axis=1)
            triangle = self._neighbours[triangle, areas.argmin(axis=1)]
            onwards = ~arrived & (triangle >= 0)
            walking, triangle = walking[onwards], triangle[onwards]
        return depths

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        yield self._within(area, self._depth)

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        yield self._within(area, self._spike_heights)

    @cached_property
    def _spike_heights(self) -> Array:
        corners = self._corners[self._surveyed]
        shoalest, deepest = np.full(len(self._z), np.nan), np.full(len(self._z), np.nan)
        for k in range(3):
            one, other = self._z[corners[:, k - 1]], self._z[corners[:, k - 2]]
            np.fmin.at(shoalest, corners[:, k], np.minimum(one, other))
            np.fmax.at(deepest, corners[:, k], np.maximum(one, other))
        heights = spike_heights(self._depth, shoalest[3:], deepest[3:], self.resolution)
        return np.where(heights != 0, heights, np.nan)

    def _within(self, area: shapely.Geometry, values: Array) -> tuple[Array, Array, Array]:
        left, bottom, right, top = np.reshape(area.bounds - np.tile(self._origin, 2), 4)
        first, last = np.searchsorted(self._xy[3:, 0], [left, right])  # The spots are in order of x.
        x, y = self._xy[3:][first:last].T
        near = np.flatnonzero((y >= bottom) & (y <= top) & ~np.isnan(values[first:last]))
        x, y = x[near] + self._origin[0], y[near] + self._origin[1]
        inside = shapely.intersects_xy(area, x, y)
        return x[inside], y[inside], values[first:last][near][inside]


def _shoalest_at_each_spot(points: Array, depth: Array) -> tuple[Array, Array]:
    points = points.round(_SAME_SPOT_DECIMALS)
    order = np.lexsort((depth, points[:, 1], points[:, 0]))
    points, depth = points[order], depth[order]
    first = np.concatenate([[True], (points[1:] != points[:-1]).any(axis=1)])
    return np.ascontiguousarray(points[first]), depth[first]
