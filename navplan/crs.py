"""Coordinate systems: transformations that can be trusted, and true bearings."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Proj, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.enums import TransformDirection
from pyproj.transformer import TransformerGroup

from navplan.units import Array, Point

WGS84 = "EPSG:4326"

# Surveys often run a zone's width beyond their CRS's stated area; swapped or foreign coordinates land far off.
_AREA_MARGIN_DEG = 4.0
# A straight line in one CRS bends in another: by under a centimetre over this length.
_STRAIGHT_ENOUGH = 500.0


@dataclass(frozen=True)
class Transformation:
    """One fixed operation between two CRSs, always easting or longitude first."""

    description: str
    accuracy: float | None
    transformer: Transformer | None

    def forward(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self._apply(x, y, TransformDirection.FORWARD)

    def inverse(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self._apply(x, y, TransformDirection.INVERSE)

    def _apply(self, x: Array, y: Array, direction: TransformDirection) -> tuple[Array, Array]:
        if self.transformer is None:
            return x, y
        new_x, new_y = self.transformer.transform(x, y, direction=direction)
        return np.asarray(new_x), np.asarray(new_y)

    def forward_shapes(self, shapes: Sequence[shapely.Geometry]) -> NDArray[np.object_]:
        """With their heights as they are."""

        def move(points: Array) -> Array:
            return np.column_stack([*self.forward(points[:, 0], points[:, 1]), points[:, 2:]])

        return np.asarray(shapely.transform(np.array(shapes, object), move, include_z=None))

    def inverse_shape(self, shape: shapely.Geometry) -> shapely.Geometry:
        """A shape drawn in the (metric) target CRS, in the source CRS."""
        return shapely.transform(shapely.segmentize(shape, _STRAIGHT_ENOUGH), self.inverse, interleaved=False)


def transformation(source: CRS, target: CRS, near: Point | None = None) -> Transformation | None:
    """The best operation at hand near a longitude and latitude; None if there is only a ballpark one."""
    source, target = (crs.to_2d() if len(crs.axis_info) > 2 else crs for crs in (source, target))
    if source.equals(target, ignore_axis_order=True):
        return Transformation("none needed", 0.0, None)
    area: Any = AreaOfInterest(*near, *near) if near else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A better operation needs a grid file; the one used is recorded.
        group = TransformerGroup(source, target, always_xy=True, area_of_interest=area, allow_ballpark=False)
    if not group.transformers:
        return transformation(source, target) if near else None
    best = group.transformers[0]
    steps = [step for step in best.description.split(" + ") if not step.startswith("axis order")]
    return Transformation(" + ".join(steps), best.accuracy if best.accuracy >= 0 else None, best)


def label(crs: CRS) -> str:
    authority = crs.to_authority()
    return f"{':'.join(authority)} ({crs.name})" if authority else str(crs.name)


def projection(crs: CRS) -> Proj:
    return _projection(crs.srs)  # A CRS is slow to hash.


@cache
def _projection(definition: str) -> Proj:
    return Proj(CRS(definition))


def lon_lat(crs: CRS, point: Point) -> Point:
    """On the CRS's own datum."""
    if crs.is_geographic:
        return point
    lon, lat = projection(crs)(*point, inverse=True)
    return float(lon), float(lat)


def covers(crs: CRS, place: Point) -> bool:
    """Whether a longitude and latitude lie in, or near, the area for which the CRS is meant."""
    lon, lat = place
    if not (abs(lon) <= 360 and abs(lat) <= 90):
        return False
    area = crs.area_of_use
    if area is None:
        return True
    span = (area.east - area.west) % 360 or 360
    within_lon = (lon - area.west + _AREA_MARGIN_DEG) % 360 <= span + 2 * _AREA_MARGIN_DEG
    return within_lon and area.south - _AREA_MARGIN_DEG <= lat <= area.north + _AREA_MARGIN_DEG


def utm_at(place: Point) -> CRS:
    """The WGS 84 zone of a longitude and latitude."""
    return CRS.from_epsg((32600 if place[1] >= 0 else 32700) + int((place[0] + 180) % 360 // 6) + 1)


def scale_error(crs: CRS, point: Point) -> float:
    """How far a metre on the grid is from a metre on the ground, as a share, in the worse direction."""
    x, y = point
    lengths = [_geodesic(crs, point, end)[1] for end in ((x + 100, y), (x, y + 100))]
    return max(abs(100 / length - 1) for length in lengths)


def true_bearing(crs: CRS, point: Point, grid_bearing_deg: float) -> float:
    """A grid bearing at a point, corrected for the convergence of the meridians."""
    heading = math.radians(grid_bearing_deg)
    ahead = (point[0] + 10 * math.sin(heading), point[1] + 10 * math.cos(heading))
    return _geodesic(crs, point, ahead)[0] % 360


def _geodesic(crs: CRS, start: Point, end: Point) -> tuple[float, float]:
    geod = crs.get_geod()
    assert geod is not None
    azimuth, _, length = geod.inv(*lon_lat(crs, start), *lon_lat(crs, end))
    return float(azimuth), float(length)
