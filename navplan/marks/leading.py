"""Leading lines for the long straights: where the towers stand, how tall they are, and what a pilot can see."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from navplan.channel.centreline import Element
from navplan.crs import true_bearing
from navplan.marks.lighting import lantern
from navplan.marks.parts import LeadingLine, Tower
from navplan.marks.positions import positions
from navplan.marks.waters import Fairway, Reach, Waters
from navplan.methods import leading, lights
from navplan.notes import Notes, Term
from navplan.units import NAUTICAL_MILE, Array

_SITES = np.unique(np.geomspace(100, 20_000, 70).round(-1))
# Where the ground under the line of sight is looked at, the sites included.
_GROUND = np.union1d(np.geomspace(10, 20_000, 600), _SITES)
_AT_SITES = np.searchsorted(_GROUND, _SITES)
_FRONTS = 60
_LEAST_APART = 100.0
_ALONG = np.linspace(0, 1, 13)
_CLEAR_OF_SHIPS = 50.0
# A light stands at least this far above the highest water, and above the ground [N].
_FREEBOARD = 5.0
# A tower a kilometre further off costs as much as this many metres of height [N].
_METRES_PER_KM = 4.0
_LIGHTS = (lights.parse("Iso W 2s"), lights.parse("Oc W 4s"))


@dataclass(frozen=True)
class _Trials:
    """Every pair of sites: rows are the front tower's, and columns the rear's. Heights are above datum."""

    front: Array
    rear: Array
    least: Array
    greatest: Array
    at_far_end: Array
    offset: Array


def leading_lines(waters: Waters, notes: Notes) -> Iterator[LeadingLine]:
    count = 0
    for way in waters.fairways:
        for element, reach in zip(way.line.elements, way.reaches, strict=True):
            if not element.turn and element.length >= waters.given.leading.least_straight:
                ground = waters.bed.depth(*_beyond(element, _GROUND))
                if line := _line(waters, way, element, reach, ground, f"L{count + 1}"):
                    count += 1
                    _check(line, ground, waters.given.lights.visibility_nm, notes)
                    yield line
                else:
                    tallest = waters.given.leading.tallest
                    notes.find("no_leading_line", reach.place, length=element.length, tallest=tallest)


def _beyond(element: Element, distances: Array) -> tuple[Array, Array]:
    (x, y), run = element.origin, element.length + distances
    return x + run * math.sin(element.heading), y + run * math.cos(element.heading)


def _line(
    waters: Waters, way: Fairway, element: Element, reach: Reach, ground: Array, label: str
) -> LeadingLine | None:
    """The cheapest pair of towers, on the axis beyond the landward end, of those that give the best rating [N]."""
    (x, y), depth = _beyond(element, _SITES), ground[_AT_SITES]
    clear = ~shapely.dwithin(waters.navigable, shapely.points(x, y), _CLEAR_OF_SHIPS)
    trials = _try(waters, element.length, ground)
    share = trials.offset / (reach.width / 2)
    highest = waters.study.levels.highest
    footing = np.where(np.isnan(depth), reach.depth or 0.0, depth)  # Unsurveyed ground is taken for deep water.
    tall = np.maximum(trials.rear - np.fmax(highest, -depth), trials.front - np.fmax(highest, -depth)[:_FRONTS, None])
    fits = clear & clear[:_FRONTS, None] & (_SITES[:_FRONTS, None] + _LEAST_APART <= _SITES)
    fits &= (share <= leading.UNACCEPTABLE) & (tall <= waters.given.leading.tallest)
    if not fits.any():
        return None
    cost = trials.front + trials.rear + 2 * (footing + footing[:_FRONTS, None]) + _METRES_PER_KM * _SITES / 1000
    faults = 4 * np.maximum(share - leading.GOOD, 0) + (share > leading.GOOD) + 0.25 * (share < leading.KEEN)
    faults += 0.5 * (trials.greatest > leading.GREATEST_SEPARATION)
    best = np.unravel_index(np.where(fits, 1000 * faults + cost, np.inf).argmin(), fits.shape)

    near, apart = float(_SITES[best[0]]), float(_SITES[best[1]] - _SITES[best[0]])
    spots = [(float(x[site]), float(y[site])) for site in best]
    towers = []
    for site, at, position, height, letter, character in zip(
        best, spots, positions(waters.from_wgs84, spots), (trials.front, trials.rear), "AB", _LIGHTS, strict=True
    ):
        above, bed = float(height[best]), None if math.isnan(depth[site]) else float(depth[site])
        light = lantern(waters, character, element.length + float(_SITES[site]), above - highest, leading=True)
        built = None if bed is None else above + bed
        towers.append(Tower(label + letter, f"{way.name} {label}{letter}", at, position, bed, above, built, light))
    inputs = {"γ": float(trials.at_far_end[best]), "x": near + element.length, "R": apart}
    return LeadingLine(
        label=label,
        part=reach.place,
        bearing_deg=true_bearing(waters.crs, way.line.point(element.end), math.degrees(element.heading)),
        near=near,
        far=near + element.length,
        apart=apart,
        least_separation_mrad=1000 * float(trials.least[best]),
        greatest_separation_mrad=1000 * float(trials.greatest[best]),
        offset=Term("y", float(trials.offset[best]), "(0.00016 + 0.12·γ)·x·(1 + x/R)", "U", inputs),
        offset_pct=100 * float(share[best]),
        rating="good" if share[best] <= leading.GOOD else "fair",
        front=towers[0],
        rear=towers[1],
        line=shapely.LineString([spots[1], element.origin]),
    )


def _try(waters: Waters, length: float, ground: Array) -> _Trials:
    """The rear light keeps the least separation all along the straight, at low and at high water."""
    levels, eye = waters.study.levels, waters.given.leading.eye_height
    water = np.array([-levels.adverse, levels.highest])[:, None]
    lowest = np.fmax(levels.highest, -ground[_AT_SITES]) + _FREEBOARD
    lowest = np.maximum(lowest, _over_the_land(levels.adverse - ground, eye, length) - levels.adverse)
    near = _SITES[:_FRONTS, None, None, None]
    apart = np.maximum(_SITES[None, :, None, None] - near, _LEAST_APART)
    distance = near + length * _ALONG
    # The front light must clear the horizon from the far end.
    beyond = np.maximum((near + length) / NAUTICAL_MILE / lights.geographic_range_nm(1, 0, brazil=True) - eye**0.5, 0)
    front = _half_metres(np.maximum(lowest[:_FRONTS, None, None, None], levels.highest + beyond**2))
    needed = np.asarray(water + leading.rear_height(front - water, eye, distance, apart))
    rear = _half_metres(np.maximum(needed.max(axis=(2, 3), keepdims=True), lowest[None, :, None, None]))
    gamma = np.asarray(leading.separation(front - water, rear - water, eye, distance, apart))
    at_far_end = gamma[..., -1].max(axis=2)
    return _Trials(
        np.broadcast_to(front[..., 0, 0], at_far_end.shape),
        rear[..., 0, 0],
        gamma.min(axis=(2, 3)),
        gamma.max(axis=(2, 3)),
        at_far_end,
        np.asarray(leading.offset(at_far_end, distance[..., 0, -1], apart[..., 0, 0])),
    )


def _over_the_land(land: Array, eye: float, length: float) -> Array:
    """The least height at each site that the land before it hides from no part of the straight.

    Heights are above low water, when the eye is lowest.
    """
    back = length * _ALONG[:, None]
    angles = np.where(land > 0, leading.elevation(land, eye, back + _GROUND), -np.inf)
    skyline = np.maximum.accumulate(angles, axis=1)[:, _AT_SITES]
    return np.asarray(np.max(leading.height_at(skyline, eye, back + _SITES), axis=0))


def _half_metres(heights: Array) -> Array:
    return np.ceil(2 * heights) / 2


def _check(line: LeadingLine, ground: Array, visibility_nm: float, notes: Notes) -> None:
    if not (ground[: np.searchsorted(_GROUND, line.near + line.apart, "right")] > 0).all():
        notes.find("leading_line_overland", line.part)
    if line.rating == "fair" or line.greatest_separation_mrad > 1000 * leading.GREATEST_SEPARATION:
        notes.find("leading_line_fair", line.part, share=line.offset_pct, separation=line.greatest_separation_mrad)
    reach = line.rear.lantern
    if reach.seen_from > NAUTICAL_MILE * min(visibility_nm, reach.luminous_nm):
        miles = reach.seen_from / NAUTICAL_MILE
        notes.find("leading_line_hidden", line.part, distance_nm=miles, visibility_nm=visibility_nm)
