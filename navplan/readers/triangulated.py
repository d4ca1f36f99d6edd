"""Soundings and contours as a surface, which is triangulated once and then found in the cache."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from copy import copy
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
import shapely
from pyproj import Transformer

from navplan import cache
from navplan.bathymetry import meshing
from navplan.bathymetry.triangulation import TriangulatedSurface
from navplan.crs import Transformation
from navplan.errors import InputError
from navplan.readers.files import sha256_of
from navplan.readers.scattered import Scattered, Stretch
from navplan.readers.vertical import Vertical
from navplan.study.schema import Survey
from navplan.units import Array
from navplan.workers import report

# A long straight of a contour gets points this far apart, or triangles would cut across it.
_CONTOUR_STEP = 20.0
# No place on Earth has such a coordinate, in metres.
_FARTHEST = 1e8


@contextmanager
def triangulated(
    path: Path, entry: Survey, content: Scattered, vertical: Vertical, to_study: Transformation
) -> Iterator[tuple[TriangulatedSurface, str]]:
    """With the SHA-256 of the file."""
    operation = to_study.transformer.definition if to_study.transformer else None  # Unlike itself, this pickles.
    placed = [line for line in to_study.forward_shapes(content.lines) if line.length < 1e7]
    along = shapely.get_coordinates(shapely.segmentize(placed, _CONTOUR_STEP), include_z=True)
    before = _stamp(path)
    parts = [
        partial(_placed, partial(_of_the_same, path, before[0], read), vertical, operation)
        for read in content.stretches
    ]
    parts += [
        partial(_placed, points.copy, vertical, how) for points, how in ((content.points, operation), (along, None))
    ]

    report(f"Reading {path.name}", 0)
    digests = [hashlib.sha256(points.tobytes()).hexdigest() for points in (content.points, along)]
    digests.append(sha256_of(path))
    reading = entry.model_dump(mode="json", exclude={"path", "synthetic", "max_edge"})
    recipe = [version("navplan"), meshing.LAYOUT, meshing.TILE_POINTS, vertical.positive, vertical.unit, operation]
    key = hashlib.sha256(json.dumps([digests, reading, recipe]).encode()).hexdigest()

    def make(folder: Path) -> dict[str, int]:
        checksums = meshing.mesh_survey(parts, path, folder)
        if _stamp(path) != before:
            raise InputError(path, "", "it changed while it was being read", "Run again once it is complete.")
        return checksums

    with cache.entry(key, make) as folder, closing(TriangulatedSurface(folder, entry.max_edge)) as surface:
        vertical.filler = next((tally["filler"] for tally in surface.tallies if "filler" in tally), vertical.filler)
        yield surface, digests[-1]


def _stamp(path: Path) -> tuple[int, int]:
    """Its size and its time; zeros if it is gone."""
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.exists() else (0, 0)


def _of_the_same(path: Path, size: int, read: Stretch) -> Array:
    if _stamp(path)[0] != size:
        remedy = "Run again once it is complete. On a cluster, every worker needs it at this same path."
        raise InputError(path, "", "it changed while it was being read, or a worker cannot see it", remedy)
    return read()


def _placed(read: Stretch, vertical: Vertical, operation: str | None) -> tuple[Array, meshing.Tally]:
    rows = read()
    flagged = np.isnan(rows[:, 0])
    x, y, z = (rows[~flagged] if flagged.any() else rows).T
    if operation and len(x):
        x, y = Transformer.from_pipeline(operation).transform(x, y)
    vertical = copy(vertical)  # Threads would share what it remembers.
    depth = vertical.depths(z)
    used = (np.abs(x) < _FARTHEST) & (np.abs(y) < _FARTHEST)
    counted = {"soundings": ~np.isnan(depth), "without_depth": np.isnan(depth), "flagged": flagged, "unplaced": ~used}
    tally: meshing.Tally = {name: int(np.count_nonzero(which)) for name, which in counted.items()}
    points = np.column_stack([x, y, depth])
    return points if used.all() else points[used], tally | (
        {} if vertical.filler is None else {"filler": vertical.filler}
    )


def total(tallies: Sequence[meshing.Tally], name: str) -> int:
    return int(sum(tally[name] for tally in tallies))
