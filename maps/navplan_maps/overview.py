"""The tables and lines that sum a design up."""

from collections.abc import Sequence
from itertools import groupby

from pyproj import CRS

from navplan.channel.parts import QUARTERS, Channel, Crossing, Part, SwingingRoom, TurningBasin
from navplan.crs import label
from navplan.notes import SEVERITIES, Place
from navplan.result import Design
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def references(design: Design, words: Words) -> list[str]:
    return [label(CRS.from_user_input(design.study.crs)), words("label.datum", datum=design.study.datum)]


def stage(design: Design, words: Words) -> str:
    return words("label.concept" if design.routes else "label.concept_alone")


def caveats(design: Design, words: Words) -> list[str]:
    """What must go with the design wherever it is shown."""
    return [*([words("label.synthetic")] if design.synthetic else []), stage(design, words)]


def route_line(design: Design, route: Channel, words: Words) -> str:
    buoys = sum(mark.route == route.name for mark in design.marks)
    return words("summary.route", name=route.name, length=route.length, buoys=buoys)


def dredging_line(design: Design, words: Words) -> str:
    dug = design.dredging
    return words("summary.dredging", total=dug.total_m3, cut=dug.cut_m3, slopes=dug.slope_m3, over=dug.over_m3)


def findings_line(design: Design, words: Words) -> str:
    return words(
        "summary.findings", **{key: sum(found.severity == key for found in design.findings) for key in SEVERITIES}
    )


def unproven_line(design: Design, words: Words) -> str | None:
    places = place_list(design.unproven, words)
    return words("summary.unproven", places=places) if places else None


def place_list(places: Sequence[Place], words: Words) -> str:
    """Such as `Entrance: segment 1, bend 1; basin Terminal`."""
    groups = []
    for route, group in groupby(dict.fromkeys(places), key=lambda place: place.number and place.route):
        if route:
            groups.append(f"{route}: " + ", ".join(part_name(place, words) for place in group))
        else:
            groups += [words.place(place) for place in group]
    return "; ".join(groups)


def part_name(place: Place, words: Words) -> str:
    return f"{words.word(place.kind)} {place.number}"


def heads(words: Words, *keys: str) -> list[str]:
    return [words(f"head.{key}") if key else "" for key in keys]


def route_table(design: Design, route: Channel, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            part_name(part.place, words),
            Num(part.length, 0),
            Num(part.width.built, 1),
            Num(part.width.required, 1),
            Num(part.depth.built),
            Num(part.depth.required),
            Num(part.least.depth if part.least else None),
            Num(design.dredging.of(part.place).total_m3, 0),
        ]
        for part in route.parts
    ]
    head = heads(words, "", "length", "width", "required", "depth", "required", "least", "dredging")
    return _judged(design, Table(head, rows), route.parts, words)


def _judged(
    design: Design, table: Table, items: Sequence[Part | TurningBasin | SwingingRoom | Crossing], words: Words
) -> Table:
    """With each row's verdict."""
    verdicts = [design.verdict(item) for item in items]
    rows = [[*row, words.word(verdict)] for row, verdict in zip(table.rows, verdicts, strict=True)]
    doubtful = [index for index, verdict in enumerate(verdicts) if verdict != "holds"]
    return Table([*table.head, *heads(words, "verdict")], rows, doubtful)


def verdict(holds: bool, words: Words) -> str:
    return words.word("holds" if holds else "fails")


def verdicts_table(parts: Sequence[Part], words: Words) -> Table:
    """The design depth against the requirement, for each vessel in each direction."""
    cases = [
        (part, case)
        for part in parts
        for case in sorted(part.depth.worst_cases, key=lambda case: (case.vessel, case.direction))
    ]
    rows: list[list[Cell]] = [
        [
            part_name(part.place, words),
            case.vessel,
            words.word(case.direction),
            Num(part.depth.built),
            Num(case.required),
            Num(case.margin),
            Num(case.safety_factor),
            verdict(case.holds, words),
        ]
        for part, case in cases
    ]
    head = heads(words, "", "vessel", "direction", "depth", "required", "margin", "safety", "verdict")
    return Table(head, rows, [index for index, (_, case) in enumerate(cases) if not case.holds])


def quarters_table(parts: Sequence[Part], words: Words) -> Table:
    """Controlling depths. A quarter with gaps in its survey may hide a lesser one."""
    rows: list[list[Cell]] = [
        [
            part_name(part.place, words),
            Num(part.depth.built),
            *(Num(quarter.least.depth if quarter.least else None) for quarter in part.quarters),
            Num(part.least.depth if part.least else None),
            Num(max(quarter.nodata_pct for quarter in part.quarters), 1),
        ]
        for part in parts
    ]
    return Table(heads(words, "", "depth", *QUARTERS, "interpolated", "nodata"), rows)


def area_tables(design: Design, words: Words) -> tuple[Table, Table, Table]:
    return (
        _judged(design, _basins(design, words), design.basins, words),
        _judged(design, _anchorages(design, words), design.anchorages, words),
        _judged(design, _bridges(design, words), design.bridges, words),
    )


def _basins(design: Design, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            basin.place.name,
            basin.vessel,
            Num(basin.diameter, 1),
            Num(basin.required_diameter.value, 1),
            Num(basin.depth),
            Num(basin.least.depth if basin.least else None),
            Num(design.dredging.of(basin.place).total_m3, 0),
        ]
        for basin in design.basins
    ]
    return Table(heads(words, "basin", "vessel", "diameter", "required", "depth", "least", "dredging"), rows)


def _anchorages(design: Design, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            room.place.name,
            room.vessel,
            Num(room.radius, 0),
            Num(room.least.depth if room.least else None),
            Num(room.required_depth),
        ]
        for room in design.anchorages
    ]
    return Table(heads(words, "anchorage", "vessel", "radius", "least", "required"), rows)


def _bridges(design: Design, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            crossing.place.name + (f" ({words('head.assumed')})" if crossing.assumed else ""),
            crossing.vessel or "–",
            Num(crossing.available),
            Num(crossing.required.value if crossing.required else None),
        ]
        for crossing in design.bridges
    ]
    return Table(heads(words, "bridge", "vessel", "headroom", "required"), rows)
