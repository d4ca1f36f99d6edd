"""Shapes, tables and report blocks as the plain data that the workbench draws."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import shapely

from navplan.notes import Finding
from navplan_maps.chart.popups import table_block
from navplan_maps.report.blocks import Block, Contents, Drawing, Heading, Row, Text, Working
from navplan_maps.tables import Table
from navplan_maps.text import Words

View: TypeAlias = dict[str, Any]


def shape(geometry: shapely.Geometry, tolerance: float = 0.05) -> View | None:
    """As GeoJSON would have it, but in metres."""
    if geometry.is_empty:
        return None
    return dict(shapely.geometry.mapping(shapely.transform(geometry.simplify(tolerance), lambda xy: xy.round(2))))


def blocks(items: Iterable[Block], words: Words) -> list[View]:
    """In the form that the map's popups have."""
    return [_block(item, words) for item in items if not isinstance(item, Contents)]


def _block(item: Heading | Text | Table | Working | Drawing | Row, words: Words) -> View:
    match item:
        case Heading():
            return {"heading": item.text, "level": item.level}
        case Text():
            return {"text": item.text, "lead": item.lead, "style": item.style}
        case Table():
            return table_block(item, words)
        case Working():
            return {"working": [list(line) for line in item.lines], "title": item.title}
        case Drawing():
            return {"svg": item.svg, "title": item.title, "caption": item.caption}
        case Row():
            return {"row": blocks(item.blocks, words)}


def finding(found: Finding, words: Words) -> View:
    place = words.place(found.place)
    told = {"finding": words.finding(found), "label": f"{words.word(found.severity)} · {place}", "place": place}
    return told | {"severity": found.severity, "at": found.place.at}
