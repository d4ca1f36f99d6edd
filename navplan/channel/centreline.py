"""A route's axis: straights, and circular arcs tangent to them.

Headings are grid bearings in radians, clockwise from north. Stations run from the seaward end. Offsets and
turns are positive to starboard, entering.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from navplan.units import Array, Number, Point

# A smaller turn is a rounding error in the waypoints, and gets no bend.
LEAST_TURN = math.radians(0.1)
# Arcs never use a leg up entirely, so that every segment keeps a polygon.
_LEAST_STRAIGHT = 1.0
# The most that a drawn arc strays from the true one.
_SAGITTA = 0.01


@dataclass(frozen=True)
class Element:
    """Segment `number`, or the bend that follows it."""

    kind: Literal["segment", "bend"]
    number: int
    start: float
    length: float
    origin: Point
    heading: float
    turn: float = 0.0

    @property
    def end(self) -> float:
        return self.start + self.length

    @property
    def radius(self) -> float:
        return self.length / abs(self.turn) if self.turn else math.inf

    def stations(self, offset: float = 0.0) -> Array:
        """Enough of them to draw the element, and a line at this offset from it."""
        step = math.sqrt(8 * _SAGITTA / (self.radius + offset))
        return np.linspace(self.start, self.end, math.ceil(abs(self.turn) / step) + 1 if self.turn else 2)


@dataclass(frozen=True)
class Centreline:
    elements: tuple[Element, ...]

    @property
    def length(self) -> float:
        return self.elements[-1].end

    @cached_property
    def _table(self) -> Array:
        """A column for each element: its start, x, y, heading and curvature."""
        return np.array([(e.start, *e.origin, e.heading, e.turn / e.length) for e in self.elements]).T

    def index(self, stations: Number) -> np.ndarray[tuple[int, ...], np.dtype[np.intp]]:
        """Which element each station lies on."""
        return np.asarray(self._table[0, 1:].searchsorted(stations, side="right"))

    def locate(self, stations: Number, offsets: Number = 0.0) -> tuple[Array, Array]:
        start, x, y, heading, curvature = self._table[:, self.index(stations)]
        run = stations - start
        turned = curvature * run
        chord = run * np.sinc(turned / (2 * np.pi))
        return (
            x + chord * np.sin(heading + turned / 2) + offsets * np.cos(heading + turned),
            y + chord * np.cos(heading + turned / 2) - offsets * np.sin(heading + turned),
        )

    def heading(self, station: float) -> float:
        start, _, _, heading, curvature = self._table[:, self.index(station)]
        return float(heading + curvature * (station - start))

    def point(self, station: float, offset: float = 0.0) -> Point:
        x, y = self.locate(station, offset)
        return float(x), float(y)

    def line(self) -> shapely.LineString:
        stations = np.unique(np.concatenate([element.stations() for element in self.elements]))
        return shapely.LineString(np.column_stack(self.locate(stations)))


def fit_centreline(waypoints: Sequence[Point], radii: Sequence[float]) -> Centreline:
    """With the radius wanted at each inner waypoint, or the largest that fits."""
    points = np.array(waypoints)
    legs = np.diff(points, axis=0)
    lengths, headings = np.hypot(*legs.T), np.arctan2(*legs.T)
    turns = (np.diff(headings) + np.pi) % (2 * np.pi) - np.pi
    turns[np.abs(turns) < LEAST_TURN] = 0
    reach = np.tan(np.abs(turns) / 2)
    tangents = _share_legs(np.concatenate([[0], np.multiply(radii, reach), [0]]), lengths - _LEAST_STRAIGHT)

    elements: list[Element] = []

    def add(kind: Literal["segment", "bend"], leg: int, along: float, length: float, turn: float = 0.0) -> None:
        x, y = points[leg] + legs[leg] * along / lengths[leg]
        start = elements[-1].end if elements else 0.0
        elements.append(Element(kind, leg + 1, start, float(length), (float(x), float(y)), float(headings[leg]), turn))

    for leg, length in enumerate(lengths):
        add("segment", leg, tangents[leg], length - tangents[leg] - tangents[leg + 1])
        if leg < len(turns) and turns[leg]:
            radius = tangents[leg + 1] / reach[leg]
            add("bend", leg, length - tangents[leg + 1], radius * abs(turns[leg]), float(turns[leg]))
    return Centreline(tuple(elements))


def _share_legs(wanted: Array, room: Array) -> Array:
    """Grow every tangent length in proportion, and stop each when a leg beside it is full."""
    share = np.ones(len(wanted))
    growing = wanted > 0
    while growing.any():
        fixed, free = np.where(growing, 0, wanted * share), np.where(growing, wanted, 0)
        demand = free[:-1] + free[1:]
        fits = np.divide(room - fixed[:-1] - fixed[1:], demand, out=np.full(len(room), np.inf), where=demand > 0)
        leg = int(fits.argmin())
        if fits[leg] >= 1:
            break
        for end in (leg, leg + 1):
            if growing[end]:
                share[end], growing[end] = fits[leg], False
    return wanted * share
