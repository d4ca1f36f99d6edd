"""The toe lines of a channel whose limits the engineer gives as a polygon."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from navplan.channel.centreline import Centreline, Element
from navplan.channel.outline import TaperedOutline, polygonal, polygons
from navplan.units import Array, Number

_STEP = 5.0
_ON_THE_LIMIT = 0.01


@dataclass(frozen=True)
class GivenOutline:
    """The limits, measured square to the axis and no further than `reach` from it."""

    centreline: Centreline
    limits: shapely.Geometry
    reach: float

    @cached_property
    def _measured(self) -> tuple[Array, Array]:
        """Stations, and the port and starboard limits at each: those of the stretch of water nearest the axis."""
        line = self.centreline
        corners = shapely.line_locate_point(line.line(), shapely.points(shapely.get_coordinates(self.limits)))
        stations = np.unique(
            np.r_[np.arange(0, line.length, _STEP), corners, line.length, [e.start for e in line.elements]]
        )
        elements = [line.elements[index] for index in line.index(stations)]
        inner = np.array([min(element.radius, self.reach) for element in elements])
        turn = np.array([element.turn for element in elements])
        ends = np.column_stack([-np.where(turn < 0, inner, self.reach), np.where(turn > 0, inner, self.reach)])
        rays = shapely.linestrings(np.stack(line.locate(stations[:, None], ends), axis=-1))
        pieces, ray = shapely.get_parts(shapely.line_merge(shapely.intersection(rays, self.limits)), return_index=True)
        tips = [shapely.line_locate_point(rays[ray], shapely.get_point(pieces, end)) for end in (0, -1)]
        spans = np.sort(tips, axis=0) + ends[ray, 0]
        furthest_first = np.argsort(-np.maximum(np.maximum(spans[0], -spans[1]), 0), kind="stable")
        edges = np.full((2, len(stations)), np.nan)
        edges[:, ray[furthest_first]] = spans[:, furthest_first]
        return stations, edges

    @cached_property
    def _usable(self) -> tuple[Array, Array]:
        """Without the last half-width at each end, where a polygon cut askew would read as a narrows."""
        stations, edges = self._measured
        inset = min(float(np.nanmedian(edges[1] - edges[0])) / 2, self.centreline.length / 4)
        kept = ~np.isnan(edges[0]) & (stations >= inset) & (stations <= self.centreline.length - inset)
        return stations[kept], edges[:, kept]

    def axis_outside(self) -> Array:
        """The stations, away from the route's ends, at which the axis is not between the limits."""
        stations, (port, starboard) = self._measured
        within = (port <= _ON_THE_LIMIT) & (starboard >= -_ON_THE_LIMIT)
        away = (stations > _STEP) & (stations < self.centreline.length - _STEP)
        return np.asarray(stations[~within & away])

    def edges(self, stations: Number) -> Array:
        known, edges = self._usable
        return np.stack([np.interp(stations, known, side) for side in edges])

    def stations(self, element: Element) -> Array:
        known = self._usable[0]
        return np.array([element.start, *known[(known > element.start) & (known < element.end)], element.end])

    def width_changes(self) -> list[float]:
        return []

    def least_width(self, element: Element) -> float:
        return float(np.diff(self.edges(self.stations(element)), axis=0).min())

    def toe(self, element: Element) -> shapely.Geometry:
        """The limits beside the element, without any other channel that merely passes within reach."""
        count = len(self.centreline.elements)
        swath = TaperedOutline(self.centreline, (2 * self.reach,) * count, (1.0,) * count).toe(element)
        stations = self.stations(element)
        middle = shapely.LineString(
            np.column_stack(self.centreline.locate(stations, self.edges(stations).mean(axis=0)))
        )
        pieces = [piece for piece in polygons(swath.intersection(self.limits)) if piece.intersects(middle)]
        return polygonal(shapely.MultiPolygon(pieces))
