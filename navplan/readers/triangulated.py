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
from navplan.bathymetry.breaklines import points_along
from navplan.bathymetry.tiles import FARTHEST
from navplan.bathymetry.triangulation import TriangulatedSurface
from navplan.crs import Transformation
from navplan.errors import InputError
from navplan.readers.files import sha256_of
from navplan.readers.scattered import Scattered, Stretch
from navplan.readers.vertical import Vertical
from navplan.study.schema import Survey
from navplan.units import Array
from navplan.workers import report


@contextmanager
def triangulated(
    path: Path, entry: Survey, content: Scattered, vertical: Vertical, to_study: Transformation
) -> Iterator[tuple[TriangulatedSurface, str]]:
    """With the SHA-256 of the file."""
    operation = to_study.transformer.definition if to_study.transformer else None  # Unlike itself, this pickles.
    vertices, line = shapely.get_coordinates(content.lines, include_z=True, return_index=True)
    vertices[np.isnan(vertical.depths(vertices[:, 2])), 2] = np.nan  # Halfway to a filler is no depth either.
    before = _stamp(path)
    parts = [
        partial(_placed, partial(_of_the_same, path, before[0], read), vertical, operation)
        for read in content.stretches
    ]
    parts.append(partial(_placed, content.points.copy, vertical, operation))
    if content.lines:
        lines = to_study.forward_shapes(shapely.linestrings(vertices, indices=line))
        spots = np.column_stack(to_study.forward(*content.points[:, :2].T))
        parts.append(partial(_placed, partial(points_along, lines, spots), vertical, None))

    report(f"Reading {path.name}", 0)
    digests = [hashlib.sha256(array.tobytes()).hexdigest() for array in (content.points, vertices, line)]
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
    try:
        return read()
    except OSError as error:  # Or the cache, which is being written, would be blamed.
        raise InputError(path, "", f"cannot be read ({error.strerror})", "Check its disk, and run again.") from error


def _placed(read: Stretch, vertical: Vertical, operation: str | None) -> tuple[Array, meshing.Tally]:
    rows = read()
    flagged = np.isnan(rows[:, 0])
    x, y, z = (rows[~flagged] if flagged.any() else rows).T
    if operation and len(x):
        x, y = Transformer.from_pipeline(operation).transform(x, y)
    vertical = copy(vertical)  # Threads would share what it remembers.
    depth = vertical.depths(z)
    used = (np.abs(x) < FARTHEST) & (np.abs(y) < FARTHEST)
    counted = {"soundings": ~np.isnan(depth), "without_depth": np.isnan(depth), "flagged": flagged, "unplaced": ~used}
    tally: meshing.Tally = {name: int(np.count_nonzero(which)) for name, which in counted.items()}
    if vertical.filler is not None:
        tally["filler"] = vertical.filler
    points = np.column_stack([x, y, depth])
    return points if used.all() else points[used], tally


def total(tallies: Sequence[meshing.Tally], name: str) -> int:
    return int(sum(tally[name] for tally in tallies))
