"""One route in operation: each vessel's availability, windows, limits and risk, and the route's trade-off."""

from collections.abc import Sequence

import numpy as np

from navplan.channel.dredging import Dredging
from navplan.channel.parts import Channel, Crossing
from navplan.metocean.series import TimeSeries
from navplan.notes import STUDY, Notes, Source, Value
from navplan.operations import memory
from navplan.operations.answers import Most, RouteOperation, Sailing, TradeOff
from navplan.operations.greatest import greatest
from navplan.operations.stretches import Stretches
from navplan.operations.timeline import Timeline
from navplan.operations.touching import touching
from navplan.operations.tradeoff import trade_off, try_depths
from navplan.operations.voyage import Outcome, Voyage
from navplan.operations.windows import windows
from navplan.site import Site
from navplan.study.operations import Operations

_RISK_SOURCES: dict[str, Source] = {
    **dict.fromkeys(("draught_sd", "level_sd", "bed_sd", "squat_sd_pct"), "U"),
    "life_years": "N",
}
_UNKNOWN_REPORTED = 1.0
# A chance of touching over the design life that is worth a warning [N].
_RISKY = 0.1


def operate_route(
    site: Site, channel: Channel, timeline: Timeline, dredging: Dredging, bridges: Sequence[Crossing], notes: Notes
) -> RouteOperation:
    asked = site.study.operations or Operations()
    notes.assume_defaults(STUDY, asked, {"target_pct": "N"}, "operations.")
    notes.assume_defaults(STUDY, asked.risk, _RISK_SOURCES, "operations.risk.")
    stretches = [Stretches.of(site.bed, channel, part) for part in channel.parts]
    crossings = [crossing for crossing in bridges if crossing.route == channel.name]
    key = memory.key_of(site, channel, stretches, timeline, crossings)
    sailings, depths = memory.kept.get(key, lambda: _sail(site, channel, stretches, timeline, crossings))
    for sailing in sailings:
        notes.assume_defaults(STUDY, asked.traffic(sailing.vessel), {"transits_per_year": "N"}, "operations.")
    options = trade_off(site.bed, channel, dredging, depths, asked.target_pct)
    _check_weather(channel, timeline, sailings, notes)
    for sailing in sailings:
        _check(channel, sailing, asked, notes)
    _check_target(channel, options, notes)
    return RouteOperation(channel.name, sailings, options)


def _sail(
    site: Site, channel: Channel, stretches: Sequence[Stretches], timeline: Timeline, crossings: Sequence[Crossing]
) -> memory.Sailed:
    """In the order of the study's vessels, inbound first."""
    asked = site.study.operations or Operations()
    users = {passage.ship.name for part in channel.parts for passage in part.passages}
    voyages = [
        Voyage(site.study, timeline, stretches, crossings, (name, direction), asked.traffic(name))
        for name, ship in site.ships.items()
        if name in users
        for direction in ship.directions
    ]
    if not all(voyage.judged.any() for voyage in voyages):
        found = f"the tide and the weather records share no whole transit of '{channel.name}'"
        raise site.study.error("operations", found, "Check their dates, and start and days.")
    sailed = [(voyage, voyage.sail()) for voyage in voyages]
    sailings = tuple(_sailing(voyage, outcome, asked) for voyage, outcome in sailed)
    return sailings, try_depths(channel, sailed, asked.target_pct)


def _sailing(voyage: Voyage, outcome: Outcome, asked: Operations) -> Sailing:
    timeline, left, downtime = voyage.timeline, np.ones(voyage.timeline.count), {}
    for cause, chance in outcome.chances.items():
        downtime[cause] = voyage.percent(left * (1.0 - chance))
        left = left * chance
    alone = {cause: voyage.percent(1.0 - chance) for cause, chance in outcome.chances.items()}
    # Where there is no clearance even in a calm, the waves are not what closes it.
    alone["waves"] = voyage.percent((1.0 - outcome.chances["waves"]) * outcome.chances["clearance"])
    needs = [max(clearance.least_tide for clearance in leg) - timeline.shift for leg in outcome.clearances]
    return Sailing(
        vessel=voyage.vessel,
        direction=voyage.direction,
        transit_min=voyage.minutes,
        available_pct=voyage.percent(left),
        downtime_pct=downtime,
        alone_pct=alone,
        weather=voyage.weather,
        limits=tuple(voyage.limits[segment] for segment in sorted(voyage.limits)),
        least_tide=max((Most(need, leg.part.place) for need, leg in zip(needs, voyage.legs, strict=True)), key=_value),
        windows=windows(voyage.states(outcome), timeline) if timeline.dated else None,
        greatest=greatest(voyage),
        risk=touching(voyage, outcome, asked.risk),
    )


def _value(most: Most) -> float:
    return most.value or 0.0


def _check_weather(channel: Channel, timeline: Timeline, sailings: Sequence[Sailing], notes: Notes) -> None:
    for variable, kind in (item for sailing in sailings for item in sailing.weather.items()):
        if kind in ("design", "none"):
            notes.find("downtime_uncounted", channel.place, variable=variable)
    for weather in (weather for part in channel.parts for weather in part.weather if not part.curve):
        for variable, climates in weather.climates.items():
            dated = (one for one in climates.values() if isinstance(one, TimeSeries) and one.record and one.record.days)
            if timeline.dated and any(not timeline.record(climate) for climate in dated):
                notes.find("record_unmatched", channel.place, variable=variable)
    if any("frequency" in sailing.weather.values() for sailing in sailings):
        notes.find("taken_as_independent", STUDY)


def _check(channel: Channel, sailing: Sailing, asked: Operations, notes: Notes) -> None:
    place = channel.place
    who: dict[str, Value] = {"vessel": sailing.vessel, "direction": sailing.direction}
    if sailing.available_pct < asked.target_pct - 1e-6:
        cause = max(sailing.downtime_pct, key=lambda cause: sailing.downtime_pct[cause])
        shares = {"available_pct": sailing.available_pct, "target_pct": asked.target_pct}
        notes.find("availability_low", place, **who, **shares, cause_word=cause)
    if sailing.windows and sailing.windows.unknown_pct > _UNKNOWN_REPORTED:
        notes.find("departures_unjudged", place, unknown_pct=round(sailing.windows.unknown_pct))
    if not sailing.greatest.wholly_surveyed:
        notes.find("greatest_unsurveyed", place)
    if (life := sailing.risk.over_life) and life.value > _RISKY:
        notes.find("touch_likely", place, **who, chance_pct=100 * life.value, years=asked.risk.life_years)


def _check_target(channel: Channel, options: TradeOff, notes: Notes) -> None:
    least, designed = options.least, next(option for option in options.options if option.change == 0)
    if least is None:
        best = max(option.available_pct for option in options.options)
        notes.find("target_unreachable", channel.place, target_pct=options.target_pct, best_pct=best)
    elif least.change > 0:
        more = least.volume_m3 - designed.volume_m3
        notes.find("target_needs_depth", channel.place, target_pct=options.target_pct, change=least.change, m3=more)
    elif (saved := designed.volume_m3 - least.volume_m3) >= 1:
        notes.find("target_saves_depth", channel.place, target_pct=options.target_pct, change=-least.change, m3=saved)
