"""How the routes lead into each other, and which way the sea lies."""

from collections.abc import Iterator

import numpy as np
import shapely

from navplan.marks.waters import SAME_TOE, Fairway, Waters
from navplan.units import NAUTICAL_MILE

_END_TO_END = 50.0
_SAME_APPROACH = 500.0
# A route that ends in open water has neither land nor port works this near its end.
_OPEN_WITHIN = NAUTICAL_MILE / 2


def from_seaward(waters: Waters) -> tuple[Fairway, ...]:
    """In the study's order, but each after the routes that lead to it, so that a ship entering sees numbers rise."""
    feeders = {way.name: _feeders(waters, way) for way in waters.fairways}
    left, ordered = {way.name: way for way in waters.fairways}, []
    while left:
        ordered.append(left.pop(min(left, key=lambda name: not feeders[name].isdisjoint(left))))
    return tuple(ordered)


def open_ends(waters: Waters) -> Iterator[Fairway]:
    """The routes that begin at sea, and not in other water. Of those that begin together, the first."""
    seen: list[shapely.Point] = []
    for way in waters.fairways:
        joins = _basins_at(waters, _start(way)) or _feeders(waters, way)
        if not joins and all(_start(way).distance(other) > _SAME_APPROACH for other in seen):
            seen.append(_start(way))
            yield way


def seems_reversed(waters: Waters, way: Fairway, *, landlocked: bool) -> bool:
    """It runs out to open water: from a basin that no route leads to, or from a `landlocked` and shoaler start [N]."""
    in_basin = _basins_at(waters, _start(way))
    if not (in_basin or landlocked) or _feeders(waters, way):
        return False
    others = [*waters.areas, *(other.water for other in waters.fairways if other is not way)]
    depth = waters.bed.depth(*way.line.locate(np.r_[0, way.line.length + np.linspace(0, _OPEN_WITHIN, 50)]))
    is_open = not (depth[1:] <= 0).any() and not any(_end(way).dwithin(other, _OPEN_WITHIN) for other in others)
    return is_open and bool(in_basin or depth[1] > depth[0])


def _feeders(waters: Waters, way: Fairway) -> set[str]:
    """The routes in whose water it begins, or at whose end, or in whose last basin."""
    behind, basins = shapely.Point(way.line.point(-4 * SAME_TOE)), _basins_at(waters, _start(way))
    return {
        other.name
        for other in waters.fairways
        if other is not way
        and (
            other.water.intersects(behind)
            or _start(way).dwithin(_end(other), _END_TO_END)
            or (basins and basins & _basins_at(waters, _end(other)))
        )
    }


def _basins_at(waters: Waters, point: shapely.Point) -> set[str]:
    return {basin.place.name for basin in waters.basins if basin.polygon.dwithin(point, SAME_TOE)}


def _start(way: Fairway) -> shapely.Point:
    return shapely.Point(way.line.point(0))


def _end(way: Fairway) -> shapely.Point:
    return shapely.Point(way.line.point(way.line.length))
