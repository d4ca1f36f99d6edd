"""Each floating pier on its site: the study's own bed, water levels and climate size it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np
import shapely

from navplan.channel.parts import Channel
from navplan.channel.quadrature import nodata_pct
from navplan.channel.survey_checks import check_survey
from navplan.crs import true_bearing
from navplan.errors import suggest
from navplan.metocean.climate import DesignValue
from navplan.metocean.extremes import extreme, extreme_by_bearing
from navplan.metocean.stations import Variable, Weather, weather_on
from navplan.notes import Notes, Place
from navplan.piers.anchoring import Ground, corner_lines
from navplan.piers.checks import verdict
from navplan.piers.floating import work_out
from navplan.piers.loads import WANDER_DEG, Flows
from navplan.piers.parts import ANGLES_DEG, Floating, Level, SizedPier
from navplan.site import Site
from navplan.study.piers import Pier
from navplan.units import KNOT, Array, Point

# A flow's wander is carried out to the next angle that is tried, so that none of it falls between two.
_REACH_DEG = float(ANGLES_DEG[1]) - 0.01
# Up to this, the water counts as sheltered and its waves draw no warning [N].
_SHELTERED_HS = 0.3


class Area(Protocol):
    """Water that ships use: a basin, an anchorage or a berth's pocket."""

    @property
    def place(self) -> Place: ...

    @property
    def polygon(self) -> shapely.Geometry: ...


def design_piers(
    site: Site, routes: Sequence[Channel], notes: Notes, areas: Sequence[Area] = ()
) -> tuple[SizedPier, ...]:
    return tuple(design_pier(site, routes, *pier, notes, areas) for pier in site.piers)


def design_pier(
    site: Site, routes: Sequence[Channel], name: str, at: Point, pier: Pier, notes: Notes, areas: Sequence[Area] = ()
) -> SizedPier:
    place = Place("pier", name, at=at)
    heading = math.radians(pier.heading_deg - true_bearing(site.crs, at, 0))
    axes = np.array([(math.sin(heading), math.cos(heading)), (math.cos(heading), -math.sin(heading))])

    def placed(shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda points: at + points @ axes)

    hull = placed(shapely.box(-pier.length / 2, -pier.beam / 2, pier.length / 2, pier.beam / 2))
    ground = _ground(site, pier, hull, lambda point: placed(shapely.Point(point)).coords[0], place, notes)
    floating = work_out(pier, _flows(site, pier, hull, place, notes), ground, place, notes)
    laid = floating.mooring.lines if floating.mooring else ()
    lines = tuple(placed(shapely.LineString([line.fairlead, line.anchor])) for line in laid)
    swept = floating.mooring and placed(floating.mooring.swept)

    if swept and pier.depth is None:
        _check_survey(site, floating, lines, swept, place, notes)
    elif (least := site.bed.least(hull)) and not _grounds(floating, floating.depth) and _grounds(floating, least.depth):
        notes.find("pier_survey_aground", replace(place, at=least.at), least=least.depth, draught=floating.deepest[0])
    check_survey(site, (), [(place, swept or hull, floating.depth or 0)], notes)
    for route in routes:
        if any(part.toe.intersects(shape) for part in route.parts for shape in (swept or hull, *lines)):
            notes.find("pier_in_channel", place, route=route.name)
    for area in areas:
        if any(area.polygon.intersects(shape) for shape in (swept or hull, *lines)):
            notes.find("pier_in_area", place, kind_word=area.place.kind, name=area.place.name)
    extent = shapely.GeometryCollection([swept or hull, *lines]).convex_hull
    return SizedPier(place, pier.heading_deg, floating, verdict(place, notes), hull, lines, swept, extent)


def _check_survey(
    site: Site,
    floating: Floating,
    lines: Sequence[shapely.LineString],
    swept: shapely.Geometry,
    place: Place,
    notes: Notes,
) -> None:
    """Under its anchors, and wherever its lines let it go."""
    laid = zip(lines, floating.given.anchoring.lines or corner_lines(floating.given), strict=True)
    unsurveyed = [
        str(number)
        for number, (line, given) in enumerate(laid, start=1)
        if given.depth is None and site.bed.depth_at(line.coords[-1]) is None
    ]
    if unsurveyed:
        notes.find("pier_anchor_unsurveyed", place, lines=", ".join(unsurveyed), depth=floating.depth)
    if share := nodata_pct(site.bed, swept):
        notes.find("pier_unsurveyed", place, nodata_pct=math.ceil(10 * share) / 10)
    if (least := site.bed.least(swept)) and not _grounds(floating, floating.depth) and _grounds(floating, least.depth):
        notes.find("pier_drifts_aground", replace(place, at=least.at), least=least.depth, draught=floating.deepest[0])


def _grounds(floating: Floating, depth: float | None) -> bool:
    return depth is not None and depth + floating.levels["lowest"] <= floating.deepest[0]


def _ground(
    site: Site, pier: Pier, hull: shapely.Geometry, on_grid: Callable[[Point], Point], place: Place, notes: Notes
) -> Ground:
    """A given depth is taken as a flat bed. Else it is the least under the hull, and the survey's at each anchor."""
    levels = site.study.levels
    if missing := [key for key in ("adverse", "highest") if key not in levels.model_fields_set]:
        notes.find("no_levels", place, keys=", ".join(missing))
    water: dict[Level, float] = {"lowest": 0 - levels.adverse, "highest": levels.highest}
    least = site.bed.least(hull)
    if (given := pier.depth) is not None:
        if least and least.depth < given - 0.1:
            notes.find("pier_depth_given", place, given=given, least=least.depth)
        return Ground(water, given, lambda _: given)
    if least is None:
        remedy = "Give 'depth', the charted depth there, or a survey that covers it."
        raise site.study.error(f"piers[{place.name!r}]", "the depth at it is unknown", remedy)

    def depth_at(point: Point) -> float:
        depth = site.bed.depth_at(on_grid(point))
        return least.depth if depth is None else depth

    return Ground(water, least.depth, depth_at)


def _flows(site: Site, pier: Pier, hull: shapely.Geometry, place: Place, notes: Notes) -> Flows:
    known = [station.name for station in site.stations]
    for name in pier.control_points or ():
        if name not in known:
            where = f"piers[{place.name!r}].control_points"
            raise site.study.error(where, f"no control point is named '{name}'", suggest(name, known))
    weather = weather_on(
        hull, site.stations, named=pier.control_points, route=None, exposure="inner", place=place, notes=notes
    )
    if weather.is_stand_in("waves"):
        notes.find("waves_unknown", place)
    elif (hs := max(map(extreme, weather.climates["waves"].values()))) > _SHELTERED_HS:
        notes.find("pier_waves", place, hs=hs)
    return Flows(_speeds(weather, "wind", pier, place, notes), _speeds(weather, "current", pier, place, notes))


def _speeds(weather: Weather, variable: Variable, pier: Pier, place: Place, notes: Notes) -> Array:
    """From each angle off the bow."""
    climates = weather.climates[variable]
    point, strongest = max(climates.items(), key=lambda item: extreme(item[1]))
    knots = extreme(strongest) / KNOT
    if point is None:
        notes.find("weather_missing", place, variable=variable, value=knots, unit="kn")
    elif not isinstance(strongest, DesignValue) and not getattr(strongest, "fifty_year", None):
        notes.find("pier_short_record", place, variable=variable, speed=knots, point=point)
    if pier.directions == "all":
        return np.full(ANGLES_DEG.shape, extreme(strongest))
    bearings = pier.heading_deg + ANGLES_DEG + (180 if variable == "current" else 0)
    speeds = [extreme_by_bearing(climate, bearings, WANDER_DEG + _REACH_DEG) for climate in climates.values()]
    return np.asarray(np.max(speeds, axis=0))
