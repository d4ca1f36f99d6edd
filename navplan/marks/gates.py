"""Where along a route its gates stand."""

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from navplan.channel.centreline import Element
from navplan.marks.waters import SAME_TOE, Fairway, Waters
from navplan.units import Array, Mask

_STEP = 5.0
_STRAY = 1 / 3  # Of the width.
_SHORTEST_INNER_TOE = 100.0


@dataclass(frozen=True)
class Toes:
    """Candidate stations along a route. Each mask has a row for port and a row for starboard."""

    stations: Array
    taken: Mask
    dry: Mask

    @property
    def free(self) -> Mask:
        return ~self.taken & ~self.dry

    def holds(self, mask: Mask, station: float) -> bool:
        """At a station, or on both sides of it if it lies between two."""
        after = min(int(np.searchsorted(self.stations, station)), len(self.stations) - 1)
        return bool(mask[after] and (self.stations[after] <= station or mask[after - 1]))


def survey_toes(waters: Waters) -> list[Toes]:
    """For each route, where a mark could stand: neither on land, nor in water that ships have taken."""
    ways, found = waters.fairways, []
    earlier = [way.water.buffer(SAME_TOE) for way in ways[:-1]]
    later = [_but_for_its_toes(way) for way in ways[1:]]
    for index, way in enumerate(ways):
        keys = [station for group in _key_stations(way) for station in group]
        stations = np.union1d(np.arange(0, way.line.length, _STEP), keys)
        x, y = way.line.locate(stations, way.outline.edges(stations))
        taken = shapely.union_all([*earlier[:index], *later[index:], waters.navigable])
        shapely.prepare(taken)
        found.append(Toes(stations, shapely.intersects_xy(taken, x, y), waters.bed.depth(x, y) <= 0))
    return found


def _but_for_its_toes(way: Fairway) -> shapely.Geometry:
    """A later route's water, its two mouths included. An earlier route may still mark a toe that they share."""
    ends = np.array([[0.0], [way.line.length]])
    across = way.outline.edges(ends[:, 0]).T + np.array([2, -2]) * SAME_TOE
    mouths = shapely.linestrings(np.stack(way.line.locate(ends, across), axis=-1))
    return shapely.union_all([way.water.buffer(-SAME_TOE), *shapely.buffer(mouths, 2 * SAME_TOE, cap_style="flat")])


def _key_stations(way: Fairway) -> list[list[float]]:
    """In order of importance: the ends, the apexes, the tangent points, changes of width, and long bends."""
    bends = [(bend, reach.width) for bend, reach in zip(way.line.elements, way.reaches, strict=True) if bend.turn]
    arcs = [(bend, width) for bend, width in bends if not _is_corner(bend, width)]
    return [
        [0.0, way.line.length],
        [(bend.start + bend.end) / 2 for bend, _ in bends],
        [station for bend, _ in arcs for station in (bend.start, bend.end)],
        way.outline.width_changes(),
        [station for bend, width in arcs for station in _round_the_bend(bend, width)],
    ]


def _is_corner(bend: Element, width: float) -> bool:
    """So tight that the inner marks of its gates would stand on top of each other. Its apex alone is marked [N]."""
    return (bend.radius - width / 2) * abs(bend.turn) < min(_SHORTEST_INNER_TOE, bend.length / 2)


def _round_the_bend(bend: Element, width: float) -> list[float]:
    """More gates on a long bend, where the line from one inner buoy to the next would stray far from the toe [N]."""
    chord = math.sqrt(8 * bend.radius * _STRAY * width)
    return list(np.linspace(bend.start, bend.end, 2 * math.ceil(bend.length / 2 / chord) + 1))


def gate_stations(
    way: Fairway,
    toes: Toes,
    spacing: float,
    merge_within: float,
    fixed: Sequence[float] = (),
    vacated: Sequence[float] = (),
) -> list[float]:
    """At the `fixed` stations, the key stations and where open water begins, then evenly between them [U].

    A key station gives way to a fixed one, and is not taken again once the engineer has `vacated` it.
    """
    port, starboard = toes.free
    whole, half = toes.stations[port & starboard], toes.stations[port | starboard]
    gates = sorted(set(fixed))

    def settle(station: float, slack: float) -> float | None:
        """The nearest station that takes a whole gate, else this one if it takes half of one."""
        for usable in (whole, half):
            at = int(np.searchsorted(usable, station))
            nearest = min(usable[max(at - 1, 0) : at + 1].tolist(), key=lambda near: abs(near - station), default=None)
            if nearest is not None and abs(nearest - station) <= slack:
                return float(nearest)
        return None

    def add(station: float | None, apart: float) -> None:
        if station is not None:
            at = bisect_left(gates, station)
            if all(abs(station - gate) >= apart for gate in gates[max(at - 1, 0) : at + 1]):
                insort(gates, station)

    def add_key(station: float | None, apart: float) -> None:
        if station is not None and all(abs(station - edited) >= merge_within for edited in (*fixed, *vacated)):
            add(station, apart)

    ends, *others = _key_stations(way)
    for station in ends:
        add_key(settle(station, merge_within), 1.0)
    for station in (*_edges(toes.stations, ~(toes.taken[0] | toes.taken[1])), *(s for group in others for s in group)):
        add_key(settle(station, merge_within), merge_within)
    for first, last in runs(toes.stations, port | starboard):  # Beside a bank or a neighbour, one side is still marked.
        for station in (first, last):
            if all(abs(station - gate) > spacing / 2 for gate in gates):
                add_key(station, merge_within)

    for first, last in pairwise(list(gates)):
        least = math.ceil((last - first) / spacing - 1e-9)
        best: list[float] = []
        for count in range(least, least + 3) if least > 1 else ():
            slack = (last - first) / count / 2
            between = [settle(station, slack) for station in np.linspace(first, last, count + 1)[1:-1]]
            found = [station for station in between if station is not None]
            if _widest_gap([first, *found, last]) < _widest_gap([first, *best, last]) - _STEP:
                best = found
            if _widest_gap([first, *found, last]) <= spacing:
                best = found
                break
        for station in best:
            add(station, 1.0)
    return gates


def runs(stations: Array, mask: Mask) -> list[tuple[float, float]]:
    """The first and last station of each stretch where the mask holds."""
    changes = np.flatnonzero(np.diff(np.r_[False, mask, False]))
    return [(float(stations[first]), float(stations[after - 1])) for first, after in changes.reshape(-1, 2)]


def _edges(stations: Array, mask: Mask) -> list[float]:
    return [station for run in runs(stations, mask) for station in run]


def _widest_gap(stations: Sequence[float]) -> float:
    return float(np.diff(stations).max())
