"""One route, from its waypoints to a sized and drawn channel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from navplan.channel import checks
from navplan.channel.centreline import Centreline, Element, fit_centreline
from navplan.channel.depth import Reach, depth_case, required_depth, tolerances
from navplan.channel.outline import Outline, without_overlaps
from navplan.channel.parts import Channel, Curve, Depth, Part, Width
from navplan.channel.passage import Passage, passages
from navplan.channel.profiles import Profiles
from navplan.channel.sections import section_stations, sections
from navplan.channel.width import Lanes, bend_width
from navplan.crs import true_bearing
from navplan.metocean.classes import conditions
from navplan.metocean.stations import Weather, weather_on
from navplan.notes import Notes, Place, Term
from navplan.site import Site
from navplan.study.places import Route
from navplan.study.settings import Allowances
from navplan.units import round_up

# A bend is tried on bearings this far apart, for the worst wind and sea that a ship meets as she turns.
_BEND_STEP_DEG = 15.0


@dataclass(frozen=True)
class Sized:
    """An element with its depth and width. A bend has both its neighbours' `lanes` and `weather`."""

    place: Place
    bearing_deg: float
    lanes: tuple[Lanes, ...]
    weather: tuple[Weather, ...]
    reach: Reach
    passages: tuple[Passage, ...]
    depth: Depth
    width: Width


def design_route(site: Site, route: Route, notes: Notes) -> Channel:
    waypoints = site.waypoints[route.name]
    needed = {number: _required_radius(site, route, number) for number in range(1, len(waypoints) - 1)}
    wanted = {number: route.settings(number).bend_radius or term.value for number, term in needed.items()}
    centreline = fit_centreline(waypoints, list(wanted.values()))

    sizer = _Sizer(site, route, centreline, notes)
    straights = {e.number: sizer.straight(e) for e in centreline.elements if e.kind == "segment"}
    sized = [
        straights[e.number]
        if e.kind == "segment"
        else sizer.bend(e, straights[e.number], straights[e.number + 1])
        for e in centreline.elements
    ]
    tapers = tuple(item.lanes[0].settings.taper for item in sized)
    outline = Outline(centreline, tuple(item.width.built for item in sized), tapers)
    toes = [outline.toe(element) for element in centreline.elements]

    parts = []
    for element, item, toe, polygon in zip(
        centreline.elements, sized, toes, without_overlaps(toes), strict=True
    ):
        curve = None
        if element.kind == "bend":
            centre = centreline.point(
                (element.start + element.end) / 2, math.copysign(element.radius, element.turn)
            )
            curve = Curve(element.radius, needed[element.number], math.degrees(element.turn), centre)
        part = Part(
            place=item.place,
            kind="bend" if curve else "straight",
            start=element.start,
            end=element.end,
            bearing_deg=item.bearing_deg,
            side_slope=item.reach.side_slope,
            conditions=() if curve else tuple(item.lanes[0].conditions),
            curve=curve,
            width=item.width,
            depth=item.depth,
            least=site.bed.least(toe),
            sections=sections(
                item.reach, item.passages[0], item.depth.built, outline, site.study.sections.length
            ),
            toe=toe,
            polygon=polygon,
        )
        checks.check_part(part, item.passages, item.reach, notes)
        if curve:
            checks.check_bend(part, curve, wanted[element.number], notes)
        else:
            checks.check_conditions(part, item.lanes[0], item.weather[0], notes)
        parts.append(part)
    channel = Channel(route.name, waypoints, centreline.length, centreline.line(), tuple(parts), outline)
    checks.check_route(channel, route, site, notes)
    return channel


def _required_radius(site: Site, route: Route, bend: int) -> Term:
    names = (*route.settings(bend).vessels, *route.settings(bend + 1).vessels)
    return max((site.ships[name].turning_radius for name in names), key=lambda term: term.value)


@dataclass(frozen=True)
class _Sizer:
    site: Site
    route: Route
    centreline: Centreline
    notes: Notes

    @cached_property
    def straights(self) -> shapely.MultiLineString:
        return shapely.MultiLineString(
            [self.centreline.line(e) for e in self.centreline.elements if not e.turn]
        )

    def straight(self, element: Element) -> Sized:
        site, settings, place = self.site, self.route.settings(element.number), self._place(element)
        levels = site.study.levels
        for key in ("depth", "assumed_depth"):
            if (depth := getattr(settings, key)) and depth + levels.transit <= 0:
                found = f"{key} = {depth:g} leaves no water at the adverse level"
                raise site.study.error(str(place), found, "Check it against [levels].")
        ships = [site.ships[name] for name in settings.vessels]
        bearing = self._bearing(element, 0.5)
        weather = weather_on(
            self.centreline.line(element),
            site.stations,
            named=settings.control_points,
            route=self.straights,
            exposure=settings.exposure,
            place=place,
            notes=self.notes,
        )
        lanes = Lanes(ships, settings, conditions(weather, bearing, settings), levels.transit)
        transits = list(passages(ships, element.number, settings, levels, weather, [bearing], None))
        widest = float(lanes.built(np.zeros(1))[0])
        reach = Reach(
            self._profiles(element, transits, widest, settings.side_slope), lanes.built, settings.side_slope
        )
        ranked, depth = _depth(transits, reach, settings.allowances, given=settings.depth)
        return Sized(place, bearing, (lanes,), (weather,), reach, ranked, depth, lanes.at(depth.built))

    def bend(self, element: Element, before: Sized, after: Sized) -> Sized:
        """Worked under the settings and the weather of each neighbour in turn; the worst governs."""
        lanes, weather = (*before.lanes, *after.lanes), (*before.weather, *after.weather)
        width = bend_width(lanes[0], lanes[1], (before.width, after.width), element.radius)
        count = math.ceil(abs(math.degrees(element.turn)) / _BEND_STEP_DEG) + 1
        bearings = [self._bearing(element, share) for share in np.linspace(0, 1, count)]
        own = {"bend_speed_kn": lanes[0].settings.bend_speed_kn}
        transits = [
            passage
            for number, side, climate in zip(
                (element.number, element.number + 1), lanes, weather, strict=True
            )
            for passage in passages(
                side.ships,
                number,
                side.settings.model_copy(update=own),
                self.site.study.levels,
                climate,
                bearings,
                element.radius,
            )
        ]
        slope = max(side.settings.side_slope for side in lanes)
        profiles = self._profiles(element, transits, width.built, slope)
        reach = Reach(profiles, lambda depths: np.full(depths.shape, width.built), slope)
        allowances = max((side.settings.allowances for side in lanes), key=lambda given: given.tolerance)
        deeper = max(before.depth.built, after.depth.built)
        given = deeper if before.depth.given and after.depth.given else None
        ranked, depth = _depth(
            transits, reach, allowances, given=given, neighbours=(before.depth, after.depth)
        )
        return Sized(
            self._place(element), self._bearing(element, 0.5), lanes, weather, reach, ranked, depth, width
        )

    def _place(self, element: Element) -> Place:
        middle = self.centreline.point((element.start + element.end) / 2)
        return Place(element.kind, self.route.name, element.number, middle)

    def _bearing(self, element: Element, share: float) -> float:
        point = self.centreline.point(element.start + share * element.length)
        return true_bearing(self.site.crs, point, math.degrees(element.heading + share * element.turn))

    def _profiles(
        self, element: Element, transits: Sequence[Passage], width: float, slope: float
    ) -> Profiles:
        """Long enough to hold the overbank bands at any depth that the channel could have."""
        bed, cut = self.site.bed, self.site.study.sections
        stations = section_stations(element, cut.spacing, last=element is self.centreline.elements[-1])
        natural = bed.depth(
            *self.centreline.locate(stations[:, None], np.linspace(-width / 2, width / 2, 21))
        )
        given = [passage.settings.depth or passage.settings.assumed_depth or 0 for passage in transits]
        deepest = max(
            np.nan_to_num(natural).max(), *given, *(2 * passage.ship.draught + 8 for passage in transits)
        )
        reach = max(cut.length / 2, width / 2 + slope * deepest + cut.overbank_band)
        return Profiles.sample(bed, self.centreline, stations, reach, cut.overbank_band)


def _depth(
    transits: Sequence[Passage],
    reach: Reach,
    allowances: Allowances,
    *,
    given: float | None,
    neighbours: Sequence[Depth] = (),
) -> tuple[tuple[Passage, ...], Depth]:
    """The depth, and the passages in the order of its cases."""
    needs = [required_depth(passage, reach) for passage in transits]
    rounded = [
        round_up(need, passage.settings.depth_step) for need, passage in zip(needs, transits, strict=True)
    ]
    built = given or max([*rounded, *(neighbour.built for neighbour in neighbours)])
    cases = [depth_case(passage, reach, built, need) for passage, need in zip(transits, needs, strict=True)]
    order = sorted(
        range(len(cases)), key=lambda index: (-cases[index].required, -round(cases[index].total, 6))
    )
    depth = Depth(
        built=built,
        required=max([*needs, *(neighbour.required for neighbour in neighbours)]),
        given=given is not None,
        dredge_level=built + allowances.tolerance,
        tolerances=tolerances(allowances),
        cases=tuple(cases[index] for index in order),
    )
    return tuple(transits[index] for index in order), depth
