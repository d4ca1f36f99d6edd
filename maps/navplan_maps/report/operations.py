"""The chapter on operations: tide, availability, the existing bed, the trade-off of depth, risk and siltation."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import accumulate, groupby
from pathlib import Path
from typing import TYPE_CHECKING

from navplan.operations.operate import CAUSES, Operation
from navplan.result import Design
from navplan.study.operations import Operations
from navplan_maps import overview
from navplan_maps.figures import operations as figures
from navplan_maps.report.blocks import Block, Drawing, Heading, Row, Text
from navplan_maps.sheet import write_csv
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

if TYPE_CHECKING:
    from navplan.operations.answers import Chance, Most, Period, RouteOperation, Sailing, Siltation

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# No distribution is known so far into its tail.
_NEGLIGIBLE = 1e-12
_WEATHER = {"cross_current": "current", "wind": "wind", "waves": "waves"}


def chapter(design: Design, words: Words) -> Iterator[Block]:
    operations = design.operations
    if operations is None:
        return
    asked = design.study.operations or Operations()
    yield Heading(1, words("operations.title"))
    yield from _tide(design, operations, words)
    if not operations.routes:
        return
    yield from _availability(design, operations, words)
    if operations.period:
        yield from _windows(operations, operations.period, words)
    yield from _greatest(operations, words)
    yield Heading(2, words("operations.trade_off"))
    yield Text(words("operations.trade_off_intro"))
    for route in operations.routes:
        yield from _trade_off(route, words)
    yield from _risk(operations, asked, words)
    if operations.siltation and asked.siltation:
        earlier, later = asked.siltation.earlier, asked.siltation.later
        surveys = {"earlier": f"{earlier.path} ({earlier.date})", "later": f"{later.path} ({later.date})"}
        yield Heading(2, words("operations.siltation"))
        yield Text(words("operations.siltation_intro", **surveys, years=operations.siltation.interval_years))
        yield from _siltation(operations.siltation, words)


def _heads(words: Words, *keys: str) -> list[str]:
    return [words(f"sailing.{key}") if key else "" for key in keys]


def _by_sailing(
    operations: Operation, head: list[str], cells: Callable[["Sailing"], list[Cell]], words: Words
) -> Table:
    rows: list[list[Cell]] = [
        [route.name if index == 0 else "", f"{sailing.vessel}, {words.word(sailing.direction)}", *cells(sailing)]
        for route in operations.routes
        for index, sailing in enumerate(route.sailings)
    ]
    return Table([*overview.heads(words, "route", "vessel"), *head], rows)


def _tide(design: Design, operations: Operation, words: Words) -> Iterator[Block]:
    tide, period, given = operations.tide, operations.period, design.study.tide
    if not (tide and period and given):
        yield Text(words("operations.no_tide"))
        return
    yield Heading(2, words("operations.tide"))
    said = [words(f"operations.from_{tide.kind}", path=given.path, zone=given.phase_zone or 0)]
    if given.exclude:
        said.append(words("operations.excluded", names=", ".join(given.exclude)))
    yield Text(" ".join([*said, words("operations.surge", surge=tide.surge)]))
    keys = "lowest", "mean", "mean_high_water", "highest"
    yield Table(_heads(words, *keys), [[Num(getattr(tide, key)) for key in keys]])
    yield Row([Drawing(figures.tide_year(tide, period, words)), Drawing(figures.tide_exceeded(tide, words))])


def _availability(design: Design, operations: Operation, words: Words) -> Iterator[Block]:
    yield Heading(2, words("operations.availability"))
    if period := operations.period:
        yield Text(words("operations.sailed", step=period.step_min, count=period.departures))

    bridged, tall = {item.route for item in design.bridges}, {ship.name: ship.air_draught for ship in design.vessels}
    under_bridges = [sailing for route in operations.routes if route.name in bridged for sailing in route.sailings]

    def shares(sailing: "Sailing") -> list[Cell]:
        unknown = {cause: sailing.weather[variable] == "none" for cause, variable in _WEATHER.items()}
        unknown["air_draught"] = tall[sailing.vessel] is None and any(one is sailing for one in under_bridges)
        lost = (Num(sailing.downtime_pct[cause] or (None if unknown.get(cause) else 0.0)) for cause in CAUSES)
        return [Num(sailing.transit_min, 0), Num(sailing.available_pct), *lost]

    yield _by_sailing(operations, _heads(words, "transit", "available", *CAUSES), shares, words)
    yield Text(words("operations.downtime_note"), "note")
    yield Heading(3, words("operations.limits"))
    rows: list[list[Cell]] = []
    for route in operations.routes:
        for vessel, sailing in {sailing.vessel: sailing for sailing in route.sailings}.items():
            for index, limits in enumerate(sailing.limits):
                speeds = (Num(value, 1) for value in (limits.wind_kn, limits.cross_wind_kn, limits.cross_current_kn))
                rows.append(
                    [*(("", "") if index else (route.name, vessel)), str(limits.segment), *speeds, Num(limits.hs)]
                )
    head = _heads(words, "segment", "wind_kn", "cross_wind_kn", "cross_current_kn", "hs")
    yield Table([*overview.heads(words, "route", "vessel"), *head], rows)
    yield Text(words("operations.limits_note"), "note")
    known = (item for route in operations.routes for sailing in route.sailings for item in sailing.weather.items())
    for kind, group in groupby(sorted({(kind, variable) for variable, kind in known}), key=lambda item: item[0]):
        names = ", ".join(words.word(variable) for _, variable in group).capitalize()
        yield Text(words(f"operations.known_{kind}"), lead=f"{names}.")


def _where(most: "Most", words: Words) -> str:
    return overview.part_name(most.place, words) if most.place else words("operations.froude")


def _windows(operations: Operation, period: "Period", words: Words) -> Iterator[Block]:
    yield Heading(2, words("operations.windows"))
    yield Text(words("operations.windows_intro"))

    def cells(sailing: "Sailing") -> list[Cell]:
        windows = sailing.windows
        assert windows
        need: list[Cell] = [Num(sailing.least_tide.value), _where(sailing.least_tide, words)]
        return [
            *need,
            Num(windows.open_pct, 1),
            Num(windows.count, 0),
            Num(windows.median_h, 1),
            Num(windows.longest_wait_h, 1),
        ]

    yield _by_sailing(operations, _heads(words, "least_tide", "at", "open", "count", "median", "wait"), cells, words)
    drawings = [
        Drawing(
            figures.calendar(sailing.windows, period, words),
            title=f"{route.name}: {sailing.vessel}, {words.word(sailing.direction)}",
        )
        for route in operations.routes
        for sailing in route.sailings
        if sailing.windows and 0 < sailing.windows.open_pct < 100
    ]
    if drawings:
        yield Row(drawings)


def _greatest(operations: Operation, words: Words) -> Iterator[Block]:
    def cells(sailing: "Sailing") -> list[Cell]:
        most = sailing.greatest
        high: list[Cell] = [Num(most.draught_at_high_water.value)] if most.draught_at_high_water else []
        partly = "" if most.wholly_surveyed else f"\n({words('label.not_surveyed')})"
        speed: list[Cell] = [Num(most.speed_kn.value, 1), _where(most.speed_kn, words)]
        return [
            Num(most.least_depth),
            Num(most.draught.value),
            Num(most.draught_in_calm.value),
            *high,
            _where(most.draught, words) + partly,
            *speed,
        ]

    yield Heading(2, words("operations.greatest"))
    yield Text(words("operations.greatest_intro"))
    head = _heads(
        words, "least_depth", "draught", "draught_calm", *["draught_high"] * bool(operations.tide), "at", "speed", "at"
    )
    yield _by_sailing(operations, head, cells, words)


def _trade_off(route: "RouteOperation", words: Words) -> Iterator[Block]:
    options, least, target = route.trade_off.options, route.trade_off.least, route.trade_off.target_pct
    yield Heading(3, route.name)
    if least is None:
        best = max(option.available_pct for option in options)
        yield Text(words("operations.unreachable", target=target, best=best), "warning")
    else:
        key = "undredged" if route.trade_off.met_undredged else "least" if least.change else "least_designed"
        found = {"depth": least.depth, "change": least.change, "volume": least.volume_m3}
        yield Text(words(f"operations.{key}", target=target, **found), "info")
    if len(options) > 1:
        yield Drawing(figures.trade_off(route, words))
    rows: list[list[Cell]] = [
        [
            words("operations.designed" if option.change == 0 else "operations.target")
            if option.change == 0 or option == least
            else "",
            *(Num(option.change), Num(option.depth), Num(option.volume_m3, 0), Num(option.available_pct)),
        ]
        for option in options
    ]
    strong = [index for index, row in enumerate(rows) if row[0]]
    yield Table(_heads(words, "", "change", "depth", "volume", "available"), rows, strong)


def _chance(chance: "Chance | None", words: Words) -> str:
    """With its sampling error, to the same power of ten."""
    if chance is None:
        return "–"
    if chance.value < _NEGLIGIBLE:
        return "< 10" + str(round(math.log10(_NEGLIGIBLE))).translate(_RAISED)
    if chance.value >= 0.01:
        return words.format("{:.1f} ± {:.1f} %", 100 * chance.value, 100 * chance.error)
    power = math.floor(math.log10(chance.value))
    digits = words.format("({:.2f} ± {:.2f})", chance.value / 10**power, chance.error / 10**power)
    return f"{digits}·10{str(power).translate(_RAISED)}"


def _risk(operations: Operation, asked: Operations, words: Words) -> Iterator[Block]:
    def in_design(sailing: "Sailing") -> list[Cell]:
        risk = sailing.risk
        verdict: list[Cell] = [Num(risk.margin), overview.verdict(risk.holds, words)]
        spread: list[Cell] = [overview.part_name(risk.place, words), Num(risk.mean_clearance), Num(risk.sd)]
        return [*verdict, *spread, _chance(risk.design_transit, words)]

    def in_service(sailing: "Sailing") -> list[Cell]:
        risk = sailing.risk
        return [_chance(risk.per_transit, words), Num(risk.transits, 0), _chance(risk.over_life, words)]

    yield Heading(2, words("operations.risk"))
    yield Text(words("operations.risk_intro", **asked.risk.model_dump()))
    yield Heading(3, words("operations.design_transit"))
    yield _by_sailing(
        operations, _heads(words, "least_margin", "", "likeliest", "under_keel", "sd", "touch"), in_design, words
    )
    yield Heading(3, words("operations.in_service", years=asked.risk.life_years))
    yield _by_sailing(operations, _heads(words, "touch", "transits", "touch_life"), in_service, words)
    yield Text(words("operations.risk_note"), "note")


def _siltation(siltation: "Siltation", words: Words) -> Iterator[Block]:
    for route, group in groupby(siltation.parts, key=lambda part: part.place.route):
        parts = list(group)
        names = [overview.part_name(part.place, words) if route else part.place.name for part in parts]
        rows: list[list[Cell]] = [
            [
                name,
                *(Num(part.covered_pct, 0), Num(part.rise), Num(part.net_m3_yr, 0)),
                *(Num(part.rate_m_yr, 3), Num(part.peak_rate_m_yr, 3), Num(part.allowance), Num(part.given_allowance)),
                *(Num(part.interval_years, 1), Num(part.peak_interval_years, 1)),
            ]
            for name, part in zip(names, parts, strict=True)
        ]
        yield Heading(3, route or words.word("basins").capitalize())
        keys = "covered", "rise", "net", "rate", "peak", "needed", "given", "lasts", "peak_lasts"
        yield Table(_heads(words, "", *keys), rows)
        if len(parts) > 1 and any(part.rise is not None for part in parts):
            yield Drawing(figures.siltation_rates(parts, names, words), words("operations.rates_caption"))
    yield Text(words("operations.siltation_total", volume=siltation.net_m3_yr, years=siltation.years))


def write_annexes(design: Design, words: Words, folder: Path) -> None:
    """`windows.csv`: the first and the last departure of every window, in the period's own time zone."""
    operations = design.operations
    if not (operations and operations.routes and (period := operations.period)):
        return
    start = datetime.fromisoformat(period.start) + timedelta(hours=period.time_zone)
    rows: list[list[Cell]] = []
    for route in operations.routes:
        for sailing in route.sailings:
            assert sailing.windows
            counts, states = sailing.windows.runs[::2], sailing.windows.runs[1::2]
            for count, state, end in zip(counts, states, accumulate(counts), strict=True):
                if operations.states[state] == "open":
                    ends = (start + timedelta(minutes=index * period.step_min) for index in (end - count, end - 1))
                    who = route.name, sailing.vessel, words.word(sailing.direction)
                    rows.append([*who, *(f"{time:%Y-%m-%d %H:%M}" for time in ends), Num(count * period.step_min / 60)])
    times = [words(f"operations.{key}_departure", zone=period.time_zone) for key in ("first", "last")]
    head = [*overview.heads(words, "route", "vessel", "direction"), *times, words("operations.hours")]
    write_csv(Table(head, rows), words, folder / "windows.csv")
