"""The marks on a plan, and the signalling's own site plan."""

from collections.abc import Sequence

import numpy as np
import shapely
from pyproj import CRS

from navplan.crs import true_bearing
from navplan.marks.parts import Mark
from navplan.marks.signalling import Signalling
from navplan.result import Design
from navplan_maps import buoy, palette
from navplan_maps.figures.svg import INK, Style
from navplan_maps.figures.view import EDGE, KEY, View
from navplan_maps.mark_tables import kind
from navplan_maps.text import Words

_MANY = 60


def draw_marks(view: View, design: Design, *, detailed: bool) -> None:
    _draw(view, design.marks, 3.2 if detailed else 2.0)


def name_marks(view: View, design: Design) -> None:
    _name(view, design.marks)


def key(design: Design, words: Words) -> list[tuple[str, dict[str, Style]]]:
    sides = sorted({(mark.side, mark.colour) for mark in design.marks if mark.side})
    named = [(words(f"map.{side}_buoy"), colour) for side, colour in sides]
    named += {(kind(mark, words), mark.colour) for mark in design.marks if mark.kind == "special"}
    return [(name, {"fill": palette.BUOYS[colour]}) for name, colour in named]


def site_plan(crs: str, signalling: Signalling, waters: Sequence[shapely.Geometry], words: Words) -> str:
    marks, lines = signalling.marks, signalling.leading_lines
    existing = signalling.audit.marks if signalling.audit and not marks else ()
    points = [shapely.Point(mark.at) for mark in marks] + [shapely.Point(old.at) for old in existing]
    view = View(shapely.total_bounds([*waters, *points, *(line.line for line in lines)]))
    for water in waters:
        view.shape(water, fill=palette.DEPTHS[10] if water.area else "none", stroke=palette.MAGENTA, stroke_width=0.4)
    view.frame(words, true_bearing(CRS.from_user_input(crs), waters[0].centroid.coords[0], 0))
    dashes: dict[str, Style] = {"stroke": INK, "stroke_width": 0.4, "stroke_dasharray": "3 2"}
    towers = [tower for line in lines for tower in (line.front, line.rear)]
    for line in lines:
        view.shape(line.line, **dashes)
    for tower in towers:
        view.dot(tower.at, 1.8, fill=INK)
    for old in existing:
        rim = palette.MAGENTA if old.faults else INK
        view.dot(
            old.at, 2.4, fill=palette.BUOYS[old.colour or "white"], stroke=rim, stroke_width=1.2 if old.faults else 0.2
        )
    _draw(view, marks, 2.6 if len(marks) > _MANY else 3.6)
    _name(view, marks)
    for tower in towers:
        view.name(tower.at, tower.label, 6.5, gap=4)
    for old in existing:
        view.name(old.at, "?" if old.number is None else str(old.number), 6.5, gap=4)

    left, top = EDGE + 6.0, view.height - KEY + 18
    for name, mark in {kind(mark, words): mark for mark in marks}.items():
        if left + 4 * len(name) > view.width - 16:
            left, top = EDGE + 6.0, top + 16
        _symbol(view, mark, np.array([left, top]), 3.6)
        view.text(left + 7, top, name, "start", 7.5)
        left += 24 + 3.6 * len(name)
    if lines:
        view.key(left - 4, top, [(words("marks.leading_line"), dashes)])
    return view.svg()


def _draw(view: View, marks: Sequence[Mark], size: float) -> None:
    for mark in marks:
        if view.holds(mark.at):
            _symbol(view, mark, view.place(mark.at), size)


def _symbol(view: View, mark: Mark, spot: np.ndarray, size: float) -> None:
    for fill, piece in buoy.pieces(mark.shape, mark.colour, mark.topmark, lit=False):
        outline = spot + size * np.array(piece.exterior.coords) * (1, -1)
        view.path([outline], closed=True, fill=fill, stroke=INK, stroke_width=0.2)
    x, y = spot.tolist()
    view.reserve(x - 0.8 * size, y - 2.2 * size, x + size, y + 0.3 * size)


def _name(view: View, marks: Sequence[Mark]) -> None:
    for mark in marks:
        ink = palette.BUOYS[mark.colour] if mark.side else INK
        view.name(mark.at, mark.label, 6.5, gap=4.5, fill=ink, font_weight="bold")
