"""The bed along each part, a stretch at a time, so that a shoal is judged when the ship is over it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.channel.outline import polygonal, ribbon
from navplan.channel.parts import Channel, Part
from navplan.channel.quadrature import nodata_pct
from navplan.units import Array, Mask

# About a minute's sailing.
_LENGTH = 300.0


def strips(channel: Channel, part: Part) -> Iterator[shapely.Geometry]:
    """The part's floor, cut across into equal lengths."""
    outline, line = channel.outline, channel.outline.centreline
    element = line.elements[int(line.index((part.start + part.end) / 2))]
    drawn = outline.stations(element)
    for first, last in pairwise(np.linspace(part.start, part.end, math.ceil(part.length / _LENGTH) + 1)):
        stations = np.r_[first, drawn[(drawn > first) & (drawn < last)], last]
        port, starboard = outline.edges(stations)
        # Well past the toes, to take in every recess of limits that were drawn freehand.
        yield polygonal(part.toe & ribbon(line, element, stations, 2 * port - starboard, 2 * starboard - port))


@dataclass(frozen=True)
class Stretches:
    """`least` is each one's least surveyed depth, or NaN; `whole` says whether all of it is surveyed."""

    part: Part
    least: Array
    whole: Mask

    @classmethod
    def of(cls, bed: Bed, channel: Channel, part: Part) -> "Stretches":
        areas = list(strips(channel, part))
        least = np.array([found.depth if (found := bed.least(area)) else np.nan for area in areas])
        if part.least:  # A sliver between two strips must not lose the shoalest spot.
            nearest = shapely.distance(areas, shapely.Point(part.least.at))
            least[np.nanargmin(nearest)] = part.least.depth
        gaps = nodata_pct(bed, part.toe) > 0
        return cls(part, least, np.array([not (gaps and nodata_pct(bed, area)) for area in areas]) & ~np.isnan(least))

    @property
    def natural(self) -> float:
        """The depth that it has all over with no dredging; none is sure where some is unsurveyed."""
        return float(self.least.min()) if self.whole.all() else -math.inf

    def dredged(self, change: float) -> Array:
        """With the design depth moved by `change`. Unsurveyed ground is at that depth, and no deeper."""
        depth = self.part.depth.built + change
        return np.where(self.whole, np.fmax(self.least, depth), depth)

    def in_service(self) -> Array:
        """A channel that exists is as it was surveyed, shoals and all; any other is as it will be dredged."""
        floors = self.dredged(0)
        return np.fmin(floors, self.least) if self.part.existing else floors
