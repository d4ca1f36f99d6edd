"""One route, from its waypoints to a sized and drawn channel."""

import math

import numpy as np
import shapely

from navplan.channel import checks, condition, curves, depth_checks, width_checks
from navplan.channel.centreline import Element, fit_centreline
from navplan.channel.depth import trial
from navplan.channel.limits import GivenOutline
from navplan.channel.outline import Outline, TaperedOutline, without_overlaps
from navplan.channel.parts import Channel, Curve, Part
from navplan.channel.sections import sections
from navplan.channel.sizing import Sized, Sizer
from navplan.channel.working import working
from navplan.notes import Notes, Place, Term
from navplan.site import Site
from navplan.study.places import Route


def design_route(site: Site, route: Route, notes: Notes) -> Channel:
    waypoints = site.waypoints[route.name]
    bends = range(1, len(waypoints) - 1)
    wanted = {bend: route.settings(bend).bend_radius or _required_radius(site, route, bend).value for bend in bends}
    trace = site.traces.get(route.name)
    # A traced bend keeps its own radius where that is the gentler.
    radii = [
        radius if not trace or route.settings(bend).bend_radius else max(radius, trace.radii[bend - 1])
        for bend, radius in wanted.items()
    ]
    centreline = fit_centreline(waypoints, radii)
    if trace:
        deviation = shapely.distance(centreline.line(), shapely.points(trace.line.coords)).max()
        place = Place("route", route.name, at=waypoints[0])
        notes.find(
            "route_reduced", place, vertices=trace.vertices, waypoints=len(waypoints), deviation=float(deviation)
        )

    limits = None
    if route.limits:
        limits = GivenOutline(centreline, site.limits[route.name], site.study.sections.length / 2)
    sized = Sizer(site, route, centreline, limits, notes).every_element()
    widths, tapers = zip(*((item.width.built, item.lanes[0].settings.taper) for item in sized), strict=True)
    outline = limits or TaperedOutline(centreline, widths, tapers)
    toes = [outline.toe(element) for element in centreline.elements]

    parts = []
    for element, item, toe, polygon in zip(centreline.elements, sized, toes, without_overlaps(toes), strict=True):
        part = _part(site, route, outline, element, item, toe, polygon)
        depth_checks.check_passages(part.place, part.depth, item.passages, item.reach, notes)
        checks.check_part(part, notes)
        if part.curve:
            checks.check_bend(part, part.curve, wanted[element.number], notes)
        else:
            width_checks.check_classes(part.place, item.lanes[0], notes)
            checks.check_inputs(part.place, item.lanes[0], item.weather[0], notes)
        parts.append(part)
    channel = Channel(
        name=route.name,
        waypoints=waypoints,
        length=centreline.length,
        axis=centreline.line(),
        parts=tuple(parts),
        shoals=condition.shoals(site.bed, [part for part in parts if part.quarters]),
        profile=curves.long_profile(site.bed, outline),
        outline=outline,
    )
    checks.check_route(channel, route, site, notes)
    if limits:
        checks.check_limits(channel, limits, notes)
    return channel


def _required_radius(site: Site, route: Route, bend: int) -> Term:
    names = (*route.settings(bend).vessels, *route.settings(bend + 1).vessels)
    return max((site.ships[name].turning_radius for name in names), key=lambda term: term.value)


def _part(
    site: Site,
    route: Route,
    outline: Outline,
    element: Element,
    item: Sized,
    toe: shapely.Geometry,
    polygon: shapely.Geometry,
) -> Part:
    curve = None
    if element.turn:
        centre = outline.centreline.point(
            (element.start + element.end) / 2, math.copysign(element.radius, element.turn)
        )
        curve = Curve(element.radius, _required_radius(site, route, element.number), math.degrees(element.turn), centre)
    passage, case = item.passages[0], item.depth.governing
    cuts = sections(item.reach, passage, item.depth.built, outline, site.study.sections.length)
    stated = [side.settings.existing for side in item.lanes]
    existing = any(route.limits is not None if flag is None else flag for flag in stated)
    checked = existing or item.depth.given
    most_restricted = next(cut for cut in cuts if cut.station == case.station)
    way = trial(passage, item.reach, np.array([item.depth.built])).governing_way()
    return Part(
        place=item.place,
        kind="bend" if curve else "straight",
        start=element.start,
        end=element.end,
        length=element.length,
        existing=existing,
        bearing_deg=item.bearing_deg,
        side_slope=item.reach.side_slope,
        conditions=() if curve else tuple(item.lanes[0].conditions),
        curve=curve,
        width=item.width,
        depth=item.depth,
        least=site.bed.least(toe),
        sections=cuts,
        quarters=condition.quarters(site.bed, outline, element, toe) if checked else (),
        trapezoid=condition.fit_trapezoid(item.reach.profiles, most_restricted, passage.ship) if checked else None,
        working=working(passage, case, item.reach.side_slope),
        squat_curves=curves.squat_curves(passage, way),
        wave_curves=curves.wave_curves(passage, case.terms["waves"], case.water_depth),
        toe=toe,
        polygon=polygon,
        passages=item.passages,
        reach=item.reach,
        weather=item.weather,
    )
