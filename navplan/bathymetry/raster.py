"""A gridded survey, sampled in its own CRS so that no resampling can blur a shoal."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
import shapely
from affine import Affine
from numpy.typing import NDArray

from navplan.bathymetry.bed import spike_heights
from navplan.bathymetry.scanlines import ramp, runs
from navplan.crs import Transformation
from navplan.units import Array, Point

Read: TypeAlias = Callable[[slice, slice], NDArray[np.float32]]

_BLOCK_BITS = 8
_BLOCK = 1 << _BLOCK_BITS
_SIDE = _BLOCK + 2  # With a rim of one cell, which interpolation at its edge needs.
_BLOCKS_KEPT = 1024  # About 270 MB.
_POINTS_AT_ONCE = 16_384  # Their working arrays stay in the processor's cache.
_UNREAD = np.iinfo(np.intp).min
_AROUND = np.array([-_SIDE - 1, -_SIDE, -_SIDE + 1, -1, 1, _SIDE - 1, _SIDE, _SIDE + 1])


class _Blocks:
    """The blocks read so far, end to end in one array, so that a single look-up reaches across all of them."""

    def __init__(self, read: Read, shape: tuple[int, int]) -> None:
        self._read = read
        self._shape = shape
        self._across = shape[1] // _BLOCK + 1
        # For each block, where the grid's very first cell would lie if the block reached that far.
        self._origins = np.full((shape[0] // _BLOCK + 1) * self._across, _UNREAD)
        self._room = min(len(self._origins), _BLOCKS_KEPT)
        self._used = 0
        self.cells = np.empty(self._room * _SIDE**2, np.float32)

    def index(self, row: NDArray[np.intp], column: NDArray[np.intp]) -> NDArray[np.intp] | None:
        """Where these lie in `cells` until the next call; None if they need more blocks than are kept."""
        blocks = (row >> _BLOCK_BITS) * self._across + (column >> _BLOCK_BITS)
        origins = self._origins.take(blocks)
        if origins.min() == _UNREAD:
            missing = np.unique(blocks[origins == _UNREAD])
            if self._used + len(missing) > self._room:
                missing = np.unique(blocks)
                if len(missing) > self._room:
                    return None
                self._origins[:], self._used = _UNREAD, 0
            for block in missing.tolist():
                self._load(block)
            origins = self._origins.take(blocks)
        return np.asarray(origins + row * _SIDE + column)

    def _load(self, block: int) -> None:
        top, left = (_BLOCK * index - 1 for index in divmod(block, self._across))
        rows = slice(max(top, 0), min(top + _SIDE, self._shape[0]))
        columns = slice(max(left, 0), min(left + _SIDE, self._shape[1]))
        slot = self.cells.reshape(-1, _SIDE, _SIDE)[self._used]
        slot[:] = np.nan
        slot[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left] = self._read(rows, columns)
        self._origins[block] = (self._used * _SIDE - top) * _SIDE - left
        self._used += 1


class RasterSurface:
    """Bilinear between cell centres. Only the blocks that are asked for are ever read.

    A grid made from soundings may keep each cell's least depth in a second band, which then stands for them.
    """

    def __init__(
        self,
        read: Read,
        shape: tuple[int, int],
        cells: Affine,
        to_study: Transformation,
        near: Point,
        read_shoalest: Read | None = None,
    ) -> None:
        self._rows, self._columns = shape
        self._cells = cells
        self._to_study = to_study
        self._pixels = ~cells
        self._blocks = _Blocks(read, shape)
        self._sounded = _Blocks(read_shoalest, shape) if read_shoalest else self._blocks
        column, row = self._to_pixels(np.full(3, near[0]), np.full(3, near[1]))
        x, y = self._from_pixels(column + np.array([0, 1, 0]), row + np.array([0, 0, 1]))
        self.resolution = float(np.hypot(x[1:] - x[0], y[1:] - y[0]).min())

    def _to_pixels(self, x: Array, y: Array) -> tuple[Array, Array]:
        return _apply(self._pixels, *self._to_study.inverse(x, y))

    def _from_pixels(self, column: Array, row: Array) -> tuple[Array, Array]:
        return self._to_study.forward(*_apply(self._cells, column, row))

    def depth(self, x: Array, y: Array) -> Array:
        depths = np.empty(x.shape)
        for first in range(0, len(x), _POINTS_AT_ONCE):
            some = slice(first, first + _POINTS_AT_ONCE)
            column, row = self._to_pixels(x[some], y[some])
            if column.min() >= 0 and column.max() < self._columns and row.min() >= 0 and row.max() < self._rows:
                depths[some] = self._interpolated(column, row)
                continue
            depths[some] = np.nan
            inside = (column >= 0) & (column < self._columns) & (row >= 0) & (row < self._rows)
            if inside.any():
                depths[some][inside] = self._interpolated(column[inside], row[inside])
        return depths

    def _interpolated(self, column: Array, row: Array) -> Array:
        u, v = column + 0.5, row + 0.5
        next_column, next_row = np.floor(u), np.floor(v)
        last = self._blocks.index(next_row.astype(np.intp), next_column.astype(np.intp))
        if last is None:
            halves = zip(np.array_split(column, 2), np.array_split(row, 2), strict=True)
            return np.concatenate([self._interpolated(*half) for half in halves])
        u -= next_column
        v -= next_row
        return _bilinear(self._blocks.cells, last - (_SIDE + 1), u, v)

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        return self._within(area, lambda index: self._sounded.cells.take(index).astype(float))

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        def heights(index: NDArray[np.intp]) -> Array:
            own, around = self._sounded.cells.take(index), self._sounded.cells.take(index + _AROUND[:, None])
            found = spike_heights(own.astype(float), np.fmin.reduce(around), np.fmax.reduce(around), self.resolution)
            return np.where((found != 0) & (np.isnan(around).sum(axis=0) < 5), found, np.nan)

        return self._within(area, heights)

    def _within(
        self, area: shapely.Geometry, values: Callable[[NDArray[np.intp]], Array]
    ) -> Iterator[tuple[Array, Array, Array]]:
        """The cells with their centres inside an area, for which a function of their index gives a number."""
        pixels = shapely.transform(shapely.segmentize(area, 200), self._to_pixels, interleaved=False)
        if not np.isfinite(pixels.bounds).all():
            return
        rows, first, after = runs(pixels, self._rows, self._columns)
        # Cut at the blocks' edges, and taken a block at a time.
        span, step = ramp(np.where(after > first, (after - 1) // _BLOCK - first // _BLOCK + 1, 0))
        left = (first[span] // _BLOCK + step) * _BLOCK
        rows, first, after = rows[span], np.maximum(first[span], left), np.minimum(after[span], left + _BLOCK)
        blocks = rows // _BLOCK * (self._columns + 1) + left
        order = np.argsort(blocks, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1) if order.size else ():
            span, step = ramp(after[group] - first[group])
            row, column = rows[group][span], first[group][span] + step
            index = self._sounded.index(row, column)
            assert index is not None
            found = values(index)
            known = ~np.isnan(found)
            yield *self._from_pixels(np.add(column[known], 0.5), np.add(row[known], 0.5)), found[known]


def _apply(affine: Affine, x: Array, y: Array) -> tuple[Array, Array]:
    with np.errstate(invalid="ignore"):  # A point that another CRS cannot hold comes as infinity.
        if affine.b == affine.d == 0:
            return affine.a * x + affine.c, affine.e * y + affine.f
        return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def _bilinear(cells: NDArray[np.float32], first: NDArray[np.intp], u: Array, v: Array) -> Array:
    """At so far from the first of four centres. Known where the cell underfoot is; known cells share the weight."""
    a, b, c, d = (cells[shift:].take(first) for shift in (0, 1, _SIDE, _SIDE + 1))
    depths = _between(_between(a.astype(float), b.astype(float), u), _between(c.astype(float), d.astype(float), u), v)
    gaps = np.isnan(depths)
    if gaps.any():
        edge = np.flatnonzero(gaps & ~(np.isnan(a) & np.isnan(b) & np.isnan(c) & np.isnan(d)))
        beside = edge[~np.isnan(cells.take(first[edge] + (u[edge] >= 0.5) + _SIDE * (v[edge] >= 0.5)))]
        u, v, corners = u[beside], v[beside], np.array([corner[beside] for corner in (a, b, c, d)])
        weights = np.array([(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v]) * ~np.isnan(corners)
        depths[beside] = np.where(weights > 0, weights * corners, 0).sum(axis=0) / weights.sum(axis=0)
    return depths


def _between(start: Array, end: Array, share: Array) -> Array:
    """Worked in `end`'s own memory."""
    end -= start
    end *= share
    end += start
    return end
