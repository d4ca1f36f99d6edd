"""Turning basins and anchorages."""

import math
from collections.abc import Sequence

import shapely

from navplan.channel.parts import Channel, Part, SwingingRoom, TurningBasin
from navplan.channel.quadrature import nodata_pct
from navplan.methods import clearance, turning, waves
from navplan.methods.ship import Ship
from navplan.metocean import climate
from navplan.metocean.stations import weather_on
from navplan.notes import Notes, Place, Term
from navplan.site import Site
from navplan.study.places import Anchorage, Basin
from navplan.study.settings import Settings
from navplan.units import SHORTFALL, Point, round_up

# The circle's area is then right within 0.01 %.
_QUARTER_CIRCLE_EDGES = 64


def design_basin(
    site: Site, channels: Sequence[Channel], name: str, at: Point, basin: Basin, notes: Notes
) -> TurningBasin:
    """It takes the depth and side slope of the deepest segment that reaches it [N]."""
    place, ship = Place("basin", name, at=at), site.ships[str(basin.vessel)]
    needed = turning.basin_diameter(ship, tugs=basin.tugs)
    diameter = basin.diameter or needed
    circle = shapely.Point(at).buffer(diameter / 2, quad_segs=_QUARTER_CIRCLE_EDGES)
    part, settings = approach_to(site, channels, circle)
    hs = _design_hs(site, circle, place, notes)
    required = depth_at_rest(site, ship, settings, hs or 0.0).value
    depth = part.depth.built
    if ship.name not in settings.vessels:  # The approach was not sized for her.
        depth = max(depth, round_up(required, settings.depth_step))
    depth = basin.depth or depth

    if not part.toe.intersects(circle):
        notes.find("basin_unreached", place, distance=part.toe.distance(circle), nearest=part.place.name)
    if diameter < needed - SHORTFALL:
        notes.find("basin_small", place, diameter=diameter, required=needed, vessel=ship.name)
    if depth < required - SHORTFALL:
        # The sea abeam is navplan's own test, and no violation where the depth would do for the approach.
        as_approach = ship.name in settings.vessels and depth >= part.depth.required - SHORTFALL
        notes.find("basin_rolls" if as_approach else "part_too_shallow", place, built=depth, required=required)
    if hs is None:
        notes.find("waves_unknown", place)
    elif hs >= turning.BASIN_HS_LIMIT:
        notes.find("basin_exposed", place, hs=hs, limit=turning.BASIN_HS_LIMIT)
    if "tugs" not in basin.model_fields_set:
        notes.assume(place, "tugs", False, "N")
    least = site.bed.least(circle)
    if least and least.depth <= 0:
        notes.find("dry_ground", Place("basin", name, at=least.at), height=0 - least.depth)
    return TurningBasin(
        place=place,
        vessel=ship.name,
        tugs=basin.tugs,
        diameter=diameter,
        required_diameter=Term("diameter", needed, "k·LOA", "P", {"k": needed / ship.loa, "LOA": ship.loa}),
        depth=depth,
        required_depth=required,
        dredge_level=depth + settings.allowances.tolerance,
        side_slope=part.side_slope if basin.side_slope is None else basin.side_slope,
        reached_by=part.place,
        hs=hs,
        least=least,
        polygon=circle,
    )


def design_anchorage(
    site: Site, channels: Sequence[Channel], name: str, at: Point, anchorage: Anchorage, notes: Notes
) -> SwingingRoom:
    """The chain is for the depth at the anchor at the highest level, and at least for the depth she needs."""
    place, ship, centre = (Place("anchorage", name, at=at), site.ships[str(anchorage.vessel)], shapely.Point(at))
    _, settings = approach_to(site, channels, centre)
    hs = _design_hs(site, centre, place, notes)
    # She lies there through low water, so no tide is counted on.
    required = depth_at_rest(site, ship, settings, hs or 0.0).value + site.study.levels.tide
    h = max(site.bed.depth_at(at) or 0.0, required) + site.study.levels.highest
    inputs = {"LOA": ship.loa, "k": anchorage.scope, "h": h, "m": anchorage.margin}
    needed = Term(
        "radius", turning.anchorage_radius(ship, h, anchorage.scope, anchorage.margin), "LOA + k·h + m", "U", inputs
    )
    radius = anchorage.radius or needed.value
    circle = centre.buffer(radius, quad_segs=_QUARTER_CIRCLE_EDGES)
    unsurveyed = nodata_pct(site.bed, circle)
    least = site.bed.least(circle)

    if hs is None:
        notes.find("waves_unknown", place)
    elif hs > waves.C2_HS[-1] and settings.wave_response.c2 is None:
        notes.find("waves_beyond_table", place, hs=hs, lpp=ship.lpp)
    if radius < needed.value - SHORTFALL:
        notes.find("anchorage_small", place, radius=radius, required=needed.value, vessel=ship.name)
    if least and least.depth < required - SHORTFALL:
        spot = Place("anchorage", name, at=least.at)
        notes.find("anchorage_shallow", spot, least=least.depth, required=required, vessel=ship.name)
    if unsurveyed:
        notes.find("unsurveyed", place, nodata_pct=math.ceil(10 * unsurveyed) / 10)
    for channel in channels:
        if any(part.toe.intersects(circle) for part in channel.parts):
            notes.find("anchorage_in_channel", place, route=channel.name)
    return SwingingRoom(place, ship.name, radius, needed, required, least, unsurveyed, circle)


def approach_to(site: Site, channels: Sequence[Channel], area: shapely.Geometry) -> tuple[Part, Settings]:
    """The deepest part that reaches an area, a straight before a bend; else the nearest."""
    parts = [part for channel in channels for part in channel.parts]
    part = min(parts, key=lambda part: (part.toe.distance(area), part.kind == "bend", -part.depth.built))
    return part, site.study.settings(part.place.name, part.place.number)


def _design_hs(site: Site, area: shapely.Geometry, place: Place, notes: Notes) -> float | None:
    stations = [station for station in site.stations if "waves" in station.climate]
    weather = weather_on(area, stations, named=None, route=None, exposure="inner", place=place, notes=notes)
    return None if weather.is_stand_in("waves") else weather.worst("waves", climate.magnitude)[1].effect


def depth_at_rest(site: Site, ship: Ship, settings: Settings, hs: float) -> Term:
    """With no squat or heel, and the sea abeam, since she swings through every heading [N]."""
    given = settings.allowances
    density = clearance.density_sinkage(ship.draught, settings.water) if given.density is None else given.density
    afloat = ship.draught + given.draught_uncertainty + density
    motion = float(waves.motion(ship, hs, 90.0, 0.0, afloat, settings.wave_response))
    motion = max(motion, given.waves or 0.0)  # A given allowance is for the route, so it cannot lower this one.
    net = clearance.net_clearance(settings.bottom)
    if given.net_ukc_rule == "captaincy":
        share = clearance.CAPTAINCY_SHARE[settings.bottom]
        net = (afloat + motion) * share / (1 - share)
    net = net if given.net_ukc is None else given.net_ukc
    margin, level = clearance.manoeuvrability_margin(ship.draught), site.study.levels.transit
    inputs = {"T": ship.draught, "ΔT": afloat - ship.draught, "Z": motion, "UKC": net, "MM": margin, "WL": level}
    return Term("h", afloat + max(motion + net, margin) - level, "T + ΔT + max(Z + UKC, MM) − WL", "N", inputs)
