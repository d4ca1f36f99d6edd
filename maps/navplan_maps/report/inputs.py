"""The chapters on what went in: files, vessels, routes, defaults, and the climate with its classes."""

from collections.abc import Iterator

from navplan.methods.ship import UNDER_WAY
from navplan.metocean.climate import DesignValue, FrequencyTable
from navplan.metocean.series import TimeSeries
from navplan.metocean.stations import VARIABLES
from navplan.notes import Place, Value
from navplan.result import Design
from navplan.site import InputFile
from navplan_maps import overview
from navplan_maps.figures.graphs import rose_figure
from navplan_maps.overview import heads, part_name
from navplan_maps.report.blocks import Block, Drawing, Heading, Row, Text
from navplan_maps.report.formulas import figure
from navplan_maps.roses import describe_design_value, unit_of
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words, phrases

_PARTICULARS = {
    **dict.fromkeys(("loa", "lpp", "beam", "draught"), 2),
    "block_coefficient": 3,
    **dict.fromkeys(("air_draught", "gm", "kg"), 2),
    **dict.fromkeys(("lateral_windage_m2", "frontal_windage_m2"), 1),
    **dict.fromkeys(("windage_from_bow", "windage_above_keel"), 2),
    "load_pct": 0,
}
_VESSELS_ABREAST = 4
_POINTS_NAMED = 3


def inputs(design: Design, words: Words) -> Iterator[Block]:
    levels = design.study.levels
    yield Heading(1, words("report.inputs"))
    yield Text(". ".join(overview.references(design, words)) + ". " + words("report.conventions"))
    if design.routes:
        yield Text(
            words("report.levels", adverse=levels.adverse, tide=levels.tide, highest=levels.highest)
            + " "
            + words(f"report.formulas_at_{levels.formulas_at}")
        )
    if design.vessels:
        yield Heading(2, words("report.vessels"))
        yield from _vessels(design, words)
    rows: list[list[Cell]] = [
        [route.name if number == 1 else "", str(number), Num(x, 1), Num(y, 1)]
        for route in design.routes
        for number, (x, y) in enumerate(route.waypoints, start=1)
    ]
    if rows:
        yield Heading(2, words("report.routes"))
        yield Table(heads(words, "route", "waypoint", "easting", "northing"), rows)
    if design.assumptions:
        yield Heading(2, words("report.defaults"))
        yield _assumptions(design, words)
    yield Heading(2, words("report.files"))
    for file in design.inputs:
        yield from _reading(file, words)
    rows = [
        [file.path, words.word(file.role), f"{file.reading['cells_sha256']} *" if file.sha256 is None else file.sha256]
        for file in design.inputs
    ]
    yield Table([*heads(words, "file", "role"), "SHA-256"], rows)
    for file in design.inputs:
        if file.sha256 is None:
            yield Text(words("report.hashed_in_part", file=file.path, bytes=file.reading["bytes"]))


def _vessels(design: Design, words: Words) -> Iterator[Block]:
    estimated = {(item.place, item.setting) for item in design.assumptions if item.estimated}
    shown = {key: decimals for key, decimals in _PARTICULARS.items() if design.routes or key not in UNDER_WAY}
    for first in range(0, len(design.vessels), _VESSELS_ABREAST):
        ships = design.vessels[first : first + _VESSELS_ABREAST]
        rows: list[list[Cell]] = [
            [words("head.type"), *(cell for ship in ships for cell in (words.word(ship.type), ""))]
        ]
        for key, decimals in shown.items():
            rows.append([words(f"vessel.{key}")])
            for ship in ships:
                rows[-1] += [Num(getattr(ship, key), decimals), "*" * ((Place("vessel", ship.name), key) in estimated)]
        yield Table(["", *(cell for ship in ships for cell in (ship.name, ""))], rows)
    if any(place.kind == "vessel" for place, _ in estimated):
        yield Text(words("report.estimated"), "note")


def _assumptions(design: Design, words: Words) -> Table:
    places: dict[tuple[str, Value, str, bool], list[Place]] = {}
    for item in design.assumptions:
        places.setdefault((item.setting, item.value, item.source, item.estimated), []).append(item.place)

    def shown(value: Value) -> str:
        if isinstance(value, bool):
            return words.word("yes" if value else "no")
        if isinstance(value, float | int):
            return figure(value, words)
        return words.word(str(value)) if f"word.{value}" in phrases() else str(value)

    def where(found: list[Place]) -> str:
        for kind, every in (("route", design.routes), ("berth", design.berths)):
            if len(every) > 1 and set(found) == {item.place for item in every}:
                return words(f"report.every_{kind}")
        return overview.place_list(found, words)

    rows: list[list[Cell]] = [
        [
            setting,
            shown(value),
            words("report.estimate" if estimated else "word.default"),
            "" if source == "given" else f"[{source}]",
            where(found),
        ]
        for (setting, value, source, estimated), found in places.items()
    ]
    return Table(heads(words, "setting", "value", "kind", "source", "where"), rows)


def _format(name: Value, words: Words) -> str:
    return words.word("table") if name == "table" else str(name)


def _reading(file: InputFile, words: Words) -> Iterator[Block]:
    """How a survey was read, and any change of CRS."""
    reading, sentences = file.reading, []
    if file.role == "bathymetry" and reading:
        sentences.append(
            words(
                "report.survey",
                **{
                    **reading,
                    "positive": words.word(str(reading["positive"])),
                    "format": _format(reading["format"], words),
                },
            )
        )
        if reading["resolution"]:
            sentences.append(words("report.resolution", resolution=reading["resolution"]))
        if reading["synthetic"]:
            sentences.append(words("label.synthetic"))
    if reading.get("format") == "time series":
        sentences.append(words("report.series", **reading, variable=words.word(file.role)))
    elif origin := reading.get("columns") or reading.get("field") or reading.get("layers"):
        sentences.append(words("report.read_from", origin=origin))
    operations = reading.values() if file.role == "study" else [reading.get("transformation")]
    for operation in dict.fromkeys(operations):
        if operation not in (None, "none needed"):
            sentences.append(words("report.transformed", operation=operation))
    if sentences:
        yield Text(" ".join(sentences), lead=f"{file.path}.")


def climate(design: Design, words: Words) -> Iterator[Block]:
    if design.routes or design.control_points:
        yield Heading(1, words("report.climate"))
    if design.routes:
        yield Text(words("report.classes"))
    for route in design.routes:
        yield Heading(3, route.name)
        straights = [part for part in route.parts if part.conditions]
        rows: list[list[Cell]] = []
        for part in straights:
            rows.append([part_name(part.place, words), Num(part.bearing_deg, 1)])
            for item in part.conditions:
                pin = f" ({words.word('pinned')}; {words.word(item.computed)})" if item.pinned else ""
                origin = words.word("stand_in") if item.stand_in else item.control_point
                rows[-1].append(
                    f"{words.number(item.value)} {words.word(item.adopted)}{pin}" + (f"\n{origin}" if origin else "")
                )
        named = [f"{words(f'width.{item.variable}')}\n({words.word(item.unit)})" for item in straights[0].conditions]
        yield Table([*heads(words, "", "bearing"), *named], rows)
    if not design.control_points:
        return

    yield Heading(2, words("layer.control_points"))
    rows = []
    for point in design.control_points:
        rows.append([point.name, Num(point.at[0], 0), Num(point.at[1], 0)])
        for variable in VARIABLES:
            known, size = point.climate.get(variable), point.design_values.get(variable)
            extras = describe_design_value(known, words) if isinstance(known, DesignValue) and size else []
            if isinstance(known, TimeSeries):
                fitted = known.fifty_year and known.fifty_year / unit_of(variable)[1]
                extras = [words("report.fifty_year", value=fitted) if fitted else words("report.no_fifty_year")]
            rows[-1].append("; ".join([words.number(size and size / unit_of(variable)[1]), *extras]))
    named = [words(f"label.rose_{variable}") for variable in VARIABLES]
    yield Table([words("label.control_point"), *heads(words, "easting", "northing"), *named], rows)
    for variable in VARIABLES:
        users: dict[FrequencyTable, list[str]] = {}
        for point in design.control_points:
            if isinstance(table := point.climate.get(variable), FrequencyTable):
                users.setdefault(table, []).append(point.name)
        if users:
            yield Heading(
                3, words("report.roses", title=words(f"label.rose_{variable}"), share=next(iter(users)).exceedance_pct)
            )
            yield Row(
                [Drawing(rose_figure(table, variable, words), title=_named(names)) for table, names in users.items()], 4
            )


def _named(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= _POINTS_NAMED else f"{names[0]} … {names[-1]} ({len(names)})"
