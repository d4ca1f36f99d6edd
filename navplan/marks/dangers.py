"""Isolated dangers beside a channel: small shoals with deeper water all round [N]."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from navplan.marks.parts import Spot
from navplan.marks.waters import Waters, ring
from navplan.units import Array, Point

_CELL = 50.0
# The deeper water must close round it at one of these distances.
_RINGS = (50.0, 100.0)
# It rises from that water by this many metres, and by this share of its depth.
_LEAST_RISE = (2.0, 0.25)
# Shoaler than this share of the design depth, the water round it is no place for the channel's traffic.
_NAVIGABLE = 0.5
_ONE_DANGER = 150.0


def dangers(waters: Waters) -> list[Spot]:
    depths = [reach.depth for way in waters.fairways for reach in way.reaches if reach.depth]
    if not (depths and waters.given.dangers_within and waters.bed.surveys):
        return []
    channels = shapely.union_all([way.water for way in waters.fairways])
    band = channels.simplify(2).buffer(waters.given.dangers_within, quad_segs=4).difference(waters.navigable)
    x, y, depth = _shoalest(waters, band, max(depths))
    around = _around(waters, x, y, depth)
    isolated = np.flatnonzero(~np.isnan(around))
    isolated = isolated[np.argsort(depth[isolated], kind="stable")]
    left = waters.dredged_to(x[isolated], y[isolated]) < depth[isolated]  # The side slope takes the others away.
    peaks = [((float(x[i]), float(y[i])), float(depth[i]), float(around[i])) for i in isolated[left]]

    seen: list[Point] = []
    found = []
    for at, least, outside in (*peaks, *_of_unknown_depth(waters, band)):
        if any(math.dist(at, other) < _ONE_DANGER for other in seen):
            continue
        way, station, _ = waters.nearest(at)
        design = way.reach_at(way.within(station)).depth or 0
        if least < design and outside >= _NAVIGABLE * design:
            seen.append(at)
            if wet := _afloat(waters, at, way.line.point(way.within(station))):
                found.append(Spot("isolated_danger", way.name, station, wet))
    order = [way.name for way in waters.fairways]
    return sorted(found, key=lambda spot: (order.index(spot.route), spot.station))


def _shoalest(waters: Waters, band: shapely.Geometry, deepest: float) -> Array:
    """The shoalest sounding of each cell, so that a pinnacle of one sounding is never averaged away."""
    kept = [np.empty((3, 0))]
    for x, y, depth in waters.bed.soundings(band):
        shoal = np.flatnonzero(depth < deepest)
        cells = (x[shoal] // _CELL).astype(np.int64) * 2**32 + (y[shoal] // _CELL).astype(np.int64)
        keys, cell = np.unique(cells, return_inverse=True)
        least, chosen = np.full(keys.size, np.inf), np.zeros(keys.size, int)
        np.minimum.at(least, cell, depth[shoal])
        lowest = depth[shoal] == least[cell]
        chosen[cell[lowest]] = shoal[lowest]
        kept.append(np.array([x[chosen], y[chosen], depth[chosen]]))
    return np.hstack(kept)


def _around(waters: Waters, x: Array, y: Array, depth: Array) -> Array:
    """The least depth on a ring round each peak that stands alone; NaN for the others."""
    found = np.full(x.shape, np.nan)
    floor = np.maximum(depth + _LEAST_RISE[0], depth / (1 - _LEAST_RISE[1]))
    for radius in _RINGS:
        left = np.flatnonzero(np.isnan(found))
        for count in (1, 4, 72):  # Nearly all fail at the first look.
            east, north = ring(count)
            least = waters.bed.depth(x[left, None] + radius * east, y[left, None] + radius * north).min(axis=1)
            left, least = left[least >= floor[left]], least[least >= floor[left]]
        found[left] = least
    return found


def _of_unknown_depth(waters: Waters, band: shapely.Geometry) -> Iterator[tuple[Point, float, float]]:
    """A chart's wrecks and rocks that have no sounding. Unknown is never taken as deep enough."""
    east, north = ring(72)
    for caveat in waters.caveats:
        if caveat.is_danger and shapely.minimum_bounding_radius(caveat.shape) < _RINGS[-1]:
            point = caveat.shape.representative_point()
            if band.intersects(point):
                around = waters.bed.depth(point.x + _RINGS[-1] * east, point.y + _RINGS[-1] * north)
                yield (point.x, point.y), -math.inf, float(around.min())


def _afloat(waters: Waters, at: Point, towards: Point) -> Point | None:
    """On the danger; or, if that dries, in the first water on the channel's side of it."""
    steps = np.arange(0, _RINGS[-1] + 1, 2.0) / max(math.dist(at, towards), 1)
    x, y = (start + steps * (end - start) for start, end in zip(at, towards, strict=True))
    free = np.flatnonzero(waters.is_free(x, y))
    return (float(x[free[0]]), float(y[free[0]])) if free.size else None
