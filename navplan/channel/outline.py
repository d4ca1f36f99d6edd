"""The toe lines of a route, and one polygon between them for each segment and bend."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Protocol

import numpy as np
import shapely

from navplan.channel.centreline import Centreline, Element
from navplan.units import Array, Number

# Smaller than this, in m², a piece of polygon is an artefact of arithmetic.
SLIVER = 1e-4


class Outline(Protocol):
    @property
    def centreline(self) -> Centreline: ...

    def edges(self, stations: Number) -> Array:
        """The offsets of the port toe, which are negative, stacked on those of the starboard toe."""

    def stations(self, element: Element) -> Array:
        """Enough of them to draw an element's toes."""

    def width_changes(self) -> list[float]:
        """The stations at which a taper starts or ends."""

    def toe(self, element: Element) -> shapely.Geometry: ...


def width_at(outline: Outline, station: float) -> float:
    port, starboard = outline.edges(station)
    return float(starboard - port)


def ribbon(
    centreline: Centreline, element: Element, stations: Array, port: Array, starboard: Array
) -> shapely.Geometry:
    """The area between two lines of offsets. In a bend too tight for it, it closes at the arc's centre."""
    bounds = (-np.inf, element.radius) if element.turn > 0 else (-element.radius, np.inf)
    left, right = (np.column_stack(centreline.locate(stations, np.clip(side, *bounds))) for side in (port, starboard))
    return polygonal(shapely.make_valid(shapely.Polygon(np.vstack([right, left[::-1]])), method="structure"))


@dataclass(frozen=True)
class TaperedOutline:
    """Each element is as wide as stated, or wider where a neighbour's taper runs into it."""

    centreline: Centreline
    widths: tuple[float, ...]
    tapers: tuple[float, ...]

    def half_width(self, stations: Number) -> Array:
        half = np.zeros(np.shape(stations))
        for element, width, taper in zip(self.centreline.elements, self.widths, self.tapers, strict=True):
            away = np.maximum(np.maximum(element.start - stations, stations - element.end), 0)
            half = np.maximum(half, width / 2 - away / taper)
        return half

    def edges(self, stations: Number) -> Array:
        half = self.half_width(stations)
        return np.stack([-half, half])

    def corners(self, element: Element) -> Array:
        """The stations on an element, its ends among them, between which the width changes evenly."""
        own = self.widths[self.centreline.elements.index(element)] / 2
        lines = [(0.0, own)]  # Each half-width as a slope, and its value at the element's start.
        for other, width, taper in zip(self.centreline.elements, self.widths, self.tapers, strict=True):
            slope, edge = (-1 / taper, other.end) if other.start < element.start else (1 / taper, other.start)
            first = width / 2 + slope * (element.start - edge)
            if other is not element and max(first, first + slope * element.length) > own:
                lines.append((slope, first))
        crossings = set()
        for (slope, first), (other_slope, other_first) in combinations(lines, 2):
            run = (other_first - first) / (slope - other_slope) if slope != other_slope else 0
            if 0.01 < run < element.length - 0.01 and np.isclose(
                first + slope * run, self.half_width(element.start + run)
            ):
                crossings.add(element.start + round(run, 6))
        return np.array([element.start, *sorted(crossings), element.end])

    def stations(self, element: Element) -> Array:
        corners = self.corners(element)
        return np.union1d(corners, element.stations(float(self.half_width(corners).max())))

    def width_changes(self) -> list[float]:
        corners = np.unique(np.concatenate([self.corners(element) for element in self.centreline.elements]))
        slopes = np.diff(self.half_width(corners)) / np.diff(corners)
        return list(corners[1:-1][np.abs(np.diff(slopes)) > 1e-6])

    def toe(self, element: Element) -> shapely.Geometry:
        stations = self.stations(element)
        return ribbon(self.centreline, element, stations, *self.edges(stations))


def without_overlaps(toes: Sequence[shapely.Geometry]) -> list[shapely.Geometry]:
    """Where a route crosses itself or doubles back, the water belongs to the first part that reaches it."""
    tree = shapely.STRtree(toes)
    own = []
    for index, toe in enumerate(toes):
        earlier = [toes[other] for other in tree.query(toe) if other < index]
        overlapping = [other for other in earlier if toe.intersection(other).area > SLIVER]
        own.append(polygonal(toe.difference(shapely.union_all(overlapping))) if overlapping else toe)
    return own


def polygons(shape: shapely.Geometry, least_area: float = SLIVER) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > least_area]


def polygonal(shape: shapely.Geometry) -> shapely.Geometry:
    """The shape without its lines, points and slivers."""
    parts = polygons(shape)
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
