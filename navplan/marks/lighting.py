"""Each mark's light: a character that its neighbours do not share, and a lantern that reaches far enough."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from navplan.marks.parts import Lantern, Spot
from navplan.marks.waters import Fairway, Waters
from navplan.methods import buoys, lights
from navplan.methods.leading import THRESHOLD as LEADING_THRESHOLD
from navplan.methods.lights import Character
from navplan.units import NAUTICAL_MILE, Array

_LEAST_LANTERN_NM = 2
_GREATEST_LANTERN_NM = 30
_LEAST_SPACING = 50.0
_LANDFALL = 2 * NAUTICAL_MILE
# A light's neighbours are of its colour: the next along a route, the nearest, and the few that stand close by [N].
_NEAREST_WITHIN = 2 * NAUTICAL_MILE
_CLOSE = 500.0
_MOST_CLOSE = 4
# Marks whose stations differ by less are passed together.
_ABREAST = 30.0
# A mark this far outside a route's toe still guides a ship on that route.
_BESIDE = 60.0

_JUNCTION = ("Fl(2+1) 6s", "Fl(2+1) 10s", "Fl(2+1) 15s")
# In order of choice. The quick rhythms are kept for bends, so that those stand out [N].
RHYTHMS = {
    "lateral": ("Fl 3s", "Fl(2) 6s", "Fl(3) 10s", "Fl 6s", "Iso 4s", "Oc 4s", "LFl 8s", "Fl(4) 12s", "Fl(2) 10s"),
    "bend": ("Q", "VQ", "Q(2) 5s", "Q(4) 8s", "VQ(2) 4s", "Q(5) 10s", "VQ(4) 6s", "Q(2) 8s", "VQ(5) 8s"),
    "preferred_port": _JUNCTION,
    "preferred_starboard": _JUNCTION,
    "safe_water": ("LFl 10s", "Iso 4s", "Mo(A) 8s", "Oc 6s"),
    "isolated_danger": ("Fl(2) 5s", "Fl(2) 10s", "Fl(2) 15s"),
    "special": ("Fl 3s", "Fl 6s", "Fl(4) 12s", "Fl(5) 20s", "Oc(2) 8s", "Fl 10s"),
    "north": ("Q", "VQ"),
    "east": ("Q(3) 10s", "VQ(3) 5s"),
    "south": ("Q(6)+LFl 15s", "VQ(6)+LFl 10s"),
    "west": ("Q(9) 15s", "VQ(9) 10s"),
}


class Guide(NamedTuple):
    station: float
    to_starboard: bool
    spot: int


def useful_ranges(waters: Waters) -> dict[str, float]:
    """How far a buoy is seen, in metres, by each thing that limits it."""
    given = waters.given.lights
    height = min(waters.given.buoy.focal_height, given.beacon_height)
    limits = {"visibility": given.visibility_nm, "horizon": _geographic(waters, height)}
    if given.range_nm:
        intensity = lights.intensity_for(given.range_nm, lights.NOMINAL_VISIBILITY)
        limits["lantern"] = lights.luminous_range_nm(intensity, given.visibility_nm, _threshold(waters))
    return {cause: NAUTICAL_MILE * miles for cause, miles in limits.items()}


def gate_spacing(waters: Waters) -> tuple[float, str]:
    """The greatest, and what sets it. From the middle of one gate, both marks of the next must be in range."""
    half = max((way.widest for way in waters.fairways), default=0) / 2
    limits = {cause: reach - half for cause, reach in useful_ranges(waters).items()}
    cause, spacing = min([("spacing", waters.given.spacing), *limits.items()], key=lambda limit: limit[1])
    if spacing < _LEAST_SPACING:
        found = f"a mark is seen from only {spacing + half:.0f} m, in a channel {2 * half:.0f} m wide"
        raise waters.study.error("marks.lights", found, "Check visibility_nm, range_nm and background.")
    return spacing, cause


def guiding(waters: Waters, way: Fairway, spots: Sequence[Spot]) -> list[Guide]:
    """The marks that show a route's edges, from seaward: its own, and those of the water that it shares."""
    found, shared = [], []
    for index, spot in enumerate(spots):
        if spot.kind == "lateral" and spot.route == way.name:
            found.append(Guide(spot.station, spot.side == "starboard", index))
        elif spot.kind == "lateral" or spot.kind in buoys.PREFERRED_HAND or spot.label.startswith("B"):
            shared.append(index)
    stations, offsets = way.abreast([spots[index].at for index in shared])
    for index, station, offset in zip(shared, stations.tolist(), offsets.tolist(), strict=True):
        other, abeam = waters.fairway(spots[index].route), way.within(station)
        away = math.hypot(station - abeam, offset)
        if away < way.widest / 2 + _BESIDE or (
            away < other.widest and shapely.intersects_xy(other.water, *way.line.point(abeam))
        ):
            found.append(Guide(abeam, offset > 0, index))
    return sorted(found)


def seen_from(waters: Waters, spots: Sequence[Spot], guides: Mapping[str, Sequence[Guide]], spacing: float) -> Array:
    """A route's marks must be seen from the gates before and after; a safe-water mark from 2 NM; others, a gate off."""
    distances = np.zeros(len(spots))
    for way in waters.fairways:
        stations = np.array([guide.station for guide in guides[way.name]])
        indexes = [guide.spot for guide in guides[way.name]]
        stops = np.r_[-min(spacing, NAUTICAL_MILE / 2), stations, way.line.length]
        at = np.reshape([spots[index].at for index in indexes], (-1, 2))
        before, after = np.searchsorted(stations, [stations - _ABREAST, stations + _ABREAST])
        for stop in (before, after + 1):
            x, y = way.line.locate(stops[stop])
            np.maximum.at(distances, np.array(indexes, int), np.hypot(x - at[:, 0], y - at[:, 1]))
    landfall = min(_LANDFALL, *useful_ranges(waters).values())
    least = [landfall if spot.kind == "safe_water" else 0 if spot.kind == "lateral" else spacing for spot in spots]
    return np.asarray(np.maximum(distances, least))


def light_colour(waters: Waters, spot: Spot) -> str:
    hand = buoys.PREFERRED_HAND.get(spot.kind, spot.side)
    return buoys.colour(waters.given.rules, hand) if hand else "yellow" if spot.kind == "special" else "white"


def characters(
    waters: Waters, spots: Sequence[Spot], guides: Mapping[str, Sequence[Guide]]
) -> tuple[list[Character], list[tuple[int, int]]]:
    """Each mark's, and the pairs of neighbours that could not be told apart even so. The engineer's come first."""
    colours = [spot.wish.light.colour if spot.wish.light else light_colour(waters, spot) for spot in spots]
    neighbours = _neighbours(spots, colours, guides)
    chosen = {index: spot.wish.light for index, spot in enumerate(spots) if spot.wish.light}
    for index, spot in enumerate(spots):
        if index not in chosen:
            in_bend = spot.kind == "lateral" and waters.fairway(spot.route).in_bend(spot.station)
            taken = [chosen[other] for other in neighbours[index] if other in chosen]
            chosen[index] = min(
                _choices("bend" if in_bend else spot.kind, colours[index]),
                key=lambda choice: sum(not lights.distinguishable(choice, other) for other in taken),
            )
    pairs = ((one, other) for one, near in enumerate(neighbours) for other in sorted(near) if one < other)
    alike = [(one, other) for one, other in pairs if not lights.distinguishable(chosen[one], chosen[other])]
    return [chosen[index] for index in range(len(spots))], alike


@cache
def _choices(kind: str, colour: str) -> tuple[Character, ...]:
    return tuple(replace(lights.parse(text), colour=colour) for text in RHYTHMS[kind])


def _neighbours(spots: Sequence[Spot], colours: Sequence[str], guides: Mapping[str, Sequence[Guide]]) -> list[set[int]]:
    found: list[set[int]] = [set() for _ in spots]
    points = shapely.points(np.reshape([spot.at for spot in spots], (-1, 2)))
    pairs: list[Sequence[int]] = []
    for colour in set(colours):
        own = np.flatnonzero(np.array(colours) == colour)
        for route, along in guides.items():
            row = [guide.spot for guide in along if colours[guide.spot] == colour]
            pairs += [
                *pairwise(row),
                *pairwise(index for index in row if spots[index].route == route and spots[index].side),
            ]
        tree = shapely.STRtree(points[own])
        pairs += own[tree.query_nearest(points[own], _NEAREST_WITHIN, exclusive=True)].T.tolist()
        close = own[tree.query(points[own], "dwithin", _CLOSE)].T.tolist()
        for index, group in groupby(close, key=lambda pair: pair[0]):
            pairs += sorted(group, key=lambda pair: math.dist(spots[index].at, spots[pair[1]].at))[: _MOST_CLOSE + 1]
    for one, other in pairs:
        if one != other:
            found[one].add(other)
            found[other].add(one)
    return found


def suits(waters: Waters, spot: Spot, character: Character) -> bool:
    """Whether a light says what its mark is [S]."""
    if character.colour != light_colour(waters, spot):
        return False
    if spot.kind == "lateral" or spot.kind in buoys.PREFERRED_HAND:
        return (character.group == "2+1") != (spot.kind == "lateral")
    usual = {(choice.rhythm, choice.group, choice.long) for choice in _choices(spot.kind, character.colour)}
    return spot.kind == "special" or (character.rhythm, character.group, character.long) in usual


def lantern(waters: Waters, character: Character, distance: float, height: float, *, leading: bool = False) -> Lantern:
    """The lantern given, or the least of a whole number of miles that is seen from the distance."""
    given, threshold = waters.given.lights, _threshold(waters, leading=leading)
    needed = lights.intensity_for(distance / NAUTICAL_MILE, given.visibility_nm, threshold)
    nominal = None if leading else given.range_nm
    if nominal is None:
        wanted = math.ceil(lights.luminous_range_nm(needed, lights.NOMINAL_VISIBILITY) - 1e-9)
        nominal = min(max(wanted, _LEAST_LANTERN_NM), _GREATEST_LANTERN_NM)
    intensity, phases = lights.intensity_for(nominal, lights.NOMINAL_VISIBILITY), character.phases
    return Lantern(
        character=character,
        phases=phases,
        seen_from=distance,
        needed_cd=needed,
        intensity_cd=intensity,
        peak_cd=lights.peak_intensity(intensity, min(on for on, _ in phases)) if phases else intensity,
        nominal_nm=float(nominal),
        luminous_nm=lights.luminous_range_nm(intensity, given.visibility_nm, threshold),
        focal_height=height,
        geographic_nm=_geographic(waters, height),
    )


def _threshold(waters: Waters, *, leading: bool = False) -> float:
    return (LEADING_THRESHOLD if leading else lights.NIGHT_THRESHOLD) * lights.BACKGROUND[
        waters.given.lights.background
    ]


def _geographic(waters: Waters, height: float) -> float:
    return lights.geographic_range_nm(height, waters.given.lights.eye_height, brazil=waters.given.rules == "BR")
