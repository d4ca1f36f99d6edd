"""The report's chapters, in order, and its annexes."""

from collections.abc import Iterator
from importlib.metadata import version
from itertools import groupby

from navplan.notes import SEVERITIES, Finding
from navplan.result import Design
from navplan_maps import overview
from navplan_maps.answers.piers_tables import piers_table
from navplan_maps.figures.plan import Plans
from navplan_maps.figures.profiles import long_figure, section_figure
from navplan_maps.overview import heads, part_name
from navplan_maps.report import alignment, berths, inputs, marks, operations, parts, piers, results
from navplan_maps.report.blocks import Block, Contents, Document, Drawing, Heading, Text
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words, phrases


def report(design: Design, words: Words) -> Document:
    of_routes = results.verification, parts.calculations, _profiles
    chapters = (
        _summary,
        inputs.inputs,
        _plans,
        inputs.climate,
        *(of_routes if design.routes else ()),
        results.areas,
        results.volumes,
        alignment.chapter,
        operations.chapter,
        marks.chapter,
        berths.chapter,
        piers.chapter,
        _methods,
    )
    return _document(design, words, "report.title", [block for chapter in chapters for block in chapter(design, words)])


def _document(design: Design, words: Words, title: str, blocks: list[Block]) -> Document:
    warning = words("label.synthetic") if design.synthetic else ""
    return Document(
        words(title),
        design.study.name,
        warning,
        f"navplan {version('navplan')} · {overview.stage(design, words)}",
        blocks,
    )


def _summary(design: Design, words: Words) -> Iterator[Block]:
    yield Text(". ".join(overview.references(design, words)) + ".", "note")
    if design.study.note:
        yield Text(design.study.note, "note")
    yield Heading(1, words("report.summary"))
    counts, unproven = overview.findings_line(design, words), overview.unproven_line(design, words)
    if design.violations:
        places = overview.place_list([finding.place for finding in design.violations], words)
        yield Text(f"{words('report.fails_at', places=places)} {counts}.", "violation", words("report.fails"))
        if unproven:
            yield Text(unproven, "warning")
    elif unproven:
        yield Text(f"{unproven} {counts}.", "warning", words("report.unproven"))
    else:
        warned = any(finding.severity == "warning" for finding in design.findings)
        yield Text(f"{words('report.read_warnings') * warned} {counts}.".strip(), "holds", words("report.holds"))
    for route in design.routes:
        yield Heading(3, overview.route_line(design, route, words))
        yield overview.route_table(design, route, words)
    others = *overview.area_tables(design, words), berths.summary_table(design, words), piers_table(design, words)
    yield from (table for table in others if table.rows)
    if design.study.bathymetry:
        yield Text(overview.dredging_line(design, words) + ".")
    if design.findings:
        yield Heading(2, words("report.findings"))
        yield from _findings(design, words)
    yield Contents(words("report.contents"))


def _findings(design: Design, words: Words) -> Iterator[Block]:
    """Every one of them. Those of a kind share their remedy, and those that read alike share a paragraph."""

    def kind(finding: Finding) -> tuple[int, str, str]:
        return SEVERITIES.index(finding.severity), finding.code, words.finding(finding)[1]

    for (_, _, remedy), group in groupby(sorted(design.findings, key=kind), key=kind):
        alike: dict[str, list[Finding]] = {}
        for finding in group:
            alike.setdefault(words.finding(finding)[0], []).append(finding)
        for number, (message, found) in enumerate(alike.items(), start=1):
            places = overview.place_list([finding.place for finding in found], words)
            lead = f"{words.word(found[0].severity).capitalize()} · {places}."
            yield Text(f"{message} {remedy}" if number == len(alike) else message, found[0].severity, lead)


def _plans(design: Design, words: Words) -> Iterator[Block]:
    if not design.routes:
        return
    yield Heading(1, words("report.plan"))
    plans, caption = Plans(design, words), words("report.plan_caption")
    if len(design.routes) > 1:
        yield Drawing(plans.draw(design.routes, detailed=False), caption)
    for route in design.routes:
        yield Drawing(plans.draw([route], detailed=True), caption, route.name)


def _profiles(design: Design, words: Words) -> Iterator[Block]:
    yield Heading(1, words("report.profiles"))
    for route in design.routes:
        yield Drawing(long_figure(route, words), title=route.name)


def _that_apply(table: str, design: Design) -> list[str]:
    """The keys of a table of phrases. Those that name no other subject are about routes."""
    subjects = {
        "berth": design.berths,
        "pier": design.piers,
        "survey": design.study.bathymetry,
        "operations": design.operations and design.operations.routes,
    }
    keys = (key.removeprefix(f"{table}.") for key in phrases() if key.startswith(f"{table}."))
    return [key for key in keys if next((has for word, has in subjects.items() if key.startswith(word)), design.routes)]


def _methods(design: Design, words: Words) -> Iterator[Block]:
    yield Heading(1, words("report.methods"))
    yield Text(words("report.no_standard"))
    yield Text(words("label.sources"))
    topics = _that_apply("topic", design)
    yield Table(heads(words, "topic", "source"), [[words(f"topic.{key}"), words(f"method.{key}")] for key in topics])
    if limits := _that_apply("limit", design):
        yield Heading(2, words("report.limits"))
        yield from (Text(words(f"limit.{key}")) for key in limits)
    yield Heading(2, words("report.signed"))
    yield Table([words(f"report.{key}") for key in ("engineer", "registration", "date", "signature")], [["\n\n"] * 4])


def section_book(design: Design, words: Words) -> Document:
    blocks: list[Block] = [Text(". ".join([*overview.references(design, words), words("report.book_note")]), "note")]
    for index, route in enumerate(design.routes):
        blocks.append(Heading(1, route.name, new_page=index > 0))
        for part in route.parts:
            for section in part.sections:
                title = words(
                    "report.section_title",
                    station=section.station,
                    part=part_name(part.place, words),
                    type=words.word(section.type),
                    h=section.mean_depth,
                    trench=section.trench_height,
                    area=section.area,
                    blockage=section.blockage,
                )
                gaps = "" if all(section.overbanks_surveyed) else f"; {words('label.not_surveyed')}"
                blocks.append(Drawing(section_figure(part, section, words), title=title + gaps))
    return _document(design, words, "report.book", blocks)


def section_tables(design: Design, words: Words) -> Iterator[Block]:
    """Every section's figures, for the workbook."""
    yield Heading(1, words("report.book"))
    rows: list[list[Cell]] = [
        [
            part.place.name,
            part_name(part.place, words),
            Num(cut.station, 0),
            *map(Num, (cut.width, cut.overbank_port, cut.overbank_starboard, cut.mean_depth, cut.outside_depth)),
            Num(cut.trench_height),
            Num(cut.area, 0),
            Num(cut.blockage, 3),
            words.word(cut.type) + ("" if all(cut.overbanks_surveyed) else f"; {words('label.not_surveyed')}"),
        ]
        for part in design.parts
        for cut in part.sections
    ]
    named = heads(words, "route", "", "station", "width", "obd_port", "obd_starboard")
    yield Table([*named, "H (m)", "Dout (m)", "hT (m)", "Ac (m²)", "S", *heads(words, "type")], rows)
