"""Triangulating any number of soundings, a tile at a time, to the very triangles that one triangulation would give.

Each tile is triangulated alone. The corners of its unsettled triangles, a few in a hundred, go on to the next level,
whose tiles are larger; and so on until one tile holds them all. A point's triangle is then the first settled one
that lies under it, since a triangle of the whole that no tile settles has all its corners in the level above.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias, TypeVar

import numpy as np

from navplan import cache
from navplan.bathymetry import tiles
from navplan.bathymetry.mesh import OUTER, triangulate
from navplan.bathymetry.tiles import Box, Piece, Run, Tile
from navplan.caps import within_cap
from navplan.units import Array
from navplan.workers import report, spread

Result = TypeVar("Result")
# What the reader counted in a part of its file, by name.
Tally: TypeAlias = dict[str, float]
# Reads a part of a survey, as rows of x, y and depth.
Part: TypeAlias = Callable[[], tuple[Array, Tally]]

# Raise it with any change to how soundings are read, triangulated or stored: it is part of the cache's key.
LAYOUT = 4
INDEX = "index.json"
TILE_POINTS = 140_000
_LOCAL = 0.1
_SWATH_SHARE, _SWATH_GAP = 0.05, 50
# Longest edges are counted in classes 1 % wide, from a millimetre up.
_CLASSES, _PER_OCTAVE, _SHORTEST = 2560, 64, 0.001


@dataclass(frozen=True)
class _Meshed:
    name: str
    tile: Tile
    checksum: int
    bounds: Box
    count: int
    edges: Array
    unsettled: Run | None


def mesh_survey(parts: Sequence[Part], file: Path, folder: Path) -> dict[str, int]:
    """Fills a cache entry, and returns its files' checksums."""
    most = TILE_POINTS
    step = min(256, most // 16)
    jobs = [(part, folder / f"part-{number}") for number, part in enumerate(parts)]
    read = list(_reported(spread(partial(_sort_part, step), jobs), len(jobs), f"Reading {file.name}", 0, 0.25))
    runs = [run for run, _ in read if run]
    within_cap("soundings", sum(run.count for run in runs), file)
    bounds, (west, south, east, north) = _around([run.bounds for run in runs]), _around([run.core for run in runs])

    levels: list[list[tuple[str, int, int, Box]]] = []
    checksums, count, edges = {}, 0, np.zeros((3, _CLASSES))
    while runs:
        own, level = tiles.partition(runs, most), []
        work = partial(_mesh_tile, folder / str(len(levels)), bounds, max(step // 16, 1))
        meshed = spread(work, tiles.pieces(runs, own))
        unsettled = []
        for made in filter(None, meshed if levels else _reported(meshed, len(own), "Triangulating", 0.25, 0.97)):
            level.append((made.name, made.tile.first, made.tile.last, made.bounds))
            checksums[made.name] = made.checksum
            unsettled += [made.unsettled] if made.unsettled else []
            if not levels:
                count, edges = count + made.count, edges + made.edges
        levels.append(level)
        for run in runs:
            run.path.unlink()
        if 2 * sum(run.count for run in unsettled) > sum(run.count for run in runs):
            most *= 2  # They lie along a line, where little settles.
            within_cap("soundings in line", most, file)
        runs = unsettled

    index = {
        "levels": levels,
        "bounds": bounds,
        "count": count,
        "spacing": _spacing(edges, max(east - west, north - south)),
        "tallies": [tally for _, tally in read],
    }
    return checksums | {INDEX: cache.write(folder / INDEX, json.dumps(index).encode())}


def _around(boxes: Sequence[Box]) -> Box:
    corners = np.reshape(boxes or [(0.0,) * 4], (-1, 2))
    (west, south), (east, north) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return west, south, east, north


def _reported(results: Iterable[Result], count: int, step: str, start: float, end: float) -> Iterator[Result]:
    report(step, start)
    for done, result in enumerate(results, start=1):
        report(step, start + (end - start) * done / count)
        yield result


def _sort_part(step: int, job: tuple[Part, Path]) -> tuple[Run | None, Tally]:
    part, path = job
    points, tally = part()
    return tiles.write_run(path, points, step), tally


def _mesh_tile(level: Path, bounds: Box, step: int, job: tuple[Tile, list[Piece]]) -> _Meshed | None:
    tile, rows = job
    points = tiles.gather(tile, rows)
    if not len(points):
        return None
    box = *np.maximum(tile.box[:2], bounds[:2]), *np.minimum(tile.box[2:], bounds[2:])
    mesh, longest, area = triangulate(points, bounds[:2], None if tile == Tile() else box)
    path = level.with_name(f"{level.name}-{tile.first:016x}.mesh")
    unsettled = np.unique(mesh.corners[~mesh.settled])
    classes = np.minimum(_PER_OCTAVE * np.log2(np.maximum(longest / _SHORTEST, 1)), _CLASSES - 1).astype(np.intp)
    return _Meshed(
        path.name,
        tile,
        mesh.save(path),
        tuple(mesh.bounds.tolist()),
        len(points),
        np.array([np.bincount(classes, weights, _CLASSES) for weights in (None, longest, area)]),
        tiles.write_run(path.with_suffix(".rim"), points[unsettled[unsettled >= OUTER] - OUTER], step),
    )


def _spacing(edges: Array, extent: float) -> float:
    """The usual longest edge: by count, or by area if that is more. Infinite if no triangle has an area.

    By count alone, a dense patch or the slivers along a survey line would outvote the ground between lines.
    By area alone, the gaps themselves would; so triangles that are large beside the whole survey have no say.
    Nor, where a swath covers a fair share of the ground, have those that are far longer than its own.
    """
    count, total, area = edges[:, edges[0] > 0]
    if area.sum() <= _SHORTEST * extent:
        return np.inf
    lengths = total / count

    def median(weights: Array) -> float:
        return float(lengths[np.cumsum(weights).searchsorted(weights.sum() / 2)])

    usual, voting = median(count), area * (lengths <= _LOCAL * extent)
    if voting[lengths <= 3 * usual].sum() >= _SWATH_SHARE * voting.sum():
        voting[lengths > _SWATH_GAP * usual] = 0
    return max(usual, median(voting))
