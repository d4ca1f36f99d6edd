"""The marks that are not lateral: at junctions, at the seaward end and round the basins."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from navplan.marks.gates import runs
from navplan.marks.parts import Spot
from navplan.marks.waters import Fairway, Waters, ring
from navplan.methods.buoys import SIDES
from navplan.study.marks import Kind
from navplan.units import NAUTICAL_MILE, Array

# Routes that meet more nearly head-on than this have no common direction to divide.
_WIDEST_FORK = math.radians(150)
# A fork is a point of land or shoal with this much of each toe running away from it.
_LEAST_FORK = 50.0
_APPROACH = NAUTICAL_MILE / 2
_BASIN_ARC_DEG = 90
_CLEAR_OF_OTHERS = 60.0


def junctions(waters: Waters) -> list[Spot]:
    """Where one route's port toe meets another's starboard toe. The deeper, wider or earlier is preferred [N]."""
    found: list[Spot] = []
    toes = {way.name: _toe_lines(way) for way in waters.fairways} if len(waters.fairways) > 1 else {}
    for first, second in combinations(waters.fairways, 2):
        for hand in (0, 1):
            met = shapely.get_parts(toes[first.name][hand].intersection(toes[second.name][1 - hand]))
            for x, y in shapely.get_coordinates(met[shapely.get_dimensions(met) == 0]).tolist():
                spot = _fork(waters, (first, second), hand, x, y)
                if spot and all(math.dist(spot.at, other.at) > _CLEAR_OF_OTHERS for other in found):
                    found.append(spot)
    return found


def _toe_lines(way: Fairway) -> Array:
    stations = np.unique(np.concatenate([way.outline.stations(element) for element in way.line.elements]))
    return np.asarray(shapely.linestrings(np.stack(way.line.locate(stations, way.outline.edges(stations)), axis=-1)))


def _fork(waters: Waters, ways: tuple[Fairway, Fairway], hand: int, x: float, y: float) -> Spot | None:
    stations = [way.within(way.abreast([(x, y)])[0][0]) for way in ways]
    turn = ways[0].heading(stations[0]) - ways[1].heading(stations[1])
    if math.cos(turn) < math.cos(_WIDEST_FORK) or not waters.is_free(np.array([x]), np.array([y]))[0]:
        return None

    def runs_on(way: Fairway, station: float, side: int) -> np.ndarray:
        along = station + np.array([-_LEAST_FORK, _LEAST_FORK])
        beside = way.line.locate(along, way.outline.edges(along)[side])
        return np.asarray((along >= 0) & (along <= way.line.length) & ~shapely.intersects_xy(waters.navigable, *beside))

    if not (runs_on(ways[0], stations[0], hand).any() and runs_on(ways[1], stations[1], 1 - hand).any()):
        return None
    reaches = [way.reach_at(station) for way, station in zip(ways, stations, strict=True)]
    # A bend is wider than its route, so the straights speak for the width.
    sizes = [(reach.depth or 0, min(r.width for r in way.reaches)) for way, reach in zip(ways, reaches, strict=True)]
    main = int(sizes[1] > sizes[0])
    kind: Kind = "preferred_port" if SIDES[hand ^ main] == "starboard" else "preferred_starboard"
    return Spot(kind, ways[main].name, stations[main], (x, y))


def safe_water(waters: Waters, way: Fairway, spacing: float) -> Spot | None:
    """On the axis, half a mile to seaward; or down to half of that, to find deeper or surveyed water [N]."""
    stations = -np.linspace(0, min(_APPROACH, spacing), 101)[1:]
    x, y = way.line.locate(stations)
    depth = waters.bed.depth(x, y)
    usable = np.logical_and.accumulate(~(depth <= 0)) & waters.is_free(x, y) & (stations <= stations[49])
    for wanted in (depth >= (way.reaches[0].depth or 0), depth >= waters.given.buoy.least_depth, np.isnan(depth)):
        if (fits := np.flatnonzero(usable & wanted)).size:
            index = fits[-1]
            return Spot("safe_water", way.name, float(stations[index]), (float(x[index]), float(y[index])))
    return None


def basin_marks(waters: Waters, others: Sequence[Spot]) -> list[Spot]:
    """Special marks on each stretch of a basin's rim that no channel crosses, at most 90° apart [N]."""
    found: list[Spot] = []
    east, north = ring(360)
    for basin in waters.basins:
        centre = basin.polygon.centroid
        radius = shapely.hausdorff_distance(centre, basin.polygon.exterior) + 0.01
        x, y = centre.x + radius * east, centre.y + radius * north
        free = waters.is_free(x, y)
        for fairway in waters.fairways:
            free &= ~shapely.intersects_xy(fairway.water, x, y)
        start = int(free.argmin())  # So that no stretch is cut in two at north.
        way = waters.fairway(basin.reached_by.name)
        for first, last in runs(np.arange(360.0), np.roll(free, -start)):
            for step in np.linspace(first, last, math.ceil((last - first) / _BASIN_ARC_DEG) + 1):
                index = (start + round(step)) % 360
                at = float(x[index]), float(y[index])
                if all(math.dist(at, other.at) > min(_CLEAR_OF_OTHERS, radius) for other in (*others, *found)):
                    found.append(Spot("special", way.name, way.within(way.abreast([at])[0][0]), at, label="B"))
    return found
