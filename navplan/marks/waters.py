"""What the marks are laid out on: channels and basins, whether a study designed them or a caller drew them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from pyproj import CRS

from navplan.bathymetry.bed import Bed
from navplan.channel.centreline import Centreline
from navplan.channel.outline import Outline
from navplan.channel.parts import Channel, Part, TurningBasin
from navplan.channel.surface import Cut, walled_off
from navplan.crs import Transformation
from navplan.metocean.stations import VARIABLES, stand_in, weather_on
from navplan.notes import Notes, Place
from navplan.site import Caveat, Site
from navplan.study.marks import Marking
from navplan.study.schema import Study
from navplan.units import Array, Point

# A toe this close to another route's is that route's toe.
SAME_TOE = 0.5
# A mark on the toe of a vertical cut lies a hair to either side of it.
_ON_THE_TOE = 0.02


@dataclass(frozen=True)
class Sea:
    """The greatest wind, current and Hs that are known at a spot, in SI."""

    wind: float
    current: float
    hs: float


UNKNOWN_SEA = Sea(*(stand_in(variable, "outer").magnitude for variable in VARIABLES))


@dataclass(frozen=True)
class Reach:
    """A segment or a bend. `depth` is None where nobody gave one; an existing reach is not `dredged`."""

    place: Place
    toe: shapely.Geometry
    width: float
    required_width: float
    depth: float | None
    dredged: bool = False
    depth_accuracy: float = 0.1
    sea: Callable[[Point], Sea] = lambda _: UNKNOWN_SEA


@dataclass(frozen=True)
class Fairway:
    """A route, with one reach for each element of its centreline."""

    name: str
    outline: Outline
    reaches: tuple[Reach, ...]
    longest_ship: float = 0.0

    @property
    def line(self) -> Centreline:
        return self.outline.centreline

    @cached_property
    def axis(self) -> shapely.LineString:
        return self.line.line()

    @cached_property
    def water(self) -> shapely.Geometry:
        return shapely.union_all(shapely.buffer([reach.toe for reach in self.reaches], 0.01, join_style="mitre"))

    @cached_property
    def widest(self) -> float:
        stations = np.linspace(0, self.line.length, 200)
        return max(float(np.ptp(self.outline.edges(stations), axis=0).max()), *(reach.width for reach in self.reaches))

    def place(self, at: Point) -> Place:
        return Place("route", self.name, at=at)

    def in_bend(self, station: float) -> bool:
        return self.reach_at(station).place.kind == "bend"

    def reach_at(self, station: float) -> Reach:
        """A tangent point belongs to its bend."""
        before, after = (self.reaches[int(index)] for index in self.line.index(station + np.array([-0.01, 0.01])))
        return after if after.place.kind == "bend" else before

    def abreast(self, points: Sequence[Point]) -> tuple[Array, Array]:
        """Each point's station and its offset to starboard. Beyond an end, the station runs on along the axis."""
        xy = np.reshape(points, (-1, 2))
        stations = shapely.line_locate_point(self.axis, shapely.points(xy)) * self.line.length / self.axis.length
        foot = np.column_stack(self.line.locate(stations))
        east, north = (np.column_stack(self.line.locate(stations, 1.0)) - foot).T
        x, y = (xy - foot).T
        beyond = np.where((stations <= 0) | (stations >= self.line.length - 1e-6), y * east - x * north, 0)
        return stations + beyond, x * east + y * north

    def within(self, station: float) -> float:
        return min(max(float(station), 0.0), self.line.length)

    def heading(self, station: float) -> float:
        return self.line.heading(self.within(station))


@dataclass(frozen=True)
class Waters:
    """`occupied` is other water in which no mark may stand, such as berths and anchorages."""

    study: Study
    crs: CRS
    from_wgs84: Transformation
    bed: Bed
    fairways: tuple[Fairway, ...]
    basins: tuple[TurningBasin, ...] = ()
    cuts: tuple[Cut, ...] = ()
    caveats: tuple[Caveat, ...] = ()
    occupied: tuple[shapely.Geometry, ...] = ()

    @property
    def given(self) -> Marking:
        return self.study.marks

    @cached_property
    def areas(self) -> list[shapely.Geometry]:
        return [*(basin.polygon for basin in self.basins), *self.occupied]

    @cached_property
    def navigable(self) -> shapely.Geometry:
        """Without its toes, on which marks stand."""
        shape = shapely.union_all([*(way.water.buffer(-SAME_TOE) for way in self.fairways), *self.areas])
        shapely.prepare(shape)
        return shape

    def fairway(self, name: str) -> Fairway:
        return next(way for way in self.fairways if way.name == name)

    def nearest(self, at: Point) -> tuple[Fairway, float, float]:
        """The route whose toe is nearest, with the point's station and offset on it."""
        point = shapely.Point(at)
        way = min(self.fairways, key=lambda way: round(way.water.boundary.distance(point), 1))
        stations, offsets = way.abreast([at])
        return way, float(stations[0]), float(offsets[0])

    def is_free(self, x: Array, y: Array) -> np.ndarray:
        """Neither on land nor in water that ships use."""
        return np.asarray(~shapely.intersects_xy(self.navigable, x, y) & ~(self.bed.depth(x, y) <= 0))

    @cached_property
    def _slopes(self) -> list[tuple[Cut, list[float]]]:
        """Each cut, and the bounds of its slopes up to the highest level."""
        runs = [cut.side_slope * (cut.depth + self.study.levels.highest) + 1 for cut in self.cuts]
        return [
            (cut, np.add(cut.toe.bounds, [-run, -run, run, run]).tolist())
            for cut, run in zip(self.cuts, runs, strict=True)
        ]

    @cached_property
    def _walled_off(self) -> shapely.Geometry | None:
        return walled_off(self.cuts)

    def dredged_to(self, x: Array, y: Array) -> Array:
        """The depth of the design surface, at points given as flat arrays; minus infinity where there is none."""
        levels = np.full(x.shape, -np.inf)
        box = x.min(initial=np.inf), y.min(initial=np.inf), x.max(initial=-np.inf), y.max(initial=-np.inf)
        for cut, (west, south, east, north) in self._slopes:
            if west > box[2] or south > box[3] or east < box[0] or north < box[1]:
                continue
            near = np.flatnonzero((x > west) & (x < east) & (y > south) & (y < north))
            if near.size:
                levels[near] = np.maximum(levels[near], cut.level(x[near], y[near], _ON_THE_TOE))
        levels[levels < -self.study.levels.highest] = -np.inf
        if self._walled_off:
            levels[shapely.contains_xy(self._walled_off, x, y)] = -np.inf
        return levels


def waters_of(
    site: Site,
    channels: Sequence[Channel],
    basins: Sequence[TurningBasin],
    occupied: Sequence[shapely.Geometry],
    pockets: Sequence[Cut],
) -> Waters:
    fairways = tuple(
        Fairway(
            channel.name,
            channel.outline,
            tuple(_reach(site, part) for part in channel.parts),
            max(site.ships[case.vessel].loa for part in channel.parts for case in part.depth.cases),
        )
        for channel in channels
    )
    parts = [part for channel in channels for part in channel.parts if not part.existing]
    return Waters(
        site.study,
        site.crs,
        site.from_wgs84,
        site.bed,
        fairways,
        tuple(basins),
        (*map(Cut.of, parts), *map(Cut.of, basins), *pockets),
        site.caveats,
        tuple(occupied),
    )


def _reach(site: Site, part: Part) -> Reach:
    settings = site.study.settings(part.place.name, part.place.number)

    def sea(at: Point) -> Sea:
        weather = weather_on(
            shapely.Point(at),
            site.stations,
            named=settings.control_points,
            route=None,
            exposure=settings.exposure,
            place=part.place,
            notes=Notes(),  # The segment has reported on its control points already.
        )
        return Sea(*(max(climate.greatest for climate in weather.climates[key].values()) for key in VARIABLES))

    width, accuracy = part.width, settings.allowances.survey
    return Reach(part.place, part.toe, width.built, width.required, part.depth.built, not part.existing, accuracy, sea)


def ring(count: int) -> tuple[Array, Array]:
    """Unit steps east and north, evenly round the compass."""
    angles = np.linspace(0, 2 * math.pi, count, endpoint=False)
    return np.sin(angles), np.cos(angles)
