"""The study with its files read: everything in the study's CRS, in SI units and on the study's datum."""

from collections.abc import Mapping
from dataclasses import dataclass

import shapely
from pyproj import CRS

from navplan.bathymetry.bed import Bed
from navplan.crs import Transformation
from navplan.methods.ship import Ship
from navplan.metocean.stations import Station
from navplan.study.berths import Berth
from navplan.study.piers import Pier
from navplan.study.places import Anchorage, Basin
from navplan.study.schema import Study
from navplan.units import Point


@dataclass(frozen=True)
class InputFile:
    """A file that the design rests on, and how it was read.

    A very large grid has no `sha256`: its reading has `bytes` and `cells_sha256`, of the cells that were read.
    """

    role: str
    path: str
    sha256: str | None
    reading: Mapping[str, str | float | bool | None]


@dataclass(frozen=True)
class Trace:
    """A densely drawn line that a route's waypoints were reduced from, with the radius of each of its bends."""

    line: shapely.LineString
    vertices: int
    radii: tuple[float, ...]


@dataclass(frozen=True)
class Caveat:
    """A chart's zone of confidence (CATZOC); or something built; or else a danger whose depth it does not know."""

    shape: shapely.Geometry
    zone: str | None = None
    built: str | None = None

    @property
    def is_danger(self) -> bool:
        return self.zone is None and self.built is None


@dataclass(frozen=True)
class Site:
    study: Study
    crs: CRS
    from_wgs84: Transformation
    origin: Point  # The start of the first route, or the first berth.
    bed: Bed
    ships: Mapping[str, Ship]
    waypoints: Mapping[str, tuple[Point, ...]]
    traces: Mapping[str, Trace]
    caveats: tuple[Caveat, ...]
    limits: Mapping[str, shapely.Geometry]
    stations: tuple[Station, ...]
    basins: tuple[tuple[str, Point, Basin], ...]
    anchorages: tuple[tuple[str, Point, Anchorage], ...]
    berths: tuple[tuple[str, Point, Berth], ...]
    piers: tuple[tuple[str, Point, Pier], ...]
    bridges: Mapping[str, shapely.LineString]
    inputs: tuple[InputFile, ...]
