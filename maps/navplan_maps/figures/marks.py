"""The marks on a plan."""

import numpy as np

from navplan.marks.layout import Mark
from navplan.result import Design
from navplan_maps import palette
from navplan_maps.figures.svg import INK, Style
from navplan_maps.figures.view import View
from navplan_maps.text import Words


def draw_marks(view: View, design: Design, *, detailed: bool) -> None:
    for mark in design.marks:
        if view.holds(mark.at):
            _buoy(view, mark, 2.6 if detailed else 1.6)


def name_marks(view: View, design: Design) -> None:
    for mark in design.marks:
        view.name(mark.at, str(mark.number), 6.5, gap=4, fill=palette.BUOYS[mark.colour], font_weight="bold")


def key(design: Design, words: Words) -> list[tuple[str, dict[str, Style]]]:
    kinds = sorted({(mark.side, mark.colour) for mark in design.marks})
    return [(words(f"map.{side}_buoy"), {"fill": palette.BUOYS[colour]}) for side, colour in kinds]


def _buoy(view: View, mark: Mark, size: float) -> None:
    outline = (
        [(-0.8, 0.8), (-0.8, -0.8), (0.8, -0.8), (0.8, 0.8)]
        if mark.shape == "can"
        else [(-1, 0.8), (0, -1.1), (1, 0.8)]
    )
    spot = view.place(mark.at)
    view.path(
        [spot + size * np.array(outline)],
        closed=True,
        fill=palette.BUOYS[mark.colour],
        stroke=INK,
        stroke_width=0.25,
    )
    view.reserve(*(spot - size).tolist(), *(spot + size).tolist())
