"""The marks on the map."""

from collections.abc import Callable
from typing import Any

from navplan.marks.parts import Gate, LeadingLine, Mark
from navplan.result import Design
from navplan.units import Point
from navplan_maps import buoy, mark_tables, palette
from navplan_maps.chart.popups import Block, Popups
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

_FACTS = ("body", "colour", "topmark", "light_pt", "light", "luminous", "latitude", "longitude", "easting", "northing")
_MOORING = ("bed", "chain", "chain_mm", "sinker", "swing", "height", "least", "edit")


def content(design: Design, popups: Popups, at: Callable[[Point], list[float]]) -> Any:
    axes = {route.name: route.outline.centreline for route in design.routes}
    words, lines = popups.words, design.signalling.leading_lines
    looks = {_look(mark): mark for mark in design.marks}
    return {
        "symbols": {look: _symbol(mark, words) for look, mark in sorted(looks.items())},
        "marks": [
            {
                "at": at(mark.at),
                "label": mark.label,
                "look": _look(mark),
                "west": mark.at[0] < axes[mark.route].point(mark.station)[0],
                "light": mark_tables.character(mark.lantern, words),
                "swing": round(mark.swing.value, 1),
                "colour": palette.BUOYS[mark.colours[0]],
                "popup": popup(popups, mark),
            }
            for mark in design.marks
        ],
        "lines": [
            {
                "ends": [at(point) for point in line.line.coords],
                "towers": [at(tower.at) for tower in (line.front, line.rear)],
                "popup": _line_popup(popups, line),
            }
            for line in lines
        ],
    }


def _look(mark: Mark) -> str:
    return f"{mark.kind} {mark.colour} {mark.shape}"


def _symbol(mark: Mark, words: Words) -> dict[str, Any]:
    pieces = [
        [fill, " ".join(f"{x:.2f},{-y:.2f}" for x, y in piece.exterior.coords)]
        for fill, piece in buoy.pieces(mark.shape, mark.colour, mark.topmark)
    ]
    body = f", {words('mark_body.pile')}" if mark.structure == "beacon" else ""
    return {"pieces": pieces, "name": mark_tables.kind(mark, words) + body}


def _facts(popups: Popups, heading: str, facts: list[tuple[str, Cell]]) -> Block:
    known = [(head, cell) for head, cell in facts if cell not in ("", Num(None, 1))]
    return popups.table(Table([heading, ""], [[head.replace("\n", " "), cell] for head, cell in known]))


def popup(popups: Popups, mark: Mark) -> Block:
    words = popups.words
    cells = mark_tables.cells(mark, words)

    def facts(*keys: str) -> list[tuple[str, Cell]]:
        return list(zip(mark_tables.heads(words, *keys), (cells.get(key, "") for key in keys), strict=True))

    gate = next((gate for gate in popups.design.signalling.gates if gate.number == mark.gate), None)
    right = [_facts(popups, words("label.station", route=mark.route, station=mark.station), facts(*_MOORING))]
    found = popups.popup(
        mark.name,
        {"row": [_facts(popups, mark_tables.kind(mark, words), facts(*_FACTS)), *right]},
        *([_gate(popups, gate)] if gate else []),
        place=mark.place,
    )
    return found | {"title": mark.name}


def _gate(popups: Popups, gate: Gate) -> Block:
    return popups.table(mark_tables.gates([gate], popups.words))


def _line_popup(popups: Popups, line: LeadingLine) -> Block:
    words = popups.words
    return popups.popup(
        f"{words('marks.leading_line')} {line.label}",
        popups.table(mark_tables.leading_lines([line], words)),
        popups.table(mark_tables.signs((), [line], mark_tables.TOWERS, words)),
    )
