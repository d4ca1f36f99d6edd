"""What the marks really defend: the least depth within each one's swing, and each gate's clear width."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely

from navplan.marks.layout import JUNCTION_SERVES
from navplan.marks.parts import Gate, Mark, Widening
from navplan.marks.waters import Fairway, Reach, Waters, ring
from navplan.methods import buoys
from navplan.units import SHORTFALL, Array, Point, round_up

# A harbour survey's positions are about this good [U].
POSITION_ACCURACY = 2.0
_RINGS = 5
_RAYS = 72
_ACROSS = 81
_WIDTH_STEP = 5.0
# Positions are seldom typed more finely than this, so a gate that lacks less lacks nothing.
_LEAST_LACK = 0.05


@dataclass(frozen=True)
class Circle:
    """A mark's swing, with the accuracy of the survey's positions and of its depths. What is unknown is NaN."""

    at: Point
    swing: float
    heading: float
    slip: float = 0.0
    margin: float = 0.0


def allowing_for_the_survey(waters: Waters, reach: Reach, at: Point, swing: float, heading: float) -> Circle:
    """By the zone that the study states, else the worst that a chart gives there, else the study's allowances."""
    given, depth = waters.given, reach.depth or 0.0
    zone: str | None = given.catzoc
    if zone is None and given.position_accuracy is None:
        point = shapely.Point(at)
        zones = [caveat.zone for caveat in waters.caveats if caveat.zone and caveat.shape.intersects(point)]
        zone = max(zones, default=None)  # Their names sort from best to worst.
    if zone is None:
        position = POSITION_ACCURACY if given.position_accuracy is None else given.position_accuracy
        return Circle(at, swing, heading, position, reach.depth_accuracy)
    if zone not in buoys.ZONES:
        return Circle(at, swing, heading, math.nan, math.nan)
    position, margin = (fixed + share * depth for fixed, share in buoys.ZONES[zone])
    return Circle(at, swing, heading, position, margin)


def least_depths(waters: Waters, circles: Sequence[Circle]) -> tuple[Array, Array]:
    """Within each circle once dredged: the least of what is surveyed, and whether all of it is.

    Every sounding counts, and so does the bed between them. A sounding may lie nearer and shoaler than it is given.
    The design surface may not: the dredger has tolerances of its own.
    """
    least, whole = np.full(len(circles), np.nan), np.zeros(len(circles), bool)
    known = [index for index, circle in enumerate(circles) if math.isfinite(circle.swing + circle.slip)]
    if not known or not waters.bed.surveys:
        return least, whole
    rows = [(*circle.at, circle.swing, circle.slip, circle.margin, circle.heading) for circle in circles]
    x, y, swing, slip, margin, heading = np.array(rows)[known].T
    radius, floor = swing + slip, max((cut.depth for cut in waters.cuts), default=-np.inf)

    def dredged(circle: np.ndarray, east: Array, north: Array, depth: Array) -> Array:
        """Of points so far from their circles' centres. Unsurveyed ground stays unknown."""
        depth = depth - margin[circle]
        cut = depth < floor
        circle, east, north = circle[cut], east[cut], north[cut]
        nearer = np.minimum(swing[circle] / np.maximum(np.hypot(east, north), 1e-9), 1)
        depth[cut] = np.maximum(depth[cut], waters.dredged_to(x[circle] + nearer * east, y[circle] + nearer * north))
        return np.asarray(depth)

    across, along = (np.r_[0, np.outer(np.arange(1, _RINGS + 1) / _RINGS, step).ravel()] for step in ring(_RAYS))
    # Turned with the channel, so that one ray runs straight up the side slope.
    east = np.outer(radius * np.cos(heading), across) + np.outer(radius * np.sin(heading), along)
    north = np.outer(radius * np.cos(heading), along) - np.outer(radius * np.sin(heading), across)
    sampled = waters.bed.depth(x[:, None] + east, y[:, None] + north)
    found = np.full(x.shape, np.nan)
    # Dredging only deepens, so once the ends of the rays abeam are known, few other points can be shoaler.
    for chosen in (np.abs(across) > 1 - 1e-9, True):
        own, point = np.nonzero(chosen & ~(sampled - margin[:, None] >= found[:, None]))
        np.fmin.at(found, own, dredged(own, east[own, point], north[own, point], sampled[own, point]))

    discs = shapely.buffer(shapely.points(x, y), 1.02 * radius + waters.bed.resolution, quad_segs=5)
    for sx, sy, depth in (batch for batch in waters.bed.soundings(shapely.union_all(discs)) if batch[0].size):
        near = (x + radius >= sx.min()) & (x - radius <= sx.max()) & (y + radius >= sy.min()) & (y - radius <= sy.max())
        pairs = [np.empty((2, 0), int)]
        for index in np.flatnonzero(near):
            shoaler = np.flatnonzero(~(depth - margin[index] >= found[index]))
            inside = shoaler[np.hypot(sx[shoaler] - x[index], sy[shoaler] - y[index]) <= radius[index]]
            pairs.append(np.array([np.full(inside.size, index), inside]))
        own, inside = np.hstack(pairs)
        np.fmin.at(found, own, dredged(own, sx[inside] - x[own], sy[inside] - y[own], depth[inside]))
    least[known], whole[known] = found, ~np.isnan(sampled).any(axis=1)
    return least, whole


def gates(waters: Waters, marks: Sequence[Mark]) -> Iterator[Gate]:
    lateral = [mark for mark in marks if mark.gate]
    for number, group in groupby(lateral, key=lambda mark: mark.gate or 0):
        own = list(group)
        yield _gate(waters, waters.fairway(own[0].route), number, own, marks)


def _gate(waters: Waters, way: Fairway, number: int, own: Sequence[Mark], marks: Sequence[Mark]) -> Gate:
    station = own[0].station
    reach, edges = way.reach_at(station), way.outline.edges(station)
    ends = np.column_stack(way.line.locate(np.full(2, station), edges))
    members, clear = [], []
    for side, outwards, edge, end in zip(buoys.SIDES, (-1, 1), edges, ends.tolist(), strict=True):
        # A side with no mark of its own may have another route's, a junction's or a basin's.
        beside = (mark for mark in marks if mark.gate != number and math.dist(mark.at, end) < JUNCTION_SERVES)
        nearer = (mark for mark in beside if math.dist(mark.at, end) < (edges[1] - edges[0]) / 2)
        mark = next((mark for mark in own if mark.side == side), None) or next(nearer, None)
        limit = outwards * edge
        if mark:
            members.append(mark)
            offset = edge if math.dist(mark.at, end) < 1e-6 else way.abreast([mark.at])[1][0]
            limit = np.minimum(limit, outwards * offset - mark.swing.value)
        clear.append(float(limit))
    known, lack = not math.isnan(sum(clear)), reach.required_width - sum(clear)
    depths = [*(mark.least for mark in members), _between(waters, reach, ends)]
    defended = None if None in depths else min(depth for depth in depths if depth is not None)
    return Gate(
        part=reach.place,
        number=number,
        station=station,
        marks=tuple(mark.label for mark in members),
        width=float(edges[1] - edges[0]),
        required_width=reach.required_width,
        clear_width=max(sum(clear), 0.0) if known else None,
        widening=(lack if lack >= _LEAST_LACK else 0.0) if known else None,
        depth=reach.depth,
        defended_depth=defended,
        defends=None if defended is None or reach.depth is None else defended >= reach.depth - SHORTFALL,
        line=shapely.LineString(ends),
    )


def _between(waters: Waters, reach: Reach, ends: Array) -> float | None:
    """The least depth on the line from toe to toe. Where nothing is dredged, the soundings that may lie on it count."""
    x, y = np.linspace(ends[0], ends[1], max(_ACROSS, math.ceil(2 * math.dist(*ends) / waters.bed.resolution))).T
    survey = allowing_for_the_survey(waters, reach, (x.mean(), y.mean()), 0, 0)
    least = float(waters.bed.depth(x, y).min()) - survey.margin
    if math.isnan(least):
        return None
    if reach.dredged:
        return max(least, reach.depth or 0)
    strip = shapely.LineString(ends).buffer(max(survey.slip, waters.bed.resolution / 2), cap_style="flat")
    shoalest = waters.bed.least_sounding(strip)
    return min(least, shoalest.depth - survey.margin) if shoalest else least


def widenings(waters: Waters, found: Sequence[Gate]) -> Iterator[Widening]:
    """The marks move out with the toes, so a part needs its required width and what its worst gate's buoys take."""
    for way in waters.fairways:
        for reach in way.reaches:
            own = [gate for gate in found if gate.part == reach.place and gate.widening]
            if own:
                taken = max(gate.width + (gate.widening or 0) for gate in own)
                offered = round_up(taken, _WIDTH_STEP)
                yield Widening(reach.place, reach.width, reach.required_width, offered - reach.width, offered)
