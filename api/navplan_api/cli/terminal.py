"""What the command line shows. Users' text goes in as plain text, never as rich's markup."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from navplan.notes import SEVERITIES, STUDY, Finding
from navplan.result import Design
from navplan_api.cli.screen import console
from navplan_maps import overview
from navplan_maps.tables import Table, shown
from navplan_maps.text import Language, Words

_STYLES = {"violation": "bold red", "warning": "yellow", "info": "cyan"}


def print_table(screen: Console, table: Table, words: Words) -> None:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    rows = [[shown(cell, words) for cell in row] for row in table.rows]
    for column, (heading, numeric) in enumerate(zip(table.head, table.numeric, strict=True)):
        whole = max(len(row[column]) for row in rows) if numeric else None  # A narrow screen breaks no figure.
        grid.add_column(Text(heading), justify="right" if numeric else "left", overflow="fold", min_width=whole)
    for index, row in enumerate(rows):
        grid.add_row(*map(Text, row), style="bold" if index in table.strong else None)
    screen.print(grid)
    screen.print()


def print_summary(design: Design, folder: Path, language: Language, *, report: bool) -> None:
    screen, words = console(), Words(language)
    screen.print(design.study.name, style="bold")
    screen.print(" · ".join(overview.references(design, words)))
    if design.synthetic:
        screen.print(words("label.synthetic"), style="bold yellow")
    if design.study.note:
        screen.print(design.study.note)
    screen.print()
    for route in design.routes:
        screen.print(overview.route_line(design, route, words), style="bold")
        print_table(screen, overview.route_table(design, route, words), words)
        if checked := [part for part in route.parts if part.quarters]:
            print_table(screen, overview.verdicts_table(checked, words), words)
    for table in (*overview.area_tables(design, words), *_berths_and_piers(design, words)):
        if table.rows:
            print_table(screen, table, words)
    if design.study.bathymetry:
        screen.print(overview.dredging_line(design, words), style="bold")
        screen.print()
    if unproven := overview.unproven_line(design, words):
        screen.print(unproven, style="bold yellow")
    screen.print(overview.findings_line(design, words), style="bold")
    print_findings(screen, design.findings, words)
    screen.print(words("summary.outputs", folder=str(folder)), soft_wrap=True)
    if report:
        screen.print(words("summary.report", path=str((folder / "report.pdf").absolute())), soft_wrap=True)
    screen.print(words("summary.map", path=str((folder / "map.html").absolute())), soft_wrap=True, style="bold")


def _berths_and_piers(design: Design, words: Words) -> list[Table]:
    if not (design.berths or design.piers):
        return []
    from navplan_maps.answers.piers_tables import piers_table  # These load the calculators and the report.
    from navplan_maps.report.berths import summary_table

    return [summary_table(design, words), piers_table(design, words)]


def print_findings(screen: Console, findings: Sequence[Finding], words: Words) -> None:
    """Each violation and its mends in full. Of the others, the first of each kind, with the places where it recurs."""

    def kind(finding: Finding) -> tuple[int, str]:
        return SEVERITIES.index(finding.severity), finding.code

    for _, group in groupby(sorted(findings, key=kind), key=kind):
        found = list(group)
        listed = found if found[0].severity == "violation" or found[0].code.startswith("mend_") else found[:1]
        for finding in listed:
            label = (f"{words.word(finding.severity)} {finding.code}", _STYLES[finding.severity])
            screen.print(Text.assemble(label, "" if finding.place == STUDY else f"  {words.place(finding.place)}"))
            screen.print(Padding(Text(" ".join(words.finding(finding))), (0, 0, 0, 2), expand=False))
        if others := found[len(listed) :]:
            places = overview.place_list([finding.place for finding in others], words)
            screen.print(Padding(Text(words("summary.also", places=places), "dim"), (0, 0, 0, 2), expand=False))
    screen.print()
