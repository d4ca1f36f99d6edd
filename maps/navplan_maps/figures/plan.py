"""The plan: the design on its bed, in the study's own grid."""

from collections.abc import Sequence

import shapely
from PIL import Image

from navplan.channel.parts import Channel
from navplan.result import Design
from navplan_maps import palette
from navplan_maps.chart import bed as chart
from navplan_maps.figures import marks
from navplan_maps.figures.svg import INK, Style
from navplan_maps.figures.view import EDGE, KEY, NO_DATA, View
from navplan_maps.overview import part_name
from navplan_maps.relief import shaded
from navplan_maps.text import Words

_BRIDGE: dict[str, Style] = {"stroke": INK, "stroke_width": 1.6}


class Plans:
    """Draws any number of plans of one design from the same picture of its bed."""

    def __init__(self, design: Design, words: Words) -> None:
        self.design = design
        self.words = words
        self._picture = Image.fromarray(shaded(design.bed.depth, design.bed.cell, design.study.levels.highest))
        self._land = chart.land(design)
        self._contours = chart.contours(design.bed)

    def draw(self, routes: Sequence[Channel], *, detailed: bool) -> str:
        """A detailed plan names each part and numbers each buoy."""
        design, words = self.design, self.words
        channels = shapely.union_all([part.toe for route in routes for part in route.parts])
        areas = [item.polygon for item in design.basins] + [item.polygon for item in design.anchorages]
        shown = [area for area in areas if len(routes) == len(design.routes) or area.intersects(channels)]
        view = View(shapely.total_bounds([channels, *shown]))
        view.picture(self._picture, design)
        view.shape(self._land, fill=palette.LAND, stroke=palette.COAST, stroke_width=0.4)
        view.shape(self._contours, stroke=palette.CONTOUR, stroke_width=0.3)
        for area, colour in zip(design.dredging.thicker_than.values(), palette.THICKNESS, strict=True):
            view.shape(area, fill=colour)
        for area in (*(part.polygon for part in design.parts), *areas):
            view.shape(area, stroke=palette.MAGENTA, stroke_width=0.6)
        for route in design.routes:
            view.shape(route.axis, stroke=INK, stroke_width=0.3, stroke_dasharray="4 2")
        for crossing in design.bridges:
            view.shape(crossing.line, **_BRIDGE)
        for x, y in view.place(shapely.get_coordinates(channels.boundary.segmentize(4 / view.scale))).tolist():
            view.reserve(x, y, x, y)  # No label may hide the channel.
        view.frame(words, design.grid_north_deg)

        marks.draw_marks(view, design, detailed=detailed)
        points = [point for point in design.control_points if view.holds(point.at)]
        for point in points:
            view.dot(point.at, 1.6, fill="#23569c", stroke="#fff", stroke_width=0.5)
        for place in (*(item.place for item in design.basins), *(item.place for item in design.anchorages)):
            view.name(place.at, place.name, 9, gap=10, font_style="italic", font_weight="bold")
        for route in routes:
            if not detailed:
                view.name(route.place.at, route.name, 8.5, gap=12, fill=palette.MAGENTA, font_weight="bold")
                continue
            for part in route.parts:
                view.name(part.place.at, part_name(part.place, words), 8, gap=19, fill=palette.MAGENTA)
        if detailed:
            marks.name_marks(view, design)
        for point in points if detailed else ():
            view.name(point.at, point.name, 6.5, gap=3, fill="#23569c")
        self._legend(view)
        return view.svg()

    def _legend(self, view: View) -> None:
        words, top = self.words, view.height - KEY + 12
        ramps = {
            "map.depth": palette.DEPTHS.items(),
            "map.thickness": zip(self.design.dredging.thicker_than, palette.THICKNESS, strict=True),
        }
        for column, (title, steps) in enumerate(ramps.items()):
            left = EDGE + 135 * column
            view.text(left, top, words(title), "start", 7.5)
            for index, (value, colour) in enumerate(steps):
                view.add(
                    "rect",
                    x=left + 20 * index,
                    y=top + 4,
                    width=20,
                    height=6,
                    fill=colour,
                    stroke="#8896a2",
                    stroke_width=0.3,
                )
                view.text(left + 20 * index, top + 18, words.format("{:g}", round(value, 1)), "start", 7)
        entries: list[tuple[str, dict[str, Style]]] = [
            (words("map.toe"), {"stroke": palette.MAGENTA, "stroke_width": 0.8}),
            (words("map.land"), {"fill": palette.LAND}),
            (words("map.unsurveyed"), {"fill": NO_DATA}),
            (words("map.control_point"), {"fill": "#23569c"}),
        ]
        if self.design.bridges:
            entries.append((words("map.bridge"), _BRIDGE))
        view.key(EDGE + 270, top, entries + marks.key(self.design, words), 7)
