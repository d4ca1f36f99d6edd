"""Beds that are drawn rather than sounded: depth bands, land, and nautical charts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio.features import rasterize

from navplan.bathymetry.bed import Surface
from navplan.units import Array

# Land that is only drawn has no height. It is taken this far above the highest level [N].
LAND_ABOVE_WATER = 1.0

# Areas have no spacing of their own. This one sets how finely the design samples them.
_NOMINAL_RESOLUTION = 8.0
_NESTED = 0.99
_HAIR = 1e-4


class Areas:
    """Polygons, each level at its own depth. Where they overlap the shoalest wins."""

    resolution = _NOMINAL_RESOLUTION

    def __init__(self, shapes: Sequence[shapely.Geometry], depths: Sequence[float]) -> None:
        self.shapes = shapely.make_valid(np.array(shapes, object), method="structure")
        self._depths = np.array(depths, float)
        self._tree = shapely.STRtree(self.shapes)
        shapely.prepare(self.shapes)

    @classmethod
    def from_bands(cls, shapes: Sequence[shapely.Geometry], depths: Sequence[float]) -> "Areas":
        """Bands are often drawn one on top of another; one that lies wholly within another is cut out of it."""
        whole = shapely.make_valid(np.array(shapes, object), method="structure")
        own = whole.copy()
        for outer, inner in shapely.STRtree(whole).query(whole, predicate="intersects").T:
            size = whole[inner].area
            if size < _NESTED * whole[outer].area and whole[outer].intersection(whole[inner]).area > _NESTED * size:
                own[outer] = own[outer].difference(whole[inner])
        return cls(list(own), depths)

    def depth(self, x: Array, y: Array) -> Array:
        return self.least_of(x, y)[0]

    def least_of(self, x: Array, y: Array, *more: Array) -> list[Array]:
        """The depth at each point; and likewise the least of any other values, given one for each polygon."""
        found = [np.full(x.shape, np.nan) for _ in range(1 + len(more))]
        indices = self._tree.query(shapely.box(x.min(), y.min(), x.max(), y.max())) if x.size else np.empty(0, int)
        if not indices.size:
            return found
        order = np.argsort(y, kind="stable")  # Quick for the rows of a grid, which are in order already.
        x, y = x[order], y[order]
        for index, (west, south, east, north) in zip(indices, shapely.bounds(self.shapes[indices]), strict=True):
            first, last = np.searchsorted(y, south), np.searchsorted(y, north, "right")
            near = first + np.flatnonzero((x[first:last] >= west) & (x[first:last] <= east))
            inside = order[near[shapely.intersects_xy(self.shapes[index], x[near], y[near])]]
            for least, values in zip(found, (self._depths, *more), strict=True):
                least[inside] = np.fmin(least[inside], values[index])
        return found

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        """One for each polygon, somewhere in the piece of it that the area holds."""
        index = self._tree.query(area, predicate="intersects")
        pieces = shapely.intersection(self.shapes[index], area)
        held = (shapely.area(pieces) > 1e-6) & ~np.isnan(self._depths[index])
        x, y = shapely.get_coordinates(shapely.point_on_surface(pieces[held])).T
        yield x, y, self._depths[index[held]]

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        yield from ()

    def _pieces(self, window: shapely.Polygon) -> tuple[NDArray[np.object_], Array]:
        """The deepest first. Drawn in a little, so that an edge along a cell's side is not in the cell beyond it."""
        index = self._tree.query(window, predicate="intersects")
        index = index[np.argsort(-self._depths[index])]
        pieces = shapely.buffer(shapely.intersection(self.shapes[index], window), -_HAIR, join_style="mitre")
        return pieces, self._depths[index]

    def rims(self, window: shapely.Polygon, step: float) -> Array:
        """Points just inside the edge of each polygon."""
        return np.asarray(shapely.get_coordinates(shapely.segmentize(shapely.boundary(self._pieces(window)[0]), step)))

    def least_in_cells(self, cells: Affine, shape: tuple[int, int]) -> Array:
        """The shoalest of the polygons that reach into each cell of a north-up grid."""
        pieces = zip(*self._pieces(outline(cells, shape)), strict=True)
        drawn = [(piece, depth) for piece, depth in pieces if piece.area and not np.isnan(depth)]
        least = np.full(shape, np.nan)
        return np.asarray(rasterize(drawn, out=least, transform=cells, all_touched=True)) if drawn else least


@dataclass(frozen=True)
class ChartSurface:
    """Interpolated between soundings and contours, but never outside the range of the depth area underfoot.

    A dredged area has its declared depth. `dangers` (land, and obstructions with an extent) only ever make it
    shoaler; `spots` are the soundings and point dangers, which count wherever they lie.
    """

    interpolated: Surface | None
    shoalest: Areas
    deepest: Array  # For each of the same areas.
    dredged: Areas
    dangers: Areas
    spots: Array
    resolution: float = _NOMINAL_RESOLUTION

    def depth(self, x: Array, y: Array) -> Array:
        least, most = self.shoalest.least_of(x, y, self.deepest)
        between = self.interpolated.depth(x, y) if self.interpolated else least
        natural = np.where(np.isnan(between), least, np.fmin(np.maximum(between, least), most))
        natural[np.isnan(least)] = np.nan
        declared = self.dredged.depth(x, y)
        return np.asarray(np.fmin(np.where(np.isnan(declared), natural, declared), self.dangers.depth(x, y)))

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        x, y, depth = self.spots[shapely.intersects_xy(area, self.spots[:, 0], self.spots[:, 1])].T
        yield x, y, depth
        for areas in (self.dredged, self.dangers):
            yield from areas.soundings(area)
        for x, y, _ in self.shoalest.soundings(area):
            yield x, y, self.depth(x, y)

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        """A chart has been cleaned already."""
        yield from ()

    def least_in_cells(self, cells: Affine, shape: tuple[int, int]) -> Array:
        """Of its dredged areas and dangers wherever they reach, and of its slopes along the edges of every area."""
        least = np.fmin(self.dredged.least_in_cells(cells, shape), self.dangers.least_in_cells(cells, shape))
        window = outline(cells, shape)
        x, y = np.vstack([areas.rims(window, cells.a / 4) for areas in (self.shoalest, self.dredged)]).T
        keep_least(least, cells, x, y, self.depth(x, y))
        return np.asarray(least)


def outline(cells: Affine, shape: tuple[int, int]) -> shapely.Polygon:
    return shapely.box(cells.c, cells.f + shape[0] * cells.e, cells.c + shape[1] * cells.a, cells.f)


def keep_least(least: Array, cells: Affine, x: Array, y: Array, depth: Array) -> None:
    """Lowers each cell of a north-up grid to the least depth within it. A point on the grid's edge counts."""
    rows, columns = least.shape
    row = np.clip((y - cells.f) / cells.e, 0, rows - 1).astype(int)
    column = np.clip((x - cells.c) / cells.a, 0, columns - 1).astype(int)
    np.fmin.at(least.reshape(-1), row * columns + column, depth)
