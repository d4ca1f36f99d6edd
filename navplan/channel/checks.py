"""The findings about a sized channel, and the defaults that it rests on."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from navplan.channel.depth import Reach, trial
from navplan.channel.parts import Channel, Curve, DepthCase, Part
from navplan.channel.passage import Passage
from navplan.channel.width import Lanes
from navplan.methods import squat, turning, waves, width
from navplan.methods.section import RESTRICTED
from navplan.metocean.stations import VARIABLES, Weather
from navplan.notes import Notes, Place, Source
from navplan.site import Site
from navplan.study.places import Route
from navplan.study.settings import Settings
from navplan.units import KNOT, G

# Below a millimetre, a shortfall is arithmetic.
SHORTFALL = 1e-3
_LARGE_HEEL_DEG = 10.0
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
    "allowances": {"draught_uncertainty": "N", "survey": "P", "siltation": "N", "dredging": "P"},
    "heel": {"keel_factor": "P", "turning_factor": "U"},
    "wave_response": {"method": "P", "waves_met": "S", "transit_probability": "S"},
}


def check_part(part: Part, transits: Sequence[Passage], reach: Reach, notes: Notes) -> None:
    place, depth = part.place, part.depth
    if depth.built < depth.required - SHORTFALL:
        notes.find(
            "too_shallow", place, built=depth.built, required=depth.required, vessel=depth.governing.vessel
        )
    if part.width.built < part.width.required - SHORTFALL:
        notes.find(
            "too_narrow",
            place,
            built=part.width.built,
            required=part.width.required,
            vessel=part.width.vessel,
        )
    # Her other direction would repeat the same findings, so each vessel is checked on her worst case alone.
    worst = {
        (case.vessel, case.speed_kn): (case, passage)
        for case, passage in reversed([*zip(depth.cases, transits, strict=True)])
    }
    for case, passage in worst.values():
        _check_speed(part, case, passage, reach, notes)
        _check_motions(place, case, passage, notes)
    short = sum(not all(section.overbanks_surveyed) for section in part.sections)
    if short:
        notes.find("overbank_unsurveyed", place, count=short, total=len(part.sections))
    if part.least and part.least.depth <= 0:
        notes.find(
            "dry_ground",
            Place(place.kind, place.name, place.number, part.least.at),
            height=0 - part.least.depth,
        )


def _check_speed(part: Part, case: DepthCase, passage: Passage, reach: Reach, notes: Notes) -> None:
    place, ship, settings = part.place, passage.ship, passage.settings
    water = min(case.water_depth, part.depth.built + passage.levels.transit)
    fnh = float(squat.froude(passage.speed, water))
    if fnh > squat.FROUDE_LIMIT:
        slower = math.floor(10 * squat.FROUDE_LIMIT * math.sqrt(G * water) / KNOT) / 10
        code = "supercritical" if fnh >= 1 else "froude_high"
        notes.find(code, place, vessel=ship.name, froude=fnh, depth=water, speed_kn=slower)
    if settings.assumed_depth is not None:
        code = "assumed_too_deep" if settings.assumed_depth > part.depth.built else "assumed_depth"
        notes.find(code, place, assumed=settings.assumed_depth, built=part.depth.built)

    way = trial(passage, reach, np.array([part.depth.built])).way
    critical = squat.critical_speed(ship, way)[squat.fits("romisch", ship, way)]
    if critical.size and passage.speed >= critical.min():
        slower = math.floor(10 * critical.min() / KNOT) / 10
        notes.find("critical_speed", place, vessel=ship.name, speed_kn=case.speed_kn, critical_kn=slower)
    blockage = way.blockage[way.type == RESTRICTED]
    if blockage.size and blockage.max() > squat.K1_BLOCKAGE_LIMIT:
        notes.find("blockage_high", place, vessel=ship.name, blockage=float(blockage.max()))
    if settings.allowances.squat is not None:
        return
    adopted = next(item for item in case.squats if item.adopted)
    limits = ", ".join(adopted.broken_limits)
    if limits:
        code = "squat_limits" if adopted.fits else "squat_unfit" if settings.squat else "squat_none_fits"
        notes.find(code, place, vessel=ship.name, formula=adopted.title, limits=limits)
    if adopted.source == "U":
        notes.find("squat_unconfirmed", place, formula=adopted.title)
    if settings.squat is None and settings.assumed_depth is None:
        _check_range_edge(part, case, passage, reach, notes)
    if adopted.formula == "barrass3" and settings.barrass_limit:
        k = squat.barrass_factor(float(case.terms["squat"].inputs["S"] or 0))
        if not 1 <= k <= 2:
            notes.find("barrass_raised" if k < 1 else "barrass_lowered", place, vessel=ship.name, k=float(k))


def _check_range_edge(part: Part, case: DepthCase, passage: Passage, reach: Reach, notes: Notes) -> None:
    """A depth can hold for no better reason than that the worst formula has just left its range of h/T."""
    depths = np.array([case.required - passage.settings.depth_step, case.required, part.depth.built])
    if depths[0] + passage.levels.transit <= 0:
        return
    result = trial(passage, reach, depths)
    before, after, _ = result.formula[np.arange(3), result.section]
    carried_on = float(result.squats[before, 2, result.section[0]])
    shortfall = case.total + carried_on - case.terms["squat"].value - part.depth.built
    if before != after and shortfall > passage.settings.depth_step:
        formula = squat.FORMULAS[squat.NAMES[before]].title
        notes.find(
            "squat_range_edge",
            part.place,
            vessel=case.vessel,
            formula=formula,
            depth=case.required,
            squat=carried_on,
        )


def _check_motions(place: Place, case: DepthCase, passage: Passage, notes: Notes) -> None:
    ship, heel, settings = passage.ship, case.terms["heel"], passage.settings
    if "uncapped" in heel.inputs:
        notes.find("heel_capped", place, vessel=ship.name, cap=heel.value, uncapped=heel.inputs["uncapped"])
    angle = sum(float(heel.inputs.get(key) or 0) for key in ("φW", "φR"))
    if angle > _LARGE_HEEL_DEG:
        notes.find("heel_large", place, vessel=ship.name, angle_deg=angle)
    tabled = settings.allowances.waves is None and settings.wave_response.c2 is None
    if (
        tabled
        and passage.sea.magnitude > 0
        and (passage.sea.magnitude > waves.C2_HS[-1] or ship.lpp > waves.C2_LPP[-1])
    ):
        notes.find("waves_beyond_table", place, hs=passage.sea.magnitude, lpp=ship.lpp)


def check_conditions(part: Part, lanes: Lanes, weather: Weather, notes: Notes) -> None:
    place, settings = part.place, lanes.settings
    for condition in part.conditions:
        scale = width.SCALES[condition.variable]
        if not scale.covers[0] <= condition.value <= scale.covers[1]:
            notes.find(
                "beyond_table", place, variable=condition.variable, value=condition.value, unit=condition.unit
            )
        if condition.adopted != condition.computed and not condition.stand_in:
            # A slower class asks for more room in wind and current, so a pinned speed is never plainly safe.
            milder = scale.classes.index(condition.adopted) < scale.classes.index(condition.computed)
            code = "class_pinned_milder" if milder or condition.variable == "speed" else "class_pinned"
            notes.find(
                code,
                place,
                variable=condition.variable,
                pinned=condition.adopted,
                computed=condition.computed,
            )
    for variable in width.untabled(lanes.classes, settings.exposure):
        notes.find("inner_untabled", place, variable=variable, adopted=lanes.classes[variable])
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
            notes.assume(
                place, variable if variable == "waves" else f"{variable}_kn", value, "N", estimated=True
            )
    _note_defaults(Place("route", place.name), settings, notes)
    if settings.banks is None:
        notes.assume(Place("route", place.name), "banks", lanes.banks, "N")


def _note_defaults(place: Place, settings: Settings, notes: Notes) -> None:
    for name, sources in _DEFAULTS.items():
        table = getattr(settings, name) if name else settings
        for key, source in sources.items():
            if key not in table.model_fields_set:
                notes.assume(place, f"{name}.{key}".lstrip("."), getattr(table, key), source)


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
    narrowest = min(part.width.built for part in channel.parts)
    if site.bed.resolution > narrowest / 2:
        notes.find("survey_coarse", channel.place, resolution=site.bed.resolution, width=narrowest)


def _between_bends(channel: Channel) -> list[tuple[Curve, Sequence[Part], Curve]]:
    bends = [(index, part.curve) for index, part in enumerate(channel.parts) if part.curve]
    return [(first, channel.parts[i + 1 : j], second) for (i, first), (j, second) in pairwise(bends)]
