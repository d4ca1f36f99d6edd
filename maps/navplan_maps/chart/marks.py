"""The marks on the map."""

from collections.abc import Callable
from typing import Any

from navplan.marks.layout import Mark
from navplan.result import Design
from navplan.units import Point
from navplan_maps.chart.popups import Block, Popups
from navplan_maps.tables import Num
from navplan_maps.text import Words


def content(design: Design, popups: Popups, at: Callable[[Point], list[float]]) -> Any:
    axes = {route.name: route.outline.centreline for route in design.routes}
    return [
        {
            "at": at(mark.at),
            "number": mark.number,
            "side": mark.side,
            "west": mark.at[0] < axes[mark.route].point(mark.station)[0],
            "light": light(mark, popups.words),
            "swing": round(mark.swing.value, 1),
            "popup": popup(popups, mark),
        }
        for mark in design.marks
    ]


def light(buoy: Mark, words: Words) -> str:
    return buoy.light_pt if words.language == "pt" else buoy.light


def popup(popups: Popups, mark: Mark) -> Block:
    words = popups.words
    facts = popups.facts(
        words("label.station", route=mark.route, station=mark.station),
        "",
        side=words.word(mark.side),
        colour=words.word(mark.colour),
        shape=words.word(mark.shape),
        light=light(mark, words),
        swing=Num(mark.swing.value, 1),
        existing_depth=Num(mark.depth, 1),
        easting=Num(mark.at[0], 1),
        northing=Num(mark.at[1], 1),
    )
    return popups.popup(words("map.buoy", number=mark.number), facts)
