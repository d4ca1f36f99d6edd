"""The chapter on signalling, and its annexes: the list of marks and the bill of quantities."""

from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path

import shapely
from pyproj import CRS

from navplan.crs import label
from navplan.marks.signalling import Signalling
from navplan.result import Design
from navplan.study.schema import Study
from navplan_maps import mark_tables as tables
from navplan_maps.figures.marks import site_plan
from navplan_maps.report.blocks import Block, Document, Drawing, Heading, Text
from navplan_maps.report.formulas import worked
from navplan_maps.sheet import write_csv
from navplan_maps.tables import Table
from navplan_maps.text import Words, phrases

ANNEXES = ("marks.xlsx", "marks.csv", "marks_quantities.csv")


def chapter(design: Design, words: Words) -> Iterator[Block]:
    if design.marks or design.signalling.audit:
        waters = [part.polygon for part in design.parts] + [basin.polygon for basin in design.basins]
        yield from project(design.study, design.signalling, waters, words)


def project(study: Study, signalling: Signalling, waters: Sequence[shapely.Geometry], words: Words) -> Iterator[Block]:
    """The `waters` are drawn on its plan."""
    yield Heading(1, words("marks.title"))
    crs = label(CRS.from_user_input(study.crs))
    plan = Drawing(site_plan(study.crs, signalling, waters, words), words("marks.plan", crs=crs))
    if signalling.marks:
        cause = words.word(f"by_the_{signalling.spacing_by}")
        yield Text(words("marks.purpose", rules=study.marks.rules, spacing=signalling.spacing, cause=cause))
        yield tables.kinds(signalling.marks, words)
        yield plan
        if (edits := tables.edits(signalling, words)).rows:
            yield from (Heading(2, words("marks.edits")), edits)
        yield from _section(words, "positions", words("marks.grid", crs=crs))
        yield from _by_route(signalling, tables.POSITIONS, words)
        yield from _equipment(study, signalling, words)
        yield from _gates(signalling, words)
        yield from _leading_lines(study, signalling, words)
    if signalling.audit:
        yield from _section(words, "audit", tables.audit_line(signalling.audit, study.marks.rules, words))
        yield from [tables.audited(signalling.audit, words)] if signalling.audit.marks else ()
        yield from () if signalling.marks else [plan]
    if signalling.marks:
        yield from _section(words, "quantities", words("marks.quantities_intro"))
        yield tables.quantities(signalling.quantities, words)
    if signalling.marks and study.marks.rules == "BR":
        yield from _section(words, "normam", words("marks.normam_intro"))
        yield _normam(signalling, words)


def _section(words: Words, title: str, text: str) -> Iterator[Block]:
    yield Heading(2, words(f"marks.{title}"))
    yield Text(text)


def _by_route(signalling: Signalling, columns: Sequence[str], words: Words) -> Iterator[Block]:
    routes = list(dict.fromkeys(mark.route for mark in signalling.marks))
    for route in routes:
        yield from [Heading(3, route)] if len(routes) > 1 else ()
        yield tables.signs([mark for mark in signalling.marks if mark.route == route], (), columns, words)


def _equipment(study: Study, signalling: Signalling, words: Words) -> Iterator[Block]:
    given = study.marks
    intro = words("marks.lights_intro", visibility=given.lights.visibility_nm, eye=given.lights.eye_height)
    yield from _section(words, "lights", intro)
    yield tables.signs(signalling.marks, (), tables.LIGHTS, words)
    if buoys := [mark for mark in signalling.marks if mark.mooring]:
        yield from _section(words, "moorings", words("marks.moorings_intro", grade=given.buoy.chain_grade))
        widest = max(buoys, key=lambda mark: mark.swing.value)
        assert widest.mooring
        yield worked(words("marks.widest", name=widest.name), widest.mooring.working, words)
        yield tables.signs(buoys, (), tables.MOORINGS, words)
    if beacons := [mark for mark in signalling.marks if mark.structure == "beacon"]:
        yield from _section(words, "fixed", words("marks.fixed_intro"))
        yield tables.signs(beacons, (), tables.BEACONS, words)


def _gates(signalling: Signalling, words: Words) -> Iterator[Block]:
    if signalling.gates:
        yield from _section(words, "gates", words("marks.gates_intro"))
    routes = list(dict.fromkeys(gate.part.name for gate in signalling.gates))
    for route in routes:
        yield from [Heading(3, route)] if len(routes) > 1 else ()
        yield tables.gates([gate for gate in signalling.gates if gate.part.name == route], words)
    if signalling.widenings:
        yield from _section(words, "widening", words("marks.widening_intro"))
        yield tables.widenings(signalling.widenings, words)


def _leading_lines(study: Study, signalling: Signalling, words: Words) -> Iterator[Block]:
    if lines := signalling.leading_lines:
        yield from _section(words, "leading", words("marks.leading_intro", eye=study.marks.leading.eye_height))
        yield tables.leading_lines(lines, words)
        yield tables.signs((), lines, tables.TOWERS, words)
        dullest = max(lines, key=lambda line: line.offset_pct)
        yield worked(words("marks.sensitivity", label=dullest.label), [dullest.offset], words)


def _normam(signalling: Signalling, words: Words) -> Table:
    """What is sized from a depth is not covered where that depth is unknown."""
    who = {"normam_covered": words("marks.covered"), "normam_open": words("marks.applicant")}
    items = {"buoy": "normam_covered.mooring", "beacon": "normam_covered.fixed"}
    unsized = {items[mark.structure] for mark in signalling.marks if not mark.mooring and mark.height is None}
    rows = [
        [words("marks.needs_depth") if key in unsized else who[table], words(key)]
        for key in phrases()
        if (table := key.partition(".")[0]) in who
    ]
    return Table(tables.heads(words, "status", "where"), rows)


def write_annexes(design: Design, words: Words, folder: Path) -> None:
    """Into the folder of annexes."""
    if design.marks:
        write_lists(design.study, design.signalling, words, folder)


def document(study: Study, words: Words, blocks: Sequence[Block]) -> Document:
    warning = words("label.synthetic") if any(survey.synthetic for survey in study.bathymetry) else ""
    footer = f"navplan {version('navplan')} · {label(CRS.from_user_input(study.crs))}"
    return Document(words("marks.dossier"), study.name, warning, footer, blocks)


def write_lists(study: Study, signalling: Signalling, words: Words, folder: Path) -> None:
    from navplan_maps.report.workbook import write_workbook  # openpyxl is slow to load.

    listed = tables.signs(signalling.marks, signalling.leading_lines, tables.EVERYTHING, words)
    bill = tables.quantities(signalling.quantities, words)
    sheets = {
        "list": listed,
        "gates": tables.gates(signalling.gates, words),
        "widening": tables.widenings(signalling.widenings, words),
        "leading": tables.leading_lines(signalling.leading_lines, words),
        "quantities": bill,
    }
    if signalling.audit:
        sheets["audit"] = tables.audited(signalling.audit, words)
    blocks: list[Block] = []
    for title, table in sheets.items():
        blocks += [Heading(1, words(f"marks.{title}")), table] if table.rows else []
    book = document(study, words, blocks)
    if blocks:
        write_workbook(book, (), words, folder / ANNEXES[0])
    for name, table in zip(ANNEXES[1:], (listed if listed.rows else sheets.get("audit", listed), bill), strict=True):
        if table.rows:
            if book.warning:  # A CSV file has no heading to carry it.
                table = Table([*table.head, words("mark_head.note")], [[*row, book.warning] for row in table.rows])
            write_csv(table, words, folder / name)
