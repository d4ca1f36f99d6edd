"""Where along a route its gates stand."""

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.channel.parts import Channel, Part
from navplan.units import Array, Mask

_STEP = 5.0
_STRAY = 1 / 3  # Of the width.


@dataclass(frozen=True)
class Toes:
    """Candidate stations along a route. Each mask has a row for port and a row for starboard."""

    stations: Array
    taken: Mask
    dry: Mask

    @property
    def free(self) -> Mask:
        return ~self.taken & ~self.dry

    def index(self, station: float) -> int:
        return int(np.abs(self.stations - station).argmin())


def survey_toes(channel: Channel, bed: Bed, taken: shapely.Geometry) -> Toes:
    """Where a mark could stand: neither on land, nor in water that ships have `taken`."""
    outline = channel.outline
    keys = [station for group in _key_stations(channel) for station in group]
    stations = np.union1d(np.arange(0, channel.length, _STEP), keys)
    x, y = outline.centreline.locate(stations, outline.edges(stations))
    return Toes(stations, shapely.intersects_xy(taken, x, y), bed.depth(x, y) <= 0)


def _key_stations(channel: Channel) -> list[list[float]]:
    """In order of importance: the ends, the apexes, the tangent points, changes of width, and long bends."""
    bends = [part for part in channel.parts if part.curve]
    return [
        [0.0, channel.length],
        [(bend.start + bend.end) / 2 for bend in bends],
        [station for bend in bends for station in (bend.start, bend.end)],
        channel.outline.width_changes(),
        [station for bend in bends for station in _round_the_bend(bend)],
    ]


def _round_the_bend(bend: Part) -> list[float]:
    """More gates on a long bend, where the line from one inner buoy to the next would stray far from the toe [N]."""
    assert bend.curve
    chord = math.sqrt(8 * bend.curve.radius * _STRAY * bend.width.built)
    return list(np.linspace(bend.start, bend.end, 2 * math.ceil(bend.length / 2 / chord) + 1))


def gate_stations(channel: Channel, toes: Toes, spacing: float, merge_within: float) -> list[float]:
    """At the key stations and where open water begins, then evenly between them [U]."""
    port, starboard = toes.free
    both, either = port & starboard, port | starboard
    gates: list[float] = []

    def settle(station: float, slack: float) -> float | None:
        """The nearest station that takes a whole gate, else this one if it takes half of one."""
        away = np.abs(toes.stations - station)
        for usable in (both, either):
            nearest = int(np.where(usable, away, np.inf).argmin())
            if usable[nearest] and away[nearest] <= slack:
                return float(toes.stations[nearest])
        return None

    def add(station: float | None, apart: float) -> None:
        if station is not None:
            at = bisect_left(gates, station)
            if all(abs(station - gate) >= apart for gate in gates[max(at - 1, 0) : at + 1]):
                insort(gates, station)

    ends, *others = _key_stations(channel)
    for station in ends:
        add(settle(station, merge_within), 1.0)
    for station in (*_edges(toes.stations, ~(toes.taken[0] | toes.taken[1])), *(s for group in others for s in group)):
        add(settle(station, merge_within), merge_within)
    for first, last in _runs(toes.stations, either):  # Beside a bank or a neighbour, one side is still marked.
        for station in (first, last):
            if all(abs(station - gate) > spacing / 2 for gate in gates):
                add(station, merge_within)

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


def _runs(stations: Array, mask: Mask) -> list[tuple[float, float]]:
    """The first and last station of each stretch where the mask holds."""
    changes = np.flatnonzero(np.diff(np.r_[False, mask, False]))
    return [(float(stations[first]), float(stations[after - 1])) for first, after in changes.reshape(-1, 2)]


def _edges(stations: Array, mask: Mask) -> list[float]:
    return [station for run in _runs(stations, mask) for station in run]


def _widest_gap(stations: Sequence[float]) -> float:
    return float(np.diff(stations).max())
