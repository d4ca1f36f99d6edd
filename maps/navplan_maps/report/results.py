"""The chapters on checks, basins and bridges, and volumes."""

from collections.abc import Iterator

from navplan.channel.parts import Channel
from navplan.result import Design
from navplan_maps import overview
from navplan_maps.overview import heads, part_name
from navplan_maps.report.blocks import Block, Heading, Text, Working
from navplan_maps.report.formulas import line
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

_SHOALS_LISTED = 25


def verification(design: Design, words: Words) -> Iterator[Block]:
    """Only where the study gives a depth, or says that the channel exists."""
    routes = [route for route in design.routes if any(part.quarters for part in route.parts)]
    if routes:
        yield Heading(1, words("report.verification"))
        yield Text(words("report.verification_intro"))
    for route in routes:
        yield Heading(2, route.name)
        yield from _verdicts(route, words)
        yield from _as_surveyed(route, words)


def _verdicts(route: Channel, words: Words) -> Iterator[Block]:
    parts = [part for part in route.parts if part.quarters]
    yield overview.verdicts_table(parts, words)
    rows: list[list[Cell]] = [
        [
            part_name(part.place, words),
            case.vessel,
            words.word(case.direction),
            *(Num(case.mends.speed_kn, 1), Num(case.mends.draught), Num(case.mends.hs), Num(case.mends.tide)),
        ]
        for part in parts
        for case in part.depth.worst_cases
        if case.mends
    ]
    if rows:
        yield Heading(3, words("report.mends"))
        yield Table(heads(words, "", "vessel", "direction", "mend_speed", "mend_draught", "mend_hs", "mend_tide"), rows)
        yield Text(words("report.mends_note"), "note")
    yield Heading(3, words("report.gross"))
    rows = [
        [
            part_name(part.place, words),
            vessel,
            Num(case.gross_clearance_pct, 1),
            overview.verdict(case.meets_nbr_13246, words),
        ]
        for part in parts
        for vessel, case in {case.vessel: case for case in part.depth.cases}.items()
    ]
    yield Table(heads(words, "", "vessel", "gross", "nbr"), rows)


def _as_surveyed(route: Channel, words: Words) -> Iterator[Block]:
    parts = [part for part in route.parts if part.quarters]
    yield Heading(3, words("report.controlling"))
    yield overview.quarters_table(parts, words)
    yield Text(words("report.controlling_note"), "note")
    yield Heading(3, words("report.shoals", count=len(route.shoals)))
    if route.shoals:
        rows: list[list[Cell]] = [
            [
                part_name(shoal.place, words),
                Num(shoal.least.depth),
                Num(shoal.height),
                Num(shoal.area_m2, 0),
                *(Num(value, 0) for value in shoal.least.at),
            ]
            for shoal in route.shoals[:_SHOALS_LISTED]
        ]
        yield Table(heads(words, "", "least", "above", "area", "easting", "northing"), rows)
    if len(route.shoals) > _SHOALS_LISTED:
        yield Text(words("report.more_shoals", count=_SHOALS_LISTED), "note")
    yield Heading(3, words("report.trapezoids"))
    rows = []
    for part in parts:
        cut, fit = part.most_restricted, part.trapezoid
        fitted = (
            [Num(fit.width, 1), Num(fit.side_slope, 1), Num(fit.depth), Num(fit.area, 0), Num(fit.rms)]
            if fit
            else [Num(None)] * 5
        )
        rows.append(
            [
                part_name(part.place, words),
                Num(cut.station, 0),
                Num(cut.mean_depth),
                Num(cut.outside_depth),
                Num(cut.area, 0),
                *fitted,
            ]
        )
    fitted_heads = [
        f"{name}*\n{unit}" for name, unit in (("W", "(m)"), ("n", ""), ("H", "(m)"), ("Ac", "(m²)"), ("rms", "(m)"))
    ]
    yield Table([*heads(words, "", "station"), "H\n(m)", "Dout\n(m)", "Ac\n(m²)", *fitted_heads], rows)
    yield Text(words("report.trapezoids_note"), "note")


def areas(design: Design, words: Words) -> Iterator[Block]:
    basins, anchorages, bridges = overview.area_tables(design, words)
    if design.basins or design.anchorages or design.bridges:
        yield Heading(1, words("report.areas"))
    if design.basins:
        yield basins
        yield Working(
            words("report.basin_working"),
            [line(item.required_diameter, words, f"D ({item.place.name})") for item in design.basins],
        )
    if design.anchorages:
        yield anchorages
        yield Working(
            words("report.anchorage_working"),
            [line(item.required_radius, words, f"R ({item.place.name})") for item in design.anchorages],
        )
    if design.bridges:
        yield bridges
        if lines := [line(item.required, words, item.place.name) for item in design.bridges if item.required]:
            yield Working(words("report.bridge_working"), lines)


def volumes(design: Design, words: Words) -> Iterator[Block]:
    dug = design.dredging
    if not (design.study.bathymetry and dug.parts):
        return
    yield Heading(1, words("report.volumes"))
    yield Text(words("report.volumes_intro"))
    rows: list[list[Cell]] = [
        [
            words.place(part.place),
            *(Num(value, 0) for value in (part.cut_m3, part.slope_m3, part.over_m3, part.total_m3, part.end_area_m3)),
            Num(part.nodata_pct, 1),
        ]
        for part in dug.parts
    ]
    rows.append(
        [
            words("label.total"),
            *(Num(value, 0) for value in (dug.cut_m3, dug.slope_m3, dug.over_m3, dug.total_m3)),
            "",
            "",
        ]
    )
    yield Table(heads(words, "", "cut", "slopes", "over", "total", "end_area", "nodata"), rows, [len(rows) - 1])
