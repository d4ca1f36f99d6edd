"""The findings about a sized channel, and the defaults that it rests on."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import shapely

from navplan.channel.depth import TOLERANCE_SOURCES
from navplan.channel.limits import GivenOutline
from navplan.channel.parts import Channel, Curve, Part, TurningBasin
from navplan.channel.width import Lanes
from navplan.methods import turning
from navplan.metocean.stations import VARIABLES, Weather
from navplan.notes import Notes, Place, Source
from navplan.site import Site
from navplan.study.places import Route
from navplan.units import KNOT, SHORTFALL

_SMALLER_SECTION = 0.95
_UNCHECKED = 0.01
_LEAST_CORNER_DEG = 1.0
_MOSTLY_DRY = 0.5

# The defaults that enter a result, by table and key, with the source of each.
_DEFAULTS: dict[str, dict[str, Source]] = {
    "": {
        "lanes": "N",
        "water": "N",
        "aids": "P",
        "cargo_hazard": "N",
        "taper": "U",
        "width_step": "N",
        "depth_step": "N",
    },
    "allowances": {"draught_uncertainty": "N", **TOLERANCE_SOURCES},
    "heel": {"keel_factor": "P", "turning_factor": "U"},
    "wave_response": {"method": "P", "waves_met": "S", "transit_probability": "S"},
}


def check_part(part: Part, notes: Notes) -> None:
    place, depth, least = part.place, part.depth, part.least
    if not part.width.holds:
        notes.find("too_narrow", place, built=part.width.built, required=part.width.required, vessel=part.width.vessel)
    if short := sum(not all(section.overbanks_surveyed) for section in part.sections):
        notes.find("overbank_unsurveyed", place, count=short, total=len(part.sections))
    if least and least.depth <= 0:
        notes.find("dry_ground", replace(place, at=least.at), height=0 - least.depth)
    if part.existing and least and least.depth < depth.built - SHORTFALL:
        code = "shoal" if least.depth < depth.required - SHORTFALL else "shoal_slight"
        notes.find(code, replace(place, at=least.at), least=least.depth, built=depth.built, required=depth.required)
    section, fitted = part.most_restricted, part.trapezoid
    if part.existing and fitted and section.type != "unrestricted" and fitted.area < _SMALLER_SECTION * section.area:
        notes.find(
            "section_smaller", place, width=fitted.width, slope=fitted.side_slope, area=fitted.area, used=section.area
        )


def check_limits(channel: Channel, outline: GivenOutline, notes: Notes) -> None:
    outside = outline.axis_outside()
    if outside.size:
        place = replace(channel.place, at=outline.centreline.point(float(outside[0])))
        notes.find("axis_outside_limits", place, first=float(outside[0]), last=float(outside[-1]))
    unchecked = 1 - sum(part.polygon.area for part in channel.parts) / outline.limits.area
    if unchecked > _UNCHECKED:
        notes.find("limits_unchecked", channel.place, area_pct=100 * unchecked, reach=outline.reach)


def check_inputs(place: Place, lanes: Lanes, weather: Weather, notes: Notes) -> None:
    """Of a segment: the weather that nobody gave, and its defaults."""
    settings = lanes.settings
    pinned = {
        "wind": settings.classes.cross_wind and settings.allowances.heel is not None,
        "current": settings.classes.cross_current and settings.classes.along_current,
        "waves": settings.classes.waves and settings.allowances.waves is not None,
    }
    for variable in VARIABLES:
        if weather.is_stand_in(variable) and not pinned[variable]:
            size = weather.climates[variable][None].greatest
            value, unit = (size, "m") if variable == "waves" else (size / KNOT, "kn")
            notes.find("weather_missing", place, variable=variable, value=value, unit=unit)
            notes.assume(place, variable if variable == "waves" else f"{variable}_kn", value, "N", estimated=True)
    route = Place("route", place.name)
    for name, sources in _DEFAULTS.items():
        if name != "wave_response" or (settings.wave_response.method == "rom" and settings.allowances.waves is None):
            notes.assume_defaults(route, getattr(settings, name) if name else settings, sources, name and f"{name}.")
    if settings.banks is None:
        notes.assume(route, "banks", lanes.banks, "N")


def check_bend(part: Part, curve: Curve, wanted: float, notes: Notes) -> None:
    needed = curve.required_radius
    if curve.radius < wanted - SHORTFALL:
        notes.find("arc_does_not_fit", part.place, wanted=wanted, radius=curve.radius)
    elif curve.radius < needed.value - SHORTFALL:
        notes.find("radius_small", part.place, radius=curve.radius, required=needed.value)
    if curve.radius <= part.width.built / 2:
        notes.find("bend_too_tight", part.place, radius=curve.radius, width=part.width.built)
    if needed.source != "given" and "k" in needed.inputs:
        notes.assume(Place("route", part.place.name), "radius_loa", needed.inputs["k"], needed.source)


def check_route(channel: Channel, route: Route, site: Site, notes: Notes) -> None:
    for before, straight, after in _between_bends(channel):
        settings = route.settings(straight[0].place.number or 0)
        multiple = settings.least_straight_loa
        if multiple is None:
            multiple = turning.least_straight_loa(same_way=before.turn_deg * after.turn_deg > 0)
        needed = multiple * max(site.ships[name].loa for name in settings.vessels)
        length = straight[-1].end - straight[0].start
        if length < needed - SHORTFALL:
            notes.find("straight_short", straight[0].place, length=length, required=needed, multiple=multiple)
    if any(part.polygon is not part.toe for part in channel.parts):
        notes.find("route_overlaps", channel.place)
    depths = site.bed.depth(*channel.outline.centreline.locate(np.linspace(0, channel.length, 500)))
    dry = int(np.sum(depths <= 0)) / max(int(np.sum(~np.isnan(depths))), 1)
    if dry > _MOSTLY_DRY:
        notes.find("mostly_dry", channel.place, dry_pct=100 * dry)
    japanese = [settings for settings in route.every_setting if settings.wave_response.method == "japanese"]
    for name in dict.fromkeys(name for settings in japanese for name in settings.vessels):
        if site.study.vessels[name].roll_period is None:
            notes.assume(Place("vessel", name), "roll_period", site.ships[name].roll_period, "U", estimated=True)
    for part in channel.parts:
        spacings = site.bed.resolutions(*channel.outline.centreline.locate(np.linspace(part.start, part.end, 100)))
        if (spacings > part.width.built / 2).any():
            notes.find("survey_coarse", part.place, resolution=float(np.nanmax(spacings)), width=part.width.built)
    elements = channel.outline.centreline.elements
    kinks = [_turn(a.heading, b.heading) for a, b in pairwise(elements) if not a.turn and not b.turn]
    if (turned := abs(sum(kinks))) > _LEAST_CORNER_DEG:
        notes.find("turn_without_bend", channel.place, angle_deg=turned)


def check_junctions(channels: Sequence[Channel], basins: Sequence[TurningBasin], notes: Notes) -> None:
    """Where a ship turns from one route into another, no rule for bends has been applied."""
    for first, second in permutations(channels, 2):
        for joint in map(shapely.Point, (first.waypoints[-1], second.waypoints[0])):
            leaves, enters = first.axis.project(joint), second.axis.project(joint)
            reach = max(first.part_at(leaves).width.built, second.part_at(enters).width.built) / 2
            meets = max(first.axis.distance(joint), second.axis.distance(joint)) < reach
            if (
                not meets
                or leaves < min(reach, first.length / 2)
                or second.length - enters < min(reach, second.length / 2)
            ):
                continue  # Or they only share a start, or an end.
            turn = abs(_turn(first.outline.centreline.heading(leaves), second.outline.centreline.heading(enters)))
            if turn > _LEAST_CORNER_DEG and not any(basin.polygon.contains(joint) for basin in basins):
                notes.find("corner", replace(first.place, at=joint.coords[0]), route=second.name, angle_deg=turn)


def _turn(heading: float, onto: float) -> float:
    return (math.degrees(onto - heading) + 180) % 360 - 180


def _between_bends(channel: Channel) -> list[tuple[Curve, Sequence[Part], Curve]]:
    bends = [(index, part.curve) for index, part in enumerate(channel.parts) if part.curve]
    return [(first, channel.parts[i + 1 : j], second) for (i, first), (j, second) in pairwise(bends)]
