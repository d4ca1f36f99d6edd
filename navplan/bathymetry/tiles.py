"""Soundings on disk, sorted so that any tile of them can be gathered without reading the rest.

A position's key interleaves the bits of its x and y (Morton order), so that a run of keys is a rectangle. A tile is
such a run, halved until it holds few enough soundings.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from navplan import cache
from navplan.units import Array

Keys: TypeAlias = NDArray[np.uint64]
Box: TypeAlias = tuple[float, float, float, float]

# No place on Earth has such a coordinate, in metres.
FARTHEST = 1e8
# Soundings within the same millimetre are one. Keys count cells of 16 mm, and so reach 34,000 km either way.
_PER_METRE = 1000
_CELL = 16
_MIDDLE = 2**31
_ROW_BYTES = 24
_SPREAD = sum(((np.arange(2**16, dtype=np.uint64) >> bit) & 1) << (2 * bit) for bit in range(16))


def keys_of(x: Array, y: Array) -> Keys:
    def spread(metres: Array) -> Keys:
        cells = np.clip(np.rint(metres * _PER_METRE) / _CELL + _MIDDLE, 0, 2**32 - 1).astype(np.intp)
        return np.asarray(np.take(_SPREAD, cells >> 16) << 32 | np.take(_SPREAD, cells & 0xFFFF))

    return np.asarray(spread(x) | spread(y) << 1)


@dataclass(frozen=True)
class Tile:
    """The keys from `first` to `last`, both included."""

    first: int = 0
    last: int = 2**64 - 1

    @property
    def box(self) -> Box:
        """True to half a millimetre."""

        def edge(key: int, axis: int, beyond: int) -> float:
            cell = int(f"{key:064b}"[1 - axis :: 2], 2) + beyond
            return (cell - _MIDDLE) * _CELL / _PER_METRE

        return edge(self.first, 0, 0), edge(self.first, 1, 0), edge(self.last, 0, 1), edge(self.last, 1, 1)


@dataclass(frozen=True)
class Run:
    """A file of x, y and depth in the order of their keys. `marks` are the keys of every `step`-th row and the last.

    `core` bounds all but the outermost of them, so that a stray position has no say in it.
    """

    path: Path
    count: int
    step: int
    marks: Keys
    bounds: Box
    core: Box


# Some rows of a run: its file, the first and how many.
Piece: TypeAlias = tuple[Path, int, int]


def write_run(path: Path, points: Array, step: int) -> Run | None:
    """None if there are no points."""
    if not len(points):
        return None
    points, keys = _sorted(points, keys_of(points[:, 0], points[:, 1]))
    cache.write(path, points.data)
    x, y = points[:, 0], points[:, 1]
    bounds = float(x.min()), float(y.min()), float(x.max()), float(y.max())
    low, high = np.quantile(points[:: len(points) // 2000 + 1, :2], [0.01, 0.99], axis=0, method="nearest")
    return Run(path, len(points), step, np.r_[keys[::step], keys[-1]], bounds, (low[0], low[1], high[0], high[1]))


def _sorted(points: Array, keys: Keys) -> tuple[Array, Keys]:
    """By key, with only the shoalest of those at one spot, and whatever order they came in."""
    order = np.argsort(keys)
    points, keys = points.take(order, axis=0), keys.take(order)
    same = np.flatnonzero(keys[1:] == keys[:-1])
    if not same.size:
        return points, keys
    close = np.union1d(same, same + 1)
    x, y, depth = points[close].T
    spots = np.rint(np.stack([x, y]) * _PER_METRE)
    order = np.lexsort((y, x, depth, *spots, keys[close]))
    points[close] = points[close[order]]
    kept = np.full(len(points), True)
    kept[close[1:]] = np.diff(spots[:, order]).any(axis=0)
    return points[kept], keys[kept]


def partition(runs: Sequence[Run], most: int) -> list[Tile]:
    """In the order of their keys, each with about `most` points at most. Empty ground has no tile."""
    marks = np.concatenate([run.marks for run in runs])
    stands_for = np.concatenate([np.diff(np.r_[0 : run.count : run.step, run.count, run.count]) for run in runs])
    order = np.argsort(marks, kind="stable")
    marks, before = marks[order], np.r_[0, np.cumsum(stands_for[order])]

    def halves(tile: Tile) -> Iterator[Tile]:
        start, stop = marks.searchsorted(np.uint64(tile.first)), marks.searchsorted(np.uint64(tile.last), "right")
        if before[stop] - before[start] > most and tile.first < tile.last:
            middle = (tile.first + tile.last) // 2
            yield from halves(Tile(tile.first, middle))
            yield from halves(Tile(middle + 1, tile.last))
        elif tile.last >= int(marks[0]) and tile.first <= int(marks[-1]):  # Points may lie between two marks.
            yield tile

    return list(halves(Tile()))


def pieces(runs: Sequence[Run], tiles: Sequence[Tile]) -> Iterator[tuple[Tile, list[Piece]]]:
    """For each tile, the rows among which its points lie."""
    for batch in (tiles[start : start + 256] for start in range(0, len(tiles), 256)):
        first, last = np.array([(tile.first, tile.last) for tile in batch], np.uint64).T
        found: list[list[Piece]] = [[] for _ in batch]
        for run in runs:
            starts = np.maximum(run.marks.searchsorted(first) - 1, 0) * run.step
            stops = np.minimum(run.marks.searchsorted(last, "right") * run.step, run.count)
            for index in np.flatnonzero((first <= run.marks[-1]) & (starts < stops)):
                found[index].append((run.path, int(starts[index]), int(stops[index] - starts[index])))
        yield from ((tile, own) for tile, own in zip(batch, found, strict=True) if own)


def gather(tile: Tile, rows: Sequence[Piece]) -> Array:
    """A tile's points, in the order of their keys."""
    points = np.concatenate(
        [np.fromfile(path, count=3 * count, offset=first * _ROW_BYTES).reshape(count, 3) for path, first, count in rows]
    )
    keys = keys_of(points[:, 0], points[:, 1])
    own = np.flatnonzero((keys >= tile.first) & (keys <= tile.last))
    return _sorted(points.take(own, axis=0), keys[own])[0]
