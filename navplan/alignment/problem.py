"""All that is fixed in one search: the ends, the points to pass, the things to keep off, and the costs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import shapely

from navplan.alignment.given import Compulsory, Constraints, Rock
from navplan.alignment.plane import Positions, positions
from navplan.alignment.templates import Templates
from navplan.methods import turning
from navplan.methods.clearance import air_clearance
from navplan.site import Site
from navplan.study.places import Basin, Route
from navplan.units import SHORTFALL, Point

# Routes are really different if they lie this many widths apart somewhere, and this share of their length [N].
_APART_WIDTHS = 2.0
_APART_SHARE = 0.04
# With sailing free, routes that need no dredging would all tie. A metre then counts as this many m³.
_LEAST_SAILING = 0.01


@dataclass(frozen=True)
class Obstacle:
    """Land and unsurveyed water have no shape of their own: the bed says where they are."""

    kind: Literal["land", "unsurveyed_water", "no-go_area", "bridge"]
    name: str = ""
    shape: shapely.Geometry | None = None


LAND, UNSURVEYED = Obstacle("land"), Obstacle("unsurveyed_water")


@dataclass(frozen=True)
class Problem:
    """Within `berthing`, around the two ends, the floor may reach onto land or past the survey if it has to.

    `sailing` is the cost of a metre, and `dearest` that of the dearest m³. With `strict`, the headings on which a
    given width or depth falls short are shunned, and so are overbanks too shallow for the ship.
    """

    site: Site
    route: Route
    templates: Templates
    own: Positions
    through: tuple[Compulsory, ...]
    basins: tuple[Basin, ...]
    obstacles: tuple[Obstacle, ...]
    rock: tuple[Rock, ...]
    berthing: shapely.Geometry
    sailing: float
    dearest: float
    apart: float
    strict: bool = False

    @property
    def stops(self) -> Positions:
        """The ends, with the compulsory points between them."""
        ends = self.site.waypoints[self.route.name]
        return positions([ends[0], *(point.at for point in self.through), ends[-1]])

    @property
    def leeway(self) -> list[float]:
        """How far off each stop the axis may pass."""
        return [0.0, *(point.within for point in self.through), 0.0]

    @property
    def berthing_radius(self) -> float:
        return self.templates.widest

    @property
    def ashore(self) -> float:
        """How far from the water an end may lie: the survey cannot place a shore or its own edge more closely."""
        return max(self.site.bed.resolution, 10.0)


def pose(site: Site, route: Route, constraints: Constraints) -> Problem:
    own, costs = site.waypoints[route.name], site.study.alignment
    axis, ends = shapely.LineString(own), shapely.MultiPoint([own[0], own[-1]])
    if shapely.Point(own[0]).distance(shapely.Point(own[-1])) < 1:
        raise site.study.error(f"routes[{route.name!r}]", "it ends where it starts", "Split it into two routes.")
    templates = Templates(site, route)
    through = [point for point in constraints.through if point.route == route.name]
    basins = []
    for name, at, basin in site.basins:
        radius = (basin.diameter or turning.basin_diameter(site.ships[str(basin.vessel)], tugs=basin.tugs)) / 2
        reach = radius + templates.widest / 2
        if axis.distance(shapely.Point(at)) <= reach:
            basins.append(basin.model_copy(update={"name": name, "at": at, "path": None, "crs": None}))
            if ends.distance(shapely.Point(at)) > reach:
                through.insert(_place_in_order(axis, through, at), Compulsory(name, route.name, at, radius))
    rocky = constraints.rock or any(settings.bottom == "rock" for settings in route.every_setting)
    sailing = max(costs.sailing_cost_km / 1000, _LEAST_SAILING * costs.soft_cost_m3)
    return Problem(
        site=site,
        route=route,
        templates=templates,
        own=positions(own),
        through=tuple(through),
        basins=tuple(basins),
        obstacles=(
            LAND,
            UNSURVEYED,
            *(Obstacle("no-go_area", area.name, area.polygon) for area in constraints.no_go),
            *_impassable_bridges(site, route, templates.narrowest),
        ),
        rock=constraints.rock,
        berthing=ends.buffer(templates.widest),
        sailing=sailing,
        dearest=max(costs.soft_cost_m3, costs.rock_cost_m3 if rocky else 0, sailing / 1000),
        apart=max(_APART_WIDTHS * templates.widest, _APART_SHARE * shapely.LineString([own[0], own[-1]]).length),
    )


def _place_in_order(axis: shapely.LineString, through: list[Compulsory], at: Point) -> int:
    return sum(axis.project(shapely.Point(point.at)) < axis.project(shapely.Point(at)) for point in through)


def _impassable_bridges(site: Site, route: Route, narrowest: float) -> Iterator[Obstacle]:
    """Those too low for a vessel that sails the whole route, or too narrow on every heading."""
    segments = [route.settings(number) for number in range(1, len(site.waypoints[route.name]))]
    ships = [site.ships[name] for name in route.vessels if all(name in settings.vessels for settings in segments)]
    for bridge in site.study.bridges:
        needs = [
            ship.air_draught
            + (
                min(air_clearance(ship.air_draught, ship.draught, settings.exposure) for settings in segments)
                if bridge.clearance is None
                else bridge.clearance
            )
            for ship in ships
            if ship.air_draught is not None
        ]
        low = max(needs, default=0) > bridge.height_above_datum - site.study.levels.highest + SHORTFALL
        if (needs and low) or (bridge.span and bridge.span < narrowest - SHORTFALL):
            yield Obstacle("bridge", bridge.name, site.bridges[bridge.name])
