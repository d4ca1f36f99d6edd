"""The points from which a surveyor sets a channel out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from navplan.channel.parts import Channel
from navplan.units import Point

Kind: TypeAlias = Literal["start", "end", "pc", "pt", "pi", "centre", "taper", "axis", "toe_port", "toe_starboard"]
_SAME_STATION = 0.005


@dataclass(frozen=True)
class Peg:
    """`offset` is to starboard of the axis, entering. A bend's intersection point and centre have no station."""

    route: str
    kind: Kind
    bend: int | None
    station: float | None
    offset: float | None
    at: Point
    depth: float | None
    radius: float | None


def pegs(channel: Channel) -> Iterator[Peg]:
    """The axis and both toes at each end, tangent point and change of width, and at the sections round each bend."""
    outline, line = channel.outline, channel.outline.centreline
    for station, kind in _stations(channel):
        parts = [part for part in channel.parts if part.start - _SAME_STATION <= station <= part.end + _SAME_STATION]
        bend = next((part for part in parts if part.curve), None)
        number, radius = (bend.place.number, bend.curve.radius) if bend and bend.curve else (None, None)
        depth = max(part.depth.built for part in parts)
        yield Peg(channel.name, kind, number, station, 0.0, line.point(station), depth, radius)
        toes: tuple[Kind, Kind] = "toe_port", "toe_starboard"
        for toe, offset in zip(toes, outline.edges(station).tolist(), strict=True):
            if bend and bend.curve and offset * bend.curve.turn_deg > 0:  # A toe stops at the arc's centre.
                offset = math.copysign(min(abs(offset), bend.curve.radius), offset)
            yield Peg(channel.name, toe, number, station, offset, line.point(station, offset), depth, None)
        if kind == "pc" and bend and bend.curve and number:
            yield Peg(channel.name, "pi", number, None, None, channel.waypoints[number], None, radius)
            yield Peg(channel.name, "centre", number, None, None, bend.curve.centre, None, radius)


def _stations(channel: Channel) -> list[tuple[float, Kind]]:
    bends = [part for part in channel.parts if part.curve]
    wanted: list[tuple[float, Kind]] = [(0.0, "start"), (channel.length, "end")]
    for bend in bends:
        wanted += [(bend.start, "pc"), (bend.end, "pt")]
    wanted += [(float(station), "taper") for station in channel.outline.width_changes()]
    # Toes that follow given limits may turn anywhere.
    sampled = [part for part in channel.parts if part.curve or part.existing]
    wanted += [(section.station, "axis") for part in sampled for section in part.sections]
    distinct: dict[float, tuple[float, Kind]] = {}
    for station, kind in wanted:
        distinct.setdefault(round(station, 2), (station, kind))
    return sorted(distinct.values())
