"""The lateral marks of every route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from navplan.channel.outline import width_at
from navplan.channel.parts import Channel, Part, TurningBasin
from navplan.marks.gates import Toes, gate_stations, survey_toes
from navplan.methods import buoys
from navplan.metocean.stations import weather_on
from navplan.notes import STUDY, Notes, Place, Term
from navplan.site import Site
from navplan.units import Point

_NAMES: tuple[buoys.Side, buoys.Side] = ("port", "starboard")
_LEAST_MERGE = 100.0
# Two routes' marks that stand closer than this are one mark.
_SHARED_WITHIN = 30.0
# A toe this close to an earlier route's is that route's toe, and already marked.
_SAME_TOE = 0.5


@dataclass(frozen=True)
class Mark:
    """Sides are those of a ship entering from seaward. `depth` is the existing bed's, None where unsurveyed."""

    route: str
    number: int
    gate: int
    station: float
    side: buoys.Side
    colour: buoys.Colour
    shape: str
    light: str
    light_pt: str
    at: Point
    depth: float | None
    swing: Term


def lay_out_marks(
    site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], notes: Notes
) -> tuple[Mark, ...]:
    """Gates and numbers run on from route to route, so that each is unique in the study."""
    given = site.study.marks
    notes.assume_defaults(STUDY, given, {"rules": "S", "spacing": "U", "chain_ratio": "U"}, "marks.")
    waters = [shapely.union_all([part.toe.buffer(0.01) for part in channel.parts]) for channel in channels]
    later_waters = [_but_for_its_toes(channel, water) for channel, water in zip(channels, waters, strict=True)]
    marks: list[Mark] = []
    for index, channel in enumerate(channels):
        others = [water.buffer(_SAME_TOE) for water in waters[:index]] + later_waters[index + 1 :]
        taken = shapely.union_all([*others, waters[index].buffer(-_SAME_TOE), *(basin.polygon for basin in basins)])
        toes = survey_toes(channel, site.bed, taken)
        longest = max(site.ships[case.vessel].loa for part in channel.parts for case in part.depth.cases)
        merge = min(given.merge_within or max(longest, _LEAST_MERGE), given.spacing / 2)
        stations = gate_stations(channel, toes, given.spacing, merge)
        earlier = tuple(marks)
        for station in stations:
            marks += _gate(site, channel, toes, station, marks[-1].gate + 1 if marks else 1, earlier, notes)
        _check_route(site, channel, toes, marks[len(earlier) :], earlier, notes)
    return tuple(marks)


def _but_for_its_toes(channel: Channel, water: shapely.Geometry) -> shapely.Geometry:
    """A later route's water, its two mouths included. An earlier route may still mark a toe that they share."""
    ends = np.array([[0.0], [channel.length]])
    across = channel.outline.edges(ends[:, 0]).T + np.array([2, -2]) * _SAME_TOE
    mouths = shapely.linestrings(np.stack(channel.outline.centreline.locate(ends, across), axis=-1))
    return shapely.union_all([water.buffer(-_SAME_TOE), *shapely.buffer(mouths, 2 * _SAME_TOE, cap_style="flat")])


def _gate(
    site: Site, channel: Channel, toes: Toes, station: float, gate: int, earlier: Sequence[Mark], notes: Notes
) -> list[Mark]:
    rules, part = site.study.marks.rules, channel.part_at(station)
    bends = [bend for bend in channel.parts if bend.curve and bend.start - 0.01 <= station <= bend.end + 0.01]
    part = bends[0] if bends else part
    marks = []
    for side, offset, free in zip(
        _NAMES, channel.outline.edges(station), toes.free[:, toes.index(station)], strict=True
    ):
        at, colour = channel.outline.centreline.point(station, offset), buoys.colour(rules, side)
        twins = [mark for mark in earlier if math.dist(mark.at, at) < _SHARED_WITHIN]
        if not free or any(mark.colour == colour for mark in twins):
            continue
        if twins:
            notes.find("junction_mark", Place("route", channel.name, at=at), route=twins[0].route)
        depth = site.bed.depth_at(at)
        marks.append(
            Mark(
                channel.name,
                buoys.number(rules, side, gate),
                gate,
                station,
                side,
                colour,
                buoys.SHAPES[side],
                *buoys.light(colour, in_bend=bool(bends)),
                at,
                depth,
                _swing(site, part, at, depth),
            )
        )
    return marks


def _swing(site: Site, part: Part, at: Point, depth: float | None) -> Term:
    """The toe is dredged to the design depth, unless it is deeper already."""
    given, tide = site.study.marks, site.study.levels.highest
    wave = given.highest_wave
    if wave is None:
        settings = site.study.settings(part.place.name, part.place.number)
        weather = weather_on(
            shapely.Point(at),
            site.stations,
            named=settings.control_points,
            route=None,
            exposure=settings.exposure,
            place=part.place,
            notes=Notes(),  # The segment has reported on its control points already.
        )
        wave = buoys.HIGHEST_WAVE_RATIO * max(climate.greatest for climate in weather.climates["waves"].values())
    charted = max(part.depth.built, depth or 0.0)
    water = buoys.mooring_depth(charted, tide, wave)
    inputs = {"H": water, "L": given.chain_ratio * water, "charted": charted, "tide": tide, "wave": wave}
    return Term("swing", buoys.swing_radius(water, given.chain_ratio), "√(L² − H²)", "U", inputs)


def _check_route(
    site: Site, channel: Channel, toes: Toes, marks: Sequence[Mark], earlier: Sequence[Mark], notes: Notes
) -> None:
    centreline = channel.outline.centreline
    dry = toes.stations[(toes.dry & ~toes.taken).any(axis=0)]
    if dry.size:
        place = Place("route", channel.name, at=centreline.point(float(dry[0])))
        notes.find("toe_on_land", place, first=float(dry[0]), last=float(dry[-1]))
    if blind := sum(mark.depth is None for mark in marks):
        notes.find("marks_unsurveyed", channel.place, count=blind)

    beside = [
        mark
        for mark in earlier
        if channel.axis.distance(shapely.Point(mark.at)) < max(part.width.built for part in channel.parts)
    ]
    seen = [mark.station for mark in marks] + [channel.axis.project(shapely.Point(mark.at)) for mark in beside]
    for first, last in pairwise(sorted([0.0, *seen, channel.length])):
        if last - first > site.study.marks.spacing + 1:
            place = Place("route", channel.name, at=centreline.point((first + last) / 2))
            notes.find("marks_far_apart", place, gap=last - first, spacing=site.study.marks.spacing)
    for mark in beside:
        station = channel.axis.project(shapely.Point(mark.at))
        across = np.subtract(centreline.point(station, 1), centreline.point(station))
        offset = float(across @ np.subtract(mark.at, centreline.point(station)))
        shared = toes.taken[:, toes.index(station)].all() and 0 < station < channel.length
        on_toe = np.abs(channel.outline.edges(station) - offset).min() < _SHARED_WITHIN
        if shared and on_toe and (offset > 0) != (mark.side == "starboard"):
            notes.find("buoyage_opposed", channel.place, route=mark.route)

    if marks:
        worst = max(marks, key=lambda mark: mark.swing.value / width_at(channel.outline, mark.station))
        width = width_at(channel.outline, worst.station)
        place = Place("route", channel.name, at=worst.at)
        notes.find("swing", place, number=worst.number, swing=worst.swing.value, width=width)
        if site.study.marks.highest_wave is None:
            notes.assume(STUDY, "marks.highest_wave / Hs", buoys.HIGHEST_WAVE_RATIO, "U", estimated=True)
