"""The chapter on signalling."""

from collections.abc import Iterator
from pathlib import Path

from navplan.result import Design
from navplan_maps.chart.marks import light
from navplan_maps.overview import heads
from navplan_maps.report.blocks import Block, Heading, Text, Working
from navplan_maps.report.formulas import line
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def chapter(design: Design, words: Words) -> Iterator[Block]:
    if not design.marks:
        return
    yield Heading(1, words("report.marks"))
    yield Text(words("report.marks_intro", rules=design.study.marks.rules, spacing=design.study.marks.spacing))
    widest = max(design.marks, key=lambda mark: mark.swing.value)
    known = {key: widest.swing.inputs[key] for key in ("charted", "tide", "wave")}
    yield Working(words("report.swing_working", number=widest.number, **known), [line(widest.swing, words, "r")])
    for route in design.routes:
        rows: list[list[Cell]] = [
            [
                str(mark.number),
                words.word(mark.side),
                words.word(mark.colour),
                light(mark, words),
                *(
                    Num(mark.station, 0),
                    Num(mark.at[0], 1),
                    Num(mark.at[1], 1),
                    Num(mark.depth, 1),
                    Num(mark.swing.value, 1),
                ),
            ]
            for mark in sorted(design.marks, key=lambda mark: mark.number)
            if mark.route == route.name
        ]
        if rows:
            yield Heading(3, route.name)
            yield Table(
                heads(words, "number", "side", "colour", "light", "station", "easting", "northing", "bed", "swing"),
                rows,
            )


def write_annexes(design: Design, words: Words, folder: Path) -> None:
    """Into the folder of annexes."""
