"""The toe lines of a route, and one polygon between them for each segment and bend."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from navplan.channel.centreline import Centreline, Element
from navplan.units import Array, Number

# Smaller than this, in m², a piece of polygon is an artefact of arithmetic.
SLIVER = 1e-4


@dataclass(frozen=True)
class Outline:
    """Each element is as wide as stated, or wider where a neighbour's taper runs into it."""

    centreline: Centreline
    widths: tuple[float, ...]
    tapers: tuple[float, ...]

    def half_width(self, stations: Number) -> Array:
        starts, ends = np.array([(element.start, element.end) for element in self.centreline.elements]).T
        station = np.asarray(stations)[..., None]
        away = np.maximum(np.maximum(starts - station, station - ends), 0)
        return np.asarray((np.array(self.widths) / 2 - away / self.tapers).max(axis=-1))

    def corners(self, element: Element) -> Array:
        """The stations on an element, its ends among them, between which the width changes evenly."""
        lines = [(0.0, self.widths[self.centreline.elements.index(element)] / 2)]
        for other, width, taper in zip(self.centreline.elements, self.widths, self.tapers, strict=True):
            if other != element:
                slope, edge = (
                    (-1 / taper, other.end) if other.start < element.start else (1 / taper, other.start)
                )
                lines.append((slope, width / 2 + slope * (element.start - edge)))
        slope_of, start_of = np.array(
            [line for line in lines if max(line[1], line[1] + line[0] * element.length) >= lines[0][1]]
        ).T
        with np.errstate(divide="ignore", invalid="ignore"):
            run = (start_of[:, None] - start_of) / (slope_of - slope_of[:, None])
        first, _ = np.nonzero(inside := (run > 0.01) & (run < element.length - 0.01))
        on_toe = np.isclose(
            start_of[first] + slope_of[first] * run[inside], self.half_width(element.start + run[inside])
        )
        inner = np.unique(run[inside][on_toe].round(6))
        return np.concatenate([[element.start], element.start + inner, [element.end]])

    def toe(self, element: Element) -> shapely.Geometry:
        corners = self.corners(element)
        stations = np.union1d(corners, element.stations(float(self.half_width(corners).max())))
        half = self.half_width(stations)
        # A bend that is too tight for its width has no inner toe: that side closes at the arc's centre.
        inner = np.minimum(half, element.radius)
        port, starboard = (half, inner) if element.turn > 0 else (inner, half)
        left = np.column_stack(self.centreline.locate(stations, -port))
        right = np.column_stack(self.centreline.locate(stations, starboard))
        return polygonal(
            shapely.make_valid(shapely.Polygon(np.vstack([right, left[::-1]])), method="structure")
        )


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
