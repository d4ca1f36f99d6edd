"""The depth and width of each element of a route."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely
import shapely.ops

from navplan.channel.centreline import Centreline, Element
from navplan.channel.depth import Reach, depth_case, required_depth, tolerances
from navplan.channel.limits import GivenOutline
from navplan.channel.mends import mends
from navplan.channel.parts import Depth, Width
from navplan.channel.passage import Passage, passages
from navplan.channel.profiles import Profiles
from navplan.channel.sections import section_stations
from navplan.channel.width import Lanes, bend_width
from navplan.crs import true_bearing
from navplan.methods.section import CANAL
from navplan.metocean.classes import conditions
from navplan.metocean.stations import Weather, weather_on
from navplan.notes import Notes, Place
from navplan.site import Site
from navplan.study.places import Route
from navplan.study.settings import Allowances, Settings
from navplan.units import SHORTFALL, Array, round_up

# A bend is tried on bearings this far apart, for the worst wind and sea that a ship meets as she turns.
_BEND_STEP_DEG = 15.0
_OUTSIDE_DEPTHS_TRIED = 7
_NARROWEST = 1.0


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


@dataclass(frozen=True)
class Sizer:
    site: Site
    route: Route
    centreline: Centreline
    limits: GivenOutline | None
    notes: Notes

    def every_element(self) -> list[Sized]:
        elements = self.centreline.elements
        straights = {element.number: self._straight(element) for element in elements if not element.turn}
        return [
            self._bend(e, straights[e.number], straights[e.number + 1]) if e.turn else straights[e.number]
            for e in elements
        ]

    @cached_property
    def _axis(self) -> shapely.LineString:
        return self.centreline.line()

    def _with_half_of_each_bend(self, element: Element) -> shapely.LineString:
        """The water whose weather is a segment's. A bend has none of its own: it takes both its neighbours'."""
        bends = {other.number: other.length / 2 for other in self.centreline.elements if other.turn}
        first, last = element.start - bends.get(element.number - 1, 0), element.end + bends.get(element.number, 0)
        return shapely.ops.substring(self._axis, first, last)

    def _straight(self, element: Element) -> Sized:
        site, place, levels = self.site, self._place(element), self.site.study.levels
        settings = self._within_limits(self.route.settings(element.number), "width", element)
        ships = [site.ships[name] for name in settings.vessels]
        bearing = self._bearing(element, 0.5)
        weather = weather_on(
            self._with_half_of_each_bend(element),
            site.stations,
            named=settings.control_points,
            route=self._axis,
            exposure=settings.exposure,
            place=place,
            notes=self.notes,
        )
        self._require_what_the_methods_need(settings, weather, place)
        lanes = Lanes(ships, settings, conditions(weather, bearing, settings), min(levels.in_formulas, 0))
        transits = list(passages(ships, element.number, settings, levels, weather, [bearing], None))
        reach = self._reach(element, transits, lanes.built, settings.side_slope)
        ranked, depth = size_depth(transits, reach, settings.allowances, given=settings.depth)
        return Sized(place, bearing, (lanes,), (weather,), reach, ranked, depth, lanes.at(depth.built))

    def _bend(self, element: Element, before: Sized, after: Sized) -> Sized:
        """Worked under the settings and the weather of each neighbour in turn; the worst governs."""
        lanes, weather = (*before.lanes, *after.lanes), (*before.weather, *after.weather)
        leading = replace(lanes[0], settings=self._within_limits(lanes[0].settings, "bend_width", element))
        width = bend_width(leading, lanes[1], (before.width, after.width), element.radius)
        count = math.ceil(abs(math.degrees(element.turn)) / _BEND_STEP_DEG) + 1
        bearings = [self._bearing(element, share) for share in np.linspace(0, 1, count)]
        transits: list[Passage] = []
        for number, side, climate in zip((element.number, element.number + 1), lanes, weather, strict=True):
            settings = side.settings.model_copy(update={"bend_speed_kn": leading.settings.bend_speed_kn})
            transits += passages(
                side.ships, number, settings, self.site.study.levels, climate, bearings, element.radius
            )
        slope = max(side.settings.side_slope for side in lanes)
        reach = self._reach(element, transits, partial(np.full_like, fill_value=width.built, dtype=float), slope)
        allowances = max((side.settings.allowances for side in lanes), key=lambda given: given.tolerance)
        given = max(before.depth.built, after.depth.built) if before.depth.given and after.depth.given else None
        ranked, depth = size_depth(transits, reach, allowances, given=given, neighbours=(before.depth, after.depth))
        return Sized(self._place(element), self._bearing(element, 0.5), lanes, weather, reach, ranked, depth, width)

    def _within_limits(self, settings: Settings, key: str, element: Element) -> Settings:
        """Limits give each element a width: its least."""
        if self.limits is None:
            return settings
        return settings.model_copy(update={key: max(self.limits.least_width(element), _NARROWEST)})

    def _require_what_the_methods_need(self, settings: Settings, weather: Weather, place: Place) -> None:
        study = self.site.study
        for key in ("depth", "assumed_depth"):
            if (depth := getattr(settings, key)) and depth + study.levels.transit <= 0:
                found = f"{key} = {depth:g} leaves no water at the adverse level"
                raise study.error(str(place), found, "Check it against [levels].")
        if settings.wave_response.method == "japanese" and settings.allowances.waves is None:
            for name, waves in weather.climates["waves"].items():
                if waves.greatest > 0 and waves.periods is None:
                    found = f"the waves at {name} have no periods" if name else "no control point gives the waves"
                    remedy = "The Japanese method searches a stated range of periods: give it, such as tp = [7, 14]."
                    raise study.error(str(place), found, remedy)

    def _place(self, element: Element) -> Place:
        middle = self.centreline.point((element.start + element.end) / 2)
        return Place(element.kind, self.route.name, element.number, middle)

    def _bearing(self, element: Element, share: float) -> float:
        point = self.centreline.point(element.start + share * element.length)
        return true_bearing(self.site.crs, point, math.degrees(element.heading + share * element.turn))

    def _reach(
        self, element: Element, transits: Sequence[Passage], width: Callable[[Array], Array], slope: float
    ) -> Reach:
        """With profiles long enough to hold the overbank bands at any depth that the channel could have."""
        bed, cut = self.site.bed, self.site.study.sections
        stations = section_stations(element, cut.spacing, last=element is self.centreline.elements[-1])
        if self.limits:
            port, starboard = self.limits.edges(stations)
        else:
            starboard = np.full(stations.shape, width(np.zeros(1))[0] / 2)  # It is widest when shallowest.
            port = -starboard
        natural = bed.depth(*self.centreline.locate(stations[:, None], np.linspace(port, starboard, 21, axis=1)))
        given = [passage.settings.depth or passage.settings.assumed_depth or 0 for passage in transits]
        deepest = max(np.nan_to_num(natural).max(), *given, *(2 * passage.ship.draught + 8 for passage in transits))
        widths = np.maximum(starboard - port, _NARROWEST)
        half = max(cut.length / 2, widths.max() / 2 + slope * deepest + cut.overbank_band)
        profiles = Profiles.sample(bed, self.centreline, stations, (port + starboard) / 2, half, cut.overbank_band)
        return Reach(profiles, partial(_as_row, widths) if self.limits else partial(_as_column, width), slope)


def _as_row(widths: Array, depths: Array) -> Array:
    return widths[None, :]


def _as_column(width: Callable[[Array], Array], depths: Array) -> Array:
    return width(depths)[:, None]


def size_depth(
    transits: Sequence[Passage],
    reach: Reach,
    allowances: Allowances,
    *,
    given: float | None,
    neighbours: Sequence[Depth] = (),
) -> tuple[tuple[Passage, ...], Depth]:
    """The depth, and the passages in the order of its cases."""
    # Dout hardly moves with the depth, so the Japanese method's costly search is done at a guess and redone once.
    built = given or 1.25 * max(passage.ship.draught for passage in transits)
    for _ in range(2 if not given and any(passage.swells for passage in transits) else 1):
        transits = [_with_outside_depths(passage, reach, built) for passage in transits]
        needs = [required_depth(passage, reach) for passage in transits]
        rounded = [round_up(need, passage.settings.depth_step) for need, passage in zip(needs, transits, strict=True)]
        built = given or max([*rounded, *(neighbour.built for neighbour in neighbours)])
    cases = []
    for passage, need in zip(transits, needs, strict=True):
        case = depth_case(passage, reach, built, need)
        cases.append(case if case.holds else replace(case, mends=mends(passage, reach, built)))
    order = sorted(range(len(cases)), key=lambda index: (-cases[index].required, -round(cases[index].total, 6)))
    required = max([*needs, *(neighbour.required for neighbour in neighbours)])
    depth = Depth(
        built=built,
        required=required,
        given=given is not None,
        margin=built - required,
        holds=built >= required - SHORTFALL,
        dredge_level=built + allowances.tolerance,
        tolerances=tolerances(allowances),
        cases=tuple(cases[index] for index in order),
    )
    return tuple(transits[index] for index in order), depth


def _with_outside_depths(passage: Passage, reach: Reach, depth: float) -> Passage:
    """The sections' values of Dout, or a spread of them. In a canal the waves run in the channel itself [N]."""
    if not passage.swells:
        return passage
    trenches = reach.trenches(np.array([depth]), passage.settings.assumed_depth)
    outside = np.where(trenches.types(None) == CANAL, trenches.mean_depth, trenches.outside_depth)
    distinct = np.unique((outside + passage.levels.in_formulas).round(3))
    spread = np.quantile(distinct, np.linspace(0, 1, _OUTSIDE_DEPTHS_TRIED), method="nearest")
    return replace(passage, outside_depths=tuple(np.unique(spread).tolist()))
