"""Putting a found route in the place of the study's own, with each segment's settings kept where they applied."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from navplan.alignment.plane import nearest_leg, positions
from navplan.channel.centreline import Centreline, fit_centreline
from navplan.study.places import Located, Route
from navplan.study.schema import Study
from navplan.units import Point

OF_THE_OLD_LINE = (*Located.model_fields, "feature", "reverse", "simplify", "limits", "existing")

_DECIMALS = 2
_SHORTEST_PIECE = 50.0


def divided(
    route: Route, own: Sequence[Point], waypoints: Sequence[Point], radii: Sequence[float], snap: float
) -> tuple[tuple[Point, ...], tuple[int, ...]]:
    """The waypoints, and for each segment the number of the study's segment whose settings it takes.

    Each place takes those of the study's nearest segment. They change at a bend if there is one within `snap`, or
    else at a new waypoint on the straight. There are always as many segments as the study numbers, so that it can
    read the route unchanged.
    """
    centreline = fit_centreline(waypoints, radii)
    bends = [element for element in centreline.elements if element.turn]
    corners = {(bend.start + bend.end) / 2: waypoints[bend.number] for bend in bends}
    stations, sources = _changes(route, own, centreline)
    snap, limits = max(snap, _SHORTEST_PIECE), []
    for station in stations:
        near = [(bend.start + bend.end) / 2 for bend in bends if bend.start - snap <= station <= bend.end + snap]
        near += [known for known in (0, centreline.length, *corners) if abs(known - station) < _SHORTEST_PIECE]
        limits.append(min(near, key=lambda known: abs(known - station), default=station))
        if not near:
            corners[station] = centreline.point(station)
    while len(corners) + 1 < max(route.segments, default=0):
        station = _middle_of_the_longest_straight(centreline, list(corners))
        corners[station] = centreline.point(station)

    ends = [0, *sorted(corners), centreline.length]
    segments = tuple(sources[sum(limit <= start for limit in limits)] for start in ends[:-1])
    inner = [(round(corners[at][0], _DECIMALS), round(corners[at][1], _DECIMALS)) for at in ends[1:-1]]
    return (waypoints[0], *inner, waypoints[-1]), segments


def _changes(route: Route, own: Sequence[Point], centreline: Centreline) -> tuple[list[float], list[int]]:
    """The stations at which the settings change, to a metre; and the study's segment before, between and after them."""
    settings = [route.settings(number) for number in range(1, len(own))]
    first_alike = np.array([settings.index(each) + 1 for each in settings])
    x, y = centreline.locate(np.arange(0.5, centreline.length))
    sources = first_alike[nearest_leg(positions(own), x + 1j * y)]
    stations = np.flatnonzero(np.diff(sources)) + 1
    return stations.astype(float).tolist(), sources[np.r_[0, stations]].tolist()


def _middle_of_the_longest_straight(centreline: Centreline, cuts: Sequence[float]) -> float:
    pieces = [
        piece
        for element in centreline.elements
        if not element.turn
        for piece in pairwise(
            sorted([element.start, element.end, *(at for at in cuts if element.start < at < element.end)])
        )
    ]
    return sum(max(pieces, key=lambda piece: piece[1] - piece[0])) / 2


def rerouted(route: Route, waypoints: Sequence[Point], segments: Sequence[int]) -> Route:
    """Its limits belonged to the old line, and the new channel does not exist yet."""
    overrides = {
        number: route.segments[old].model_copy(update={"existing": None})
        for number, old in enumerate(segments, start=1)
        if old in route.segments
    }
    cleared = {key: Route.model_fields[key].default for key in OF_THE_OLD_LINE if key in route.model_fields_set}
    return route.model_copy(update=cleared | {"waypoints": tuple(waypoints), "segments": overrides})


def adopted(study: Study, name: str, waypoints: Sequence[Point], segments: Sequence[int]) -> Study:
    """The study with one route's line replaced by an alternative's."""
    routes = tuple(rerouted(route, waypoints, segments) if route.name == name else route for route in study.routes)
    return study.model_copy(update={"routes": routes})


def renumbered(route: Route, segments: Sequence[int]) -> bool:
    """Whether the study's numbered segments, left as they are, would give a line other settings than its own."""
    return any(route.settings(new) != route.settings(old) for new, old in enumerate(segments, start=1))
