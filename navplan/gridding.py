"""A survey as a GeoTIFF of two bands: linear depths for volumes, and each cell's shoalest for clearance."""

import math
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from pyproj import CRS
from rasterio.errors import RasterioError
from rasterio.transform import Affine
from rasterio.windows import Window

from navplan import crs as geodesy
from navplan.bathymetry.areas import LAND_ABOVE_WATER
from navplan.bathymetry.bed import Surface
from navplan.caps import within_cap
from navplan.errors import InputError
from navplan.readers.grids import SHOALEST_BAND
from navplan.readers.surveys import open_survey
from navplan.study.explain import validate
from navplan.study.schema import Survey
from navplan.units import Array

_TILE = 512


@dataclass(frozen=True)
class Gridded:
    columns: int
    rows: int
    crs: str
    surveyed_pct: float


def grid_survey(
    path: Path, entry: Mapping[str, Any], cell: float, out: Path, progress: Callable[[str, float], None]
) -> Gridded:
    """In the survey's own CRS if that is in metres, else in its UTM zone. A failed run leaves `out` as it was."""
    if out.resolve() == path.resolve():
        raise InputError(out, "", "it is the survey itself", "Choose another name for the grid.")
    progress("Reading the survey", 0)
    with open_survey(path, validate(Survey, {**entry, "path": str(path)}, path)) as file:
        source, extent = file.require_crs(), shapely.box(*file.bounds)
        middle = geodesy.lon_lat(source, extent.envelope.centroid.coords[0] if extent.area else file.bounds[:2])
        if not (abs(middle[0]) <= 360 and abs(middle[1]) <= 90):
            raise InputError(path, "", f"its coordinates cannot be in {geodesy.label(source)}", "Check its crs.")
        metric = source.is_projected and source.axis_info[0].unit_conversion_factor == 1
        crs: CRS = source.to_2d() if metric else geodesy.utm_at(middle)
        to_grid = geodesy.transformation(source, crs, middle)
        if to_grid is None:
            raise InputError(path, "", "its datum is not a known one", "Give its crs by an EPSG code.")
        west, south, east, north = to_grid.forward_shapes([extent.segmentize(max(extent.length / 400, 1e-9))])[0].bounds
        within_cap("gridded cells", ((east - west) / cell + 1) * ((north - south) / cell + 1), path)
        # On round multiples of the cell, and with the outermost soundings inside it.
        left, top = cell * math.floor(west / cell), cell * math.ceil(north / cell)
        columns, rows = (max(math.ceil(size / cell - 1e-9), 1) for size in (east - left, top - south))
        surface = file.surface(to_grid, ((west + east) / 2, (south + north) / 2), None, -LAND_ABOVE_WATER)
        assert surface is not None
        datum = () if file.entry.datum_offset else file.vertical.stated.datum[:1]
        surveyed = _write(surface, Affine(cell, 0, left, 0, -cell, top), (rows, columns), crs, datum, out, progress)
    return Gridded(columns, rows, geodesy.label(crs), 100 * surveyed / (rows * columns))


def _write(
    surface: Surface,
    cells: Affine,
    shape: tuple[int, int],
    crs: CRS,
    datum: tuple[str, ...],
    out: Path,
    progress: Callable[[str, float], None],
) -> int:
    rows, columns, surveyed = *shape, 0
    layout = {"tiled": True, "compress": "deflate", "predictor": 3, "zlevel": 1, "bigtiff": "if_safer"}
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".navplan-", dir=out.parent) as scratch:
            draft = Path(scratch, "grid.tif")
            with rasterio.open(
                draft, "w", "GTiff", columns, rows, 2, crs.to_wkt(), cells, "float32", np.nan, **layout
            ) as file:
                file.descriptions, file.units = ("linear depth", SHOALEST_BAND), ("m", "m")
                file.update_tags(1, positive="down")
                if datum:
                    file.update_tags(VERTICAL_DATUM_ABBREV=datum[0])
                for row in range(0, rows, _TILE):
                    progress("Gridding", 0.2 + 0.8 * row / rows)
                    for column in range(0, columns, _TILE):
                        window = Window(column, row, min(_TILE, columns - column), min(_TILE, rows - row))
                        bands = _tile(surface, cells, window)
                        surveyed += int(np.sum(~np.isnan(bands[1])))
                        file.write(bands.astype("float32"), window=window)
            draft.replace(out)
    except (OSError, RasterioError) as error:
        raise InputError(out, "", "it cannot be written", "Check the folder and the free space.") from error
    return surveyed


def _tile(surface: Surface, cells: Affine, window: Window) -> Array:
    cell, width, height = cells.a, window.width, window.height
    left, top = cells.c + window.col_off * cell, cells.f - window.row_off * cell
    x, y = np.meshgrid(left + (np.arange(width) + 0.5) * cell, top - (np.arange(height) + 0.5) * cell)
    linear = surface.depth(x.ravel(), y.ravel())
    shoalest = linear.copy()
    for x, y, depth in surface.soundings(
        shapely.box(left, top - height * cell, left + width * cell, top).buffer(1e-6, join_style="mitre")
    ):
        row, column = (
            np.clip((top - y) / cell, 0, height - 1).astype(int),
            np.clip((x - left) / cell, 0, width - 1).astype(int),
        )
        np.fmin.at(shoalest, row * width + column, depth)
    return np.stack([linear, shoalest]).reshape(2, height, width)
