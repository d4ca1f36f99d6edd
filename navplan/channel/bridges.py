"""Air draught under bridges and cables."""

import math
from collections.abc import Iterator, Sequence

import shapely

from navplan.channel.outline import width_at
from navplan.channel.parts import Channel, Crossing
from navplan.methods.clearance import air_clearance
from navplan.notes import Notes, Place, Source, Term
from navplan.site import Site
from navplan.study.places import Bridge
from navplan.units import SHORTFALL

# A line more nearly along the channel is measured as if it crossed at this angle.
_FLATTEST_DEG = 5.0


def check_bridge(site: Site, channels: Sequence[Channel], bridge: Bridge, notes: Notes) -> list[Crossing]:
    """One crossing for each route whose channel passes under it."""
    line = site.bridges[bridge.name]
    place = Place("bridge", bridge.name, at=line.interpolate(0.5, normalized=True).coords[0])
    crossings = [crossing for channel in channels for crossing in _cross(site, channel, bridge, notes)]
    if not crossings:
        notes.find("bridge_uncrossed", place)
    elif bridge.assumed:
        notes.find("bridge_assumed", place, height=bridge.height_above_datum)
        notes.assume(place, "height_above_datum", bridge.height_above_datum, "given", estimated=True)
    return crossings


def _cross(site: Site, channel: Channel, bridge: Bridge, notes: Notes) -> Iterator[Crossing]:
    line = site.bridges[bridge.name]
    parts = [part for part in channel.parts if part.toe.intersects(line)]
    if not parts:
        return
    spots = shapely.points(shapely.get_coordinates(channel.axis.intersection(line))).tolist()
    spots = spots or [shapely.get_point(shapely.shortest_line(channel.axis, line), 0)]
    spot = max(spots, key=lambda spot: _width_along(channel, line, spot))
    place, station = Place("bridge", bridge.name, at=(spot.x, spot.y)), channel.axis.project(spot)
    available = bridge.height_above_datum - site.study.levels.highest

    needs: list[tuple[str, Term]] = []
    for number in sorted({case.segment for part in parts for case in part.depth.cases}):
        settings = site.study.settings(channel.name, number)
        for ship in (site.ships[name] for name in settings.vessels):
            if ship.air_draught is None:
                notes.find("air_draught_unknown", place, vessel=ship.name)
                continue
            gap = bridge.clearance
            if gap is None:
                gap = air_clearance(ship.air_draught, ship.draught, settings.exposure)
            source: Source = "U" if bridge.clearance is None else "given"
            inputs = {"Hst": ship.air_draught, "ADC": gap}
            needs.append((ship.name, Term("air_draught", ship.air_draught + gap, "Hst + ADC", source, inputs)))
    vessel, required = max(needs, key=lambda need: need[1].value) if needs else (None, None)
    if required and required.value > available + SHORTFALL:
        notes.find("air_draught", place, vessel=vessel, required=required.value, available=available)
    width = _width_along(channel, line, spot)
    if bridge.span and bridge.span < width - SHORTFALL:
        notes.find("span_narrow", place, span=bridge.span, width=width, route=channel.name)
    yield Crossing(place, channel.name, station, available, required, vessel, bridge.span, bridge.assumed, line)


def _width_along(channel: Channel, line: shapely.LineString, spot: shapely.Point) -> float:
    """From toe to toe in the bridge's own direction: a skewed one needs a longer span."""
    station, along = channel.axis.project(spot), line.project(spot)
    (x0, y0), (x1, y1) = (line.interpolate(max(along + step, 0)).coords[0] for step in (-0.5, 0.5))
    sine = abs(math.sin(math.atan2(x1 - x0, y1 - y0) - channel.outline.centreline.heading(station)))
    return width_at(channel.outline, station) / max(sine, math.sin(math.radians(_FLATTEST_DEG)))
