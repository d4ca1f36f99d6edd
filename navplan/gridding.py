"""A survey as a GeoTIFF of two bands: linear depths for volumes, and each cell's shoalest for clearance."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.transform import Affine
from rasterio.windows import Window

from navplan import crs as geodesy
from navplan.bathymetry.areas import LAND_ABOVE_WATER, Areas, ChartSurface, keep_least
from navplan.bathymetry.bed import Surface
from navplan.bathymetry.tiles import Box
from navplan.bathymetry.triangulation import TriangulatedSurface
from navplan.caps import within_cap
from navplan.drafts import drafted
from navplan.errors import InputError
from navplan.notes import Finding, Notes, Place
from navplan.readers.grids import SHOALEST_BAND
from navplan.readers.surveys import SurveyFile, open_survey
from navplan.study.explain import validate
from navplan.study.schema import Survey
from navplan.units import Point
from navplan.workers import Progress, reporting, spread

_WINDOW = 512
_TRIANGULATING = 0.65  # Its share of the progress bar.
# A sounding on the line between two cells is in the one east or south of it. Windows part this far from the line.
_HAIR = 1e-6
# What a GIS keeps beside a grid: its statistics, its overviews and its mask.
_SIDECARS = (".aux.xml", ".ovr", ".msk")
_UNMOVED = geodesy.Transformation("", 0, None)
_LAYOUT = {"tiled": True, "compress": "deflate", "predictor": 3, "zlevel": 1, "bigtiff": "if_safer"}


@dataclass(frozen=True)
class Gridded:
    columns: int
    rows: int
    crs: str
    surveyed_pct: float
    findings: tuple[Finding, ...]


def grid_survey(path: Path, entry: Mapping[str, Any], cell: float, out: Path, progress: Progress) -> Gridded:
    """In the survey's own CRS if that is in metres, else in its UTM zone. A failed run leaves `out` as it was."""
    if out.resolve() == path.resolve():
        raise InputError(out, "", "it is the survey itself", "Choose another name for the grid.")
    if out.is_dir():
        raise InputError(out, "", "it is a folder", f"Name a file, such as {out / 'bed.tif'}.")
    if math.isnan(cell):
        raise InputError("--cell", "", "it is not a number", "Give the cell size in metres.")
    progress(f"Reading {path.name}", 0)
    survey, notes = validate(Survey, {**entry, "path": str(path)}, path), Notes()
    with open_survey(path.absolute(), survey) as file, drafted(out) as draft:
        with reporting(lambda step, done: progress(step, _TRIANGULATING * done)):
            crs, surface, (west, south, east, north) = _placed(file)
        span = f"from ({west:.0f}, {south:.0f}) to ({east:.0f}, {north:.0f})"  # It shows up a stray position.
        within_cap("gridded cells", ((east - west) / cell + 1) * ((north - south) / cell + 1), path, span)
        # On round multiples of the cell, and with the outermost soundings inside it.
        left, top = cell * math.floor(west / cell), cell * math.ceil(north / cell)
        columns, rows = (max(math.ceil(size / cell - 1e-9), 1) for size in (east - left, top - south))
        datum = () if file.entry.datum_offset else file.vertical.stated.datum[:1]
        surveyed = _write(surface, Affine(cell, 0, left, 0, -cell, top), (rows, columns), crs, datum, draft, progress)
        _note(file, crs, ((west + east) / 2, (south + north) / 2), notes)
    for suffix in _SIDECARS:
        with suppress(OSError):
            Path(f"{out}{suffix}").unlink()  # It would show the grid that was there before.
    return Gridded(columns, rows, geodesy.label(crs), 100 * surveyed / (rows * columns), notes.findings)


def _note(file: SurveyFile, crs: CRS, middle: Point, notes: Notes) -> None:
    place = Place("survey", file.path.name)
    if not geodesy.covers(crs, geodesy.lon_lat(crs, middle)):
        notes.find("survey_misplaced", place, x=middle[0], y=middle[1], crs=geodesy.label(crs))
    file.note_reading(place, notes)
    file.note_left_out(place, notes)
    if dangers := sum(caveat.is_danger for caveat in file.caveats(_UNMOVED)):
        notes.find("danger_unknown", place, count=dangers)


def _placed(file: SurveyFile) -> tuple[CRS, Surface, Box]:
    """The grid's CRS, with the survey and its bounds in it."""
    source = file.require_crs()
    metric = source.is_projected and source.axis_info[0].unit_conversion_factor == 1
    # Soundings in metres need no pass through the file to find their bounds.
    surface = file.surface(_UNMOVED, (0, 0), 0) if metric and file.is_triangulated else None
    extent = shapely.box(*(surface.bounds if isinstance(surface, TriangulatedSurface) else file.bounds))
    middle = geodesy.lon_lat(source, tuple(np.reshape(extent.bounds, (2, 2)).mean(axis=0)))
    misplaced = InputError(file.path, "", f"its coordinates cannot be in {geodesy.label(source)}", "Check its crs.")
    if not (abs(middle[0]) <= 360 and abs(middle[1]) <= 90):
        raise misplaced
    crs: CRS = source.to_2d() if metric else geodesy.utm_at(middle)
    to_grid = geodesy.transformation(source, crs, middle)
    if to_grid is None:
        raise InputError(file.path, "", "its datum is not a known one", "Give its crs by an EPSG code.")
    west, south, east, north = to_grid.forward_shapes([extent.segmentize(max(extent.length / 400, 1e-9))])[0].bounds
    surface = surface or file.surface(to_grid, ((west + east) / 2, (south + north) / 2), -LAND_ABOVE_WATER)
    if surface is None:
        raise misplaced
    return crs, surface, surface.bounds if isinstance(surface, TriangulatedSurface) else (west, south, east, north)


def _write(
    surface: Surface,
    cells: Affine,
    shape: tuple[int, int],
    crs: CRS,
    datum: tuple[str, ...],
    path: Path,
    progress: Progress,
) -> int:
    """Returns how many cells are surveyed."""
    rows, columns, surveyed = *shape, 0
    windows = [
        Window(column, row, min(_WINDOW, columns - column), min(_WINDOW, rows - row))
        for row in range(0, rows, _WINDOW)
        for column in range(0, columns, _WINDOW)
    ]
    # An open grid or a chart's shapes cannot be shared among workers.
    each = spread if isinstance(surface, TriangulatedSurface) else map
    with (
        rasterio.Env(GDAL_CACHEMAX=64 * 2**20),
        rasterio.open(path, "w", "GTiff", columns, rows, 2, crs.to_wkt(), cells, "float32", np.nan, **_LAYOUT) as file,
    ):
        file.descriptions, file.units = ("linear depth", SHOALEST_BAND), ("m", "m")
        file.update_tags(1, positive="down")
        if datum:
            file.update_tags(VERTICAL_DATUM_ABBREV=datum[0])
        for number, bands in enumerate(each(partial(_bands, surface, cells, shape), windows)):
            progress("Gridding", _TRIANGULATING + (1 - _TRIANGULATING) * number / len(windows))
            surveyed += int(np.count_nonzero(~np.isnan(bands[1])))
            file.write(bands, window=windows[number])
    _require_written(path)
    return surveyed


def _require_written(path: Path) -> None:
    """GDAL writes its last blocks on closing, and a disk that fills then raises nothing."""
    size = path.stat().st_size
    with rasterio.open(path, driver="GTiff") as file:
        for (row, column), _ in file.block_windows(1):
            start, length = (file.get_tag_item(f"BLOCK_{key}_{column}_{row}", "TIFF", 1) for key in ("OFFSET", "SIZE"))
            if not (start and length and int(start) + int(length) <= size):
                raise OSError


def _bands(surface: Surface, grid: Affine, whole: tuple[int, int], window: Window) -> NDArray[np.float32]:
    cell, shape = grid.a, (window.height, window.width)
    cells = Affine(cell, 0, grid.c + window.col_off * cell, 0, -cell, grid.f - window.row_off * cell)
    x, y = np.meshgrid(cells.c + (np.arange(shape[1]) + 0.5) * cell, cells.f - (np.arange(shape[0]) + 0.5) * cell)
    linear = surface.depth(x.ravel(), y.ravel()).reshape(shape)
    shoalest = (
        np.fmin(linear, surface.least_in_cells(cells, shape))
        if isinstance(surface, Areas | ChartSurface)
        else linear.copy()
    )
    for batch in surface.soundings(_ground(grid, whole, window)):
        keep_least(shoalest, cells, *batch)
    return np.stack([linear, shoalest], dtype=np.float32)


def _ground(grid: Affine, whole: tuple[int, int], window: Window) -> shapely.Polygon:
    """A window's share of the soundings. Only the last ones have those on their east and south sides."""
    (north, south), (west, east) = (
        [edge * grid.a + (_HAIR if edge == last else -_HAIR) for edge in edges]
        for edges, last in zip(window.toranges(), whole, strict=True)
    )
    return shapely.box(grid.c + west, grid.f - south, grid.c + east, grid.f - north)
