"""The water that a berth needs under its ships, and the height of its deck above the waves."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import shapely

from navplan.bathymetry.bed import Sounding
from navplan.berths.hulls import Level
from navplan.berths.layout import Quay
from navplan.channel.basins import approach_to, depth_at_rest
from navplan.channel.parts import Channel
from navplan.channel.quadrature import nodata_pct
from navplan.methods import quay
from navplan.metocean import climate
from navplan.metocean.extremes import extreme
from navplan.metocean.series import TimeSeries
from navplan.metocean.stations import Weather
from navplan.notes import Notes, Place, Source, Term
from navplan.site import Site
from navplan.study.settings import Settings
from navplan.units import SHORTFALL, round_up

# The pocket's width is so many beams, and at least this much more than one [U].
_WIDTH_BEAMS, _WIDTH_SPARE = 1.5, 5.0
# Where no route says otherwise. An unknown bottom is taken as the hardest.
_ALONE = {"bottom": "rock", "side_slope": 3.0, "water": "salt"}
_DECK_STEP = 0.1
# A wall retains ground up to this height above datum, as far back as a slope would have run.
_RETAINED_HEIGHT = 10.0


@dataclass(frozen=True)
class Pocket:
    """`retained` is the ground behind a solid quay, where no slope is cut."""

    width: float
    depth: float
    required_depth: Term
    vessel: str
    hs: float
    dredge_level: float
    side_slope: float
    least: Sounding | None
    nodata_pct: float
    polygon: shapely.Polygon
    retained: shapely.Polygon | None = field(metadata={"figure": False})


@dataclass(frozen=True)
class Deck:
    """`wave_from` says where the 50-year Hs comes from: given, a record's extremes, or the greatest known."""

    level: float
    required: Term
    wave_from: str


def size_pocket(site: Site, channels: Sequence[Channel], berth: Quay, weather: Weather, notes: Notes) -> Pocket:
    """It is as long as the berth. A ship lies there through low water, so no tide is counted on."""
    place, given, beam = berth.place, berth.given, max(hull.beam for hull in berth.hulls)
    width = given.pocket_width or max(_WIDTH_BEAMS * beam, beam + _WIDTH_SPARE)
    if not given.pocket_width:
        notes.assume(place, "pocket_width", width, "U")
    span = -berth.length / 2, berth.length / 2
    polygon = berth.frame.box(*span, 0, width)
    settings = _settings(site, channels, berth, polygon, notes)
    # An allowance for waves that is given for the berth stands in place of the computed one.
    hs = weather.worst("waves", climate.magnitude)[1].effect
    felt = hs if given.allowances.waves is None else 0.0
    needs = {hull.name: depth_at_rest(site, site.ships[hull.name], settings, felt) for hull in berth.hulls}
    vessel, levels = max(needs, key=lambda name: needs[name].value), site.study.levels
    at_rest = needs[vessel]
    required = Term("h", at_rest.value + levels.tide, at_rest.method, "N", {**at_rest.inputs, "WL": -levels.adverse})
    depth = given.depth or round_up(required.value, settings.depth_step)
    if depth - levels.adverse <= 0:
        found = f"{depth:g} m leaves no water at the adverse level"
        raise site.study.error(f"berths[{place.name!r}].depth", found, "Give the depth below datum, in metres.")
    if depth < required.value - SHORTFALL:
        notes.find("berth_shallow", place, depth=depth, required=required.value, vessel=vessel)

    least = site.bed.least(polygon) if site.study.bathymetry else None
    if least is None:
        notes.find("berth_unsurveyed", place)
    elif (middle := site.bed.depth_at(berth.frame.point((0, width / 2)))) is not None and middle <= 0:
        notes.find("berth_dry", Place("berth", place.name, at=least.at), height=0 - least.depth)
    run = settings.side_slope * (depth + _RETAINED_HEIGHT)
    return Pocket(
        width=width,
        depth=depth,
        required_depth=required,
        vessel=vessel,
        hs=hs,
        dredge_level=depth + settings.allowances.tolerance,
        side_slope=settings.side_slope,
        least=least,
        nodata_pct=nodata_pct(site.bed, polygon) if least else 100.0,
        polygon=polygon,
        retained=berth.frame.box(*span, -run, 0) if given.structure == "solid" and run else None,
    )


def _settings(site: Site, channels: Sequence[Channel], berth: Quay, area: shapely.Polygon, notes: Notes) -> Settings:
    """Those of the nearest segment, under whatever the berth gives itself."""
    given = berth.given
    own = given.model_dump(include=set(_ALONE), exclude_none=True)
    if channels:
        base = approach_to(site, channels, area)[1]
    else:
        base = Settings.model_validate({"vessels": given.vessels, "speed_kn": 1, "exposure": "inner", **_ALONE})
        for key in sorted(_ALONE.keys() - own.keys()):
            notes.assume(berth.place, key, getattr(base, key), "N")
        tolerances: dict[str, Source] = dict.fromkeys(("survey", "siltation", "dredging"), "N")
        notes.assume_defaults(berth.place, given.allowances, tolerances, "allowances.")
    allowances = base.allowances.model_copy(update=given.allowances.model_dump(exclude_unset=True))
    return base.model_copy(update={**own, "allowances": allowances})


def water_levels(site: Site, pocket: Pocket) -> tuple[Level, ...]:
    """Low and high water. Where the whole pocket is surveyed as deeper than it need be, that depth counts."""
    levels = site.study.levels
    depth = max(pocket.depth, pocket.least.depth) if pocket.least and not pocket.nodata_pct else pocket.depth
    low, high = (
        Level("low", 0 - levels.adverse, depth - levels.adverse),
        Level("high", levels.highest, depth + levels.highest),
    )
    return (low, high) if high.height > low.height else (low,)


def size_deck(site: Site, berth: Quay, weather: Weather, notes: Notes) -> Deck:
    place, given, seas = berth.place, berth.given, weather.climates["waves"].values()
    hs, wave_from = max(map(extreme, seas)), "extremes"
    if given.hs_50_years is not None:
        hs, wave_from = given.hs_50_years, "given"
    elif not all(isinstance(sea, TimeSeries) and sea.fifty_year for sea in seas):
        wave_from = "greatest"
        notes.find("deck_wave_unknown", place, hs=hs)
    highest = site.study.levels.highest
    required = Term("z", highest + quay.CREST_SHARE * hs, "HW + 0.8·Hs50", "P", {"HW": highest, "Hs50": hs})
    level = round_up(required.value, _DECK_STEP) if given.deck_level is None else given.deck_level
    if level < required.value - SHORTFALL:
        notes.find("deck_low", place, level=level, required=required.value)
    return Deck(level, required, wave_from)
