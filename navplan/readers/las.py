"""Point clouds in LAS and LAZ, read a stretch at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from pyproj import CRS
from pyproj.database import get_codes
from pyproj.exceptions import CRSError

from navplan.caps import within_cap
from navplan.errors import InputError
from navplan.readers import cells
from navplan.readers.files import damage_as_error, parsing, require_whole
from navplan.readers.vertical import Stated
from navplan.text import read_bytes
from navplan.units import Array

SUFFIXES = (".las", ".laz")
# ASPRS classes: low and high noise; and, of lidar, the water's surface (seen or derived) and no bottom found.
NOT_THE_BED = (7, 18, 41, 42, 45)
_KIND = "a LAS or LAZ file"
_POINTS = 400_000  # A multiple of the 50,000 that a LAZ usually packs together.
# GeoTIFF's keys for the vertical CRS and its unit, which LAS used before version 1.4.
_VERTICAL_CRS, _VERTICAL_UNIT = 4096, 4099
_UNITS = {9001: "m", 9002: "ft", 9003: "us-ft"}

# Takes some of the points of an open file.
_Take: TypeAlias = Callable[[Any], Any]


@dataclass(frozen=True)
class Cloud:
    format: str
    stretches: Sequence[Callable[[], Array]]
    crs: CRS | None
    stated: Stated


def is_cloud(path: Path) -> bool:
    return read_bytes(path, 4) == b"LASF" or path.suffix.lower() in SUFFIXES


def open_cloud(path: Path, layer: Sequence[str] | None) -> Cloud:
    """`layer` names the classes to read. A point that is left out has NaN for its x."""
    import laspy

    names = re.findall(r"[^\s,.\[\]]+", " ".join(layer or ()))  # On the command line they come as one text.
    if not all(name.isdecimal() and int(name) < 256 for name in names):
        found = f"its classes go by number, not by '{', '.join(names)}'"
        raise InputError(path, "", found, "List those that are the bed, such as layer = [2, 40].")
    classes = [int(name) for name in names] if names else sorted(set(range(256)) - set(NOT_THE_BED))
    with parsing(path, _KIND), laspy.open(path) as file:
        header, count = file.header, file.header.point_count
        within_cap("soundings", count, path)
        size = header.offset_to_point_data + (0 if header.are_points_compressed else count * header.point_format.size)
        require_whole(path.stat().st_size >= size and bool(np.all(header.scales)))
        crs, stated = _references(header)
        takes = list(_takes(path.absolute(), header))
    stretches = [partial(_read, path.absolute(), classes, take) for take in takes]
    return Cloud("LAZ" if header.are_points_compressed else "LAS", stretches, crs, stated)


def _references(header: Any) -> tuple[CRS | None, Stated]:
    try:
        crs = header.parse_crs()
    except CRSError:  # Some programs write a placeholder where they know none.
        crs = None
    keys = {key.id: key.value_offset for found in header.vlrs.get("GeoKeyDirectoryVlr") for key in found.geo_keys}
    vertical = [part for part in crs.sub_crs_list if part.is_vertical] if crs else []
    if not vertical and str(keys.get(_VERTICAL_CRS)) in get_codes("EPSG", "VERTICAL_CRS", allow_deprecated=True):
        vertical = [CRS.from_epsg(keys[_VERTICAL_CRS])]
    named = next((part.axis_info[0].unit_name for part in vertical), "")
    unit = _UNITS.get(keys.get(_VERTICAL_UNIT, 0)) or cells.length_unit(named) or named or None
    datum = tuple(part.name for part in vertical if part.name.casefold() != "unknown")
    # A projection that is spelt out key by key comes back as its bare datum, in degrees.
    in_degrees = np.abs([*header.mins[:2], *header.maxs[:2]]).max() <= 360
    usable = crs and (crs.is_projected or (crs.is_geographic and in_degrees))
    return crs if usable else None, Stated(unit=unit, datum=datum)


def _takes(path: Path, header: Any) -> Iterator[_Take]:
    """Where chunks differ in size, as in COPC, lazrs seeks to the wrong point; so those are found by their bytes."""
    import lazrs  # type: ignore[import-untyped]

    count = header.point_count
    packing = header.vlrs.get("LasZipVlr")[0].record_data if header.are_points_compressed and count else None
    if not (packing and lazrs.LazVlr(packing).uses_variable_size_chunks()):
        yield from (partial(_by_number, first, min(_POINTS, count - first)) for first in range(0, count, _POINTS))
        return
    with path.open("rb") as file:
        file.seek(header.offset_to_point_data)
        chunks = np.array(lazrs.read_chunk_table(file, lazrs.LazVlr(packing)))  # The points and the bytes of each.
        first, start = (chunks.cumsum(axis=0) - chunks + [0, file.tell()]).T
    require_whole(chunks[:, 0].sum() == count and chunks[:, 1].sum() < path.stat().st_size)
    for group in np.split(np.arange(len(chunks)), np.flatnonzero(np.diff(first // _POINTS)) + 1):
        yield partial(_by_bytes, path, packing, int(start[group[0]]), list(map(tuple, chunks[group].tolist())))


def _by_number(first: int, count: int, file: Any) -> Any:
    if first:
        file.seek(first)
    points = file.read_points(count)
    require_whole(len(points) == count)
    return points


def _by_bytes(path: Path, packing: bytes, start: int, chunks: list[tuple[int, int]], file: Any) -> Any:
    import laspy
    import lazrs

    count, size = np.sum(chunks, axis=0).tolist()
    points = laspy.ScaleAwarePointRecord.zeros(count, header=file.header)
    packed = np.fromfile(path, np.uint8, size, offset=start)
    lazrs.decompress_points_with_chunk_table(packed, packing, points.array.view(np.uint8), chunks)
    return points


def _read(path: Path, classes: Sequence[int], take: _Take) -> Array:
    import laspy

    with damage_as_error(path, _KIND), laspy.open(path, laz_backend=laspy.LazBackend.Lazrs) as file:
        points = take(file)
        rows = np.column_stack([np.asarray(points[axis]) for axis in "xyz"])
        rows[np.asarray(points.withheld, bool) | ~np.isin(points.classification, classes), 0] = np.nan
    return rows
