"""A gridded survey, sampled in its own CRS so that no resampling can blur a shoal."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, TypeAlias

import numpy as np
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio.features import geometry_mask

from navplan.bathymetry.bed import spike_heights
from navplan.crs import Transformation
from navplan.units import Array, Point

Read: TypeAlias = Callable[[slice, slice], NDArray[np.float32]]

_BLOCK = 256
_BLOCKS_KEPT = 1024  # About 270 MB.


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
        self._block = lru_cache(_BLOCKS_KEPT)(partial(self._read_block, read))
        self._sounded = (
            lru_cache(_BLOCKS_KEPT)(partial(self._read_block, read_shoalest)) if read_shoalest else self._block
        )
        column, row = self._to_pixels(np.full(3, near[0]), np.full(3, near[1]))
        x, y = self._from_pixels(column + np.array([0, 1, 0]), row + np.array([0, 0, 1]))
        self.resolution = float(np.hypot(x[1:] - x[0], y[1:] - y[0]).min())

    def _to_pixels(self, x: Array, y: Array) -> tuple[Array, Array]:
        return _apply(~self._cells, *self._to_study.inverse(x, y))

    def _from_pixels(self, column: Array, row: Array) -> tuple[Array, Array]:
        return self._to_study.forward(*_apply(self._cells, column, row))

    def _read_block(self, read: Read, block_row: int, block_column: int) -> NDArray[np.float32]:
        """A block with a rim of one cell, which interpolation at its edge needs."""
        top, left = block_row * _BLOCK - 1, block_column * _BLOCK - 1
        rows = slice(max(top, 0), min(top + _BLOCK + 2, self._rows))
        columns = slice(max(left, 0), min(left + _BLOCK + 2, self._columns))
        block = np.full((_BLOCK + 2, _BLOCK + 2), np.nan, np.float32)
        block[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left] = read(rows, columns)
        return block

    def depth(self, x: Array, y: Array) -> Array:
        column, row = self._to_pixels(x, y)
        depths = np.full(x.shape, np.nan)
        inside = np.flatnonzero((column >= 0) & (column < self._columns) & (row >= 0) & (row < self._rows))
        across = self._columns // _BLOCK + 1
        blocks = row[inside].astype(int) // _BLOCK * across + column[inside].astype(int) // _BLOCK
        order = np.argsort(blocks, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1) if order.size else ():
            block_row, block_column = divmod(int(blocks[group[0]]), across)
            points = inside[group]
            depths[points] = _bilinear(
                self._block(block_row, block_column),
                column[points] - block_column * _BLOCK + 1,
                row[points] - block_row * _BLOCK + 1,
            )
        return depths

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        return self._within(area, lambda block: block[1:-1, 1:-1])

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        def heights(block: NDArray[np.float32]) -> Array:
            shifts = [(row, column) for row in range(3) for column in range(3) if (row, column) != (1, 1)]
            around = np.stack([block[row : row + _BLOCK, column : column + _BLOCK] for row, column in shifts])
            found = spike_heights(
                block[1:-1, 1:-1].astype(float), np.fmin.reduce(around), np.fmax.reduce(around), self.resolution
            )
            return np.where((found != 0) & (np.isnan(around).sum(axis=0) < 5), found, np.nan)

        return self._within(area, heights)

    def _within(
        self, area: shapely.Geometry, values: Callable[[NDArray[np.float32]], NDArray[Any]]
    ) -> Iterator[tuple[Array, Array, Array]]:
        """The cells inside an area for which a function of their block gives a number."""
        pixels = shapely.transform(shapely.segmentize(area, 200), self._to_pixels, interleaved=False)
        if not np.isfinite(pixels.bounds).all():
            return
        left, top, right, bottom = np.clip(pixels.bounds, 0, [self._columns - 1, self._rows - 1] * 2) // _BLOCK
        shapely.prepare(pixels)
        for block_row in range(int(top), int(bottom) + 1):
            for block_column in range(int(left), int(right) + 1):
                column0, row0 = block_column * _BLOCK, block_row * _BLOCK
                if not pixels.intersects(shapely.box(column0, row0, column0 + _BLOCK, row0 + _BLOCK)):
                    continue
                cells = values(self._sounded(block_row, block_column))
                outside = geometry_mask([pixels], cells.shape, Affine.translation(column0, row0))
                row, column = np.nonzero(~outside & ~np.isnan(cells))
                yield (
                    *self._from_pixels(np.add(column, column0 + 0.5), np.add(row, row0 + 0.5)),
                    cells[row, column].astype(float),
                )


def _apply(affine: Affine, x: Array, y: Array) -> tuple[Array, Array]:
    with np.errstate(invalid="ignore"):  # A point that another CRS cannot hold comes as infinity.
        return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def _bilinear(cells: NDArray[np.float32], column: Array, row: Array) -> Array:
    """Known exactly where the cell underfoot is; beside a gap, the known neighbours share the weight."""
    left, top = (column - 0.5).astype(int), (row - 0.5).astype(int)
    u, v = column - 0.5 - left, row - 0.5 - top
    corners = np.stack([cells[top, left], cells[top, left + 1], cells[top + 1, left], cells[top + 1, left + 1]])
    weights = np.stack([(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v])
    unknown = np.isnan(corners)
    if not unknown.any():
        return np.asarray((weights * corners).sum(axis=0))
    weights[unknown] = corners[unknown] = 0
    known = ~np.isnan(cells[row.astype(int), column.astype(int)])
    return np.asarray((weights * corners).sum(axis=0) / np.where(known, weights.sum(axis=0), np.nan))
