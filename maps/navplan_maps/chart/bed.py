"""The bed on the map: an image, land, contours and soundings."""

import base64
import io
import math
from typing import Any, TypeAlias

import numpy as np
import shapely
from PIL import Image
from rasterio.transform import array_bounds, from_origin
from rasterio.warp import Resampling, calculate_default_transform, reproject, transform_bounds

from navplan.bathymetry.contours import areas_above, lines_at
from navplan.bathymetry.overview import Overview
from navplan.channel.outline import polygons
from navplan.crs import WGS84
from navplan.result import Design
from navplan_maps import palette
from navplan_maps.relief import shaded

Picture: TypeAlias = tuple[str, list[list[float]]]

_WEB_MERCATOR = "EPSG:3857"
_SOUNDING_BLOCK = 16
# However rough the survey, no layer takes more points than this, and the page stays light.
_MOST_POINTS = 25_000
_MOST_OF_A_PATCH = 8000


def bed_image(design: Design) -> Picture:
    """A data URL and its corners. Warped first: placed by its corners, a UTM grid lands up to 200 m off."""
    bed, crs = design.bed, design.study.crs
    rows, columns = bed.depth.shape
    cells = from_origin(bed.x[0] - bed.cell / 2, bed.y[0] + bed.cell / 2, bed.cell, bed.cell)
    target, width, height = calculate_default_transform(
        crs, _WEB_MERCATOR, columns, rows, *array_bounds(rows, columns, cells)
    )
    warped = np.full((height, width), np.nan)
    reproject(
        np.array(bed.depth),
        warped,
        src_transform=cells,
        src_crs=crs,
        src_nodata=np.nan,
        dst_transform=target,
        dst_crs=_WEB_MERCATOR,
        dst_nodata=np.nan,
        resampling=Resampling.bilinear,
    )
    picture = io.BytesIO()
    Image.fromarray(shaded(warped, bed.cell, design.study.levels.highest)).save(picture, "WEBP", quality=88, method=2)
    west, south, east, north = transform_bounds(_WEB_MERCATOR, WGS84, *array_bounds(height, width, target))
    return f"data:image/webp;base64,{base64.b64encode(picture.getvalue()).decode()}", [[south, west], [north, east]]


def land(design: Design) -> shapely.Geometry:
    bed = design.bed
    (above,) = areas_above(bed.x, bed.y, -bed.depth, [design.study.levels.highest])
    return lightened(shapely.MultiPolygon(polygons(above, bed.cell**2)), bed.cell / 4)


def contours(bed: Overview) -> shapely.Geometry:
    lines = lines_at(bed.x, bed.y, bed.depth, *palette.CONTOURS)
    return lightened(shapely.MultiLineString([line for line in lines if line.length > 8 * bed.cell]), bed.cell / 4)


def thicknesses(design: Design) -> dict[float, shapely.Geometry]:
    """Where the cut is thicker than each step of the legend."""
    return {least: lightened(area, 0.4, _MOST_OF_A_PATCH) for least, area in design.dredging.thicker_than.items()}


def shoals(design: Design) -> shapely.Geometry:
    """Those of an existing channel. In a new one they are its dredging."""
    existing = {part.place for part in design.parts if part.existing}
    found = [shoal.polygon for route in design.routes for shoal in route.shoals if shoal.place in existing]
    return lightened(shapely.MultiPolygon(found), 0.2, _MOST_OF_A_PATCH)


def lightened(shape: shapely.Geometry, tolerance: float, most_points: int = _MOST_POINTS) -> shapely.Geometry:
    """Simplified; and where that is not enough, coarsened and rid of its smallest pieces."""
    while shapely.get_num_coordinates(shape := shape.simplify(tolerance, preserve_topology=False)) > most_points:
        tolerance *= 1.5
        pieces = shapely.get_parts(shape)
        kept = pieces[shapely.length(pieces) > 8 * tolerance]
        shape = shapely.multilinestrings(kept) if shapely.get_dimensions(shape) == 1 else shapely.multipolygons(kept)
    return shape


def soundings(design: Design) -> list[list[Any]]:
    """Latitude, longitude and decimetres of the shoalest spot in each block of water, rounded towards shoal."""
    bed, size = design.bed, _SOUNDING_BLOCK
    rows, columns = (math.floor(count / size) for count in bed.depth.shape)
    blocks = bed.depth[: rows * size, : columns * size].reshape(rows, size, columns, size).swapaxes(1, 2)
    blocks = np.nan_to_num(blocks.reshape(rows, columns, size * size), nan=np.inf)
    least = blocks.min(axis=-1)
    row, column = np.nonzero((least > 0) & (least < np.inf))
    down, across = np.divmod(blocks.argmin(axis=-1)[row, column], size)
    lon, lat = design.from_wgs84.inverse(bed.x[column * size + across], bed.y[row * size + down])
    decimetres = np.floor(10 * least[row, column] + 1e-3).astype(int)
    return [[round(lat[i], 5), round(lon[i], 5), int(decimetres[i])] for i in np.argsort(decimetres)]
