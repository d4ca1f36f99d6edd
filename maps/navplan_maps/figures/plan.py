"""The plan: the design on its bed, in the study's own grid, with a scale and a north arrow."""

import base64
import io
import math
from collections.abc import Sequence

import numpy as np
import shapely
from PIL import Image

from navplan.channel.parts import Channel
from navplan.marks.layout import Mark
from navplan.result import Design
from navplan.units import Point
from navplan_maps import palette
from navplan_maps.chart import bed as chart
from navplan_maps.figures.svg import FULL_WIDTH, INK, Canvas, Style, ticks
from navplan_maps.overview import part_name
from navplan_maps.relief import shaded
from navplan_maps.text import Words

_EDGE = 12  # For the grid's figures.
_KEY = 44
_HEIGHTS = (190, 500)
_NO_DATA = "#e6e6e2"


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
        view = _View(shapely.total_bounds([channels, *shown]))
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
            view.shape(crossing.line, stroke=INK, stroke_width=1.6)
        for x, y in view.place(shapely.get_coordinates(channels.boundary.segmentize(4 / view.scale))).tolist():
            view.reserve(x, y, x, y)  # No label may hide the channel.
        view.frame(words, design.grid_north_deg)

        marks = [mark for mark in design.marks if view.holds(mark.at)]
        for mark in marks:
            view.buoy(mark, 2.6 if detailed else 1.6)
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
        for mark in marks if detailed else ():
            view.name(mark.at, str(mark.number), 6.5, gap=4, fill=palette.BUOYS[mark.colour], font_weight="bold")
        for point in points if detailed else ():
            view.name(point.at, point.name, 6.5, gap=3, fill="#23569c")
        self._legend(view)
        return view.svg()

    def _legend(self, view: "_View") -> None:
        words, top = self.words, view.height - _KEY + 12
        ramps = {
            "map.depth": palette.DEPTHS.items(),
            "map.thickness": zip(self.design.dredging.thicker_than, palette.THICKNESS, strict=True),
        }
        for column, (title, steps) in enumerate(ramps.items()):
            left = _EDGE + 135 * column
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
            (words("map.unsurveyed"), {"fill": _NO_DATA}),
            (words("map.control_point"), {"fill": "#23569c"}),
        ]
        for side, colour in sorted({(mark.side, mark.colour) for mark in self.design.marks}):
            entries.append((words(f"map.{side}_buoy"), {"fill": palette.BUOYS[colour]}))
        view.key(_EDGE + 270, top, entries, 7)


class _View(Canvas):
    """A window on the study's grid."""

    def __init__(self, bounds: Sequence[float]) -> None:
        west, south, east, north = bounds
        margin = max(0.1 * max(east - west, north - south), 300)
        wide, tall = east - west + 2 * margin, north - south + 2 * margin
        self.across = FULL_WIDTH - _EDGE - 1
        self.down = float(np.clip(self.across * tall / wide, *_HEIGHTS))
        super().__init__(FULL_WIDTH, self.down + _EDGE + _KEY)
        self.scale = min(self.across / wide, self.down / tall)
        self.west = (west + east - self.across / self.scale) / 2
        self.north = (south + north + self.down / self.scale) / 2
        self.box = self.west, self.north - self.down / self.scale, self.west + self.across / self.scale, self.north
        for outside in (
            (0, 0, _EDGE, self.height),
            (0, 0, self.width, _EDGE),
            (0, _EDGE + self.down, self.width, self.height),
        ):
            self.reserve(*outside)

    def place(self, points: np.ndarray | Point) -> np.ndarray:
        return np.asarray(_EDGE + (np.asarray(points) - (self.west, self.north)) * (self.scale, -self.scale))

    def holds(self, point: Point) -> bool:
        return bool(shapely.box(*self.box).buffer(-4 / self.scale).contains(shapely.Point(point)))

    def picture(self, bed: Image.Image, design: Design) -> None:
        grid, (west, south, east, north) = design.bed, self.box
        left, top = grid.x[0] - grid.cell / 2, grid.y[0] + grid.cell / 2
        window = [edge / grid.cell for edge in (west - left, top - north, east - left, top - south)]
        size = round(2.5 * self.across), round(2.5 * self.down)
        seen = bed.transform(size, Image.Transform.EXTENT, window, Image.Resampling.BILINEAR)
        file = io.BytesIO()
        Image.alpha_composite(Image.new("RGBA", size, _NO_DATA), seen).convert("RGB").save(file, "JPEG", quality=85)
        url = f"data:image/jpeg;base64,{base64.b64encode(file.getvalue()).decode()}"
        self.add("image", x=_EDGE, y=_EDGE, width=self.across, height=self.down, preserveAspectRatio="none", href=url)

    def shape(self, shape: shapely.Geometry, **style: Style) -> None:
        seen = shapely.clip_by_rect(shape, *self.box).simplify(0.15 / self.scale, preserve_topology=False)
        lines = shapely.get_parts(seen.boundary if shapely.get_dimensions(seen) == 2 and not seen.is_empty else seen)
        runs = (self.place(shapely.get_coordinates(line)) for line in lines if not line.is_empty)
        self.path(runs, closed=False, fill_rule="evenodd", **style)

    def dot(self, at: Point, radius: float, **style: Style) -> None:
        x, y = self.place(at).tolist()
        self.add("circle", "", cx=x, cy=y, r=radius, **style)
        self.reserve(x - radius, y - radius, x + radius, y + radius)

    def buoy(self, mark: Mark, size: float) -> None:
        outline = (
            [(-0.8, 0.8), (-0.8, -0.8), (0.8, -0.8), (0.8, 0.8)]
            if mark.shape == "can"
            else [(-1, 0.8), (0, -1.1), (1, 0.8)]
        )
        spot = self.place(mark.at)
        self.path(
            [spot + size * np.array(outline)],
            closed=True,
            fill=palette.BUOYS[mark.colour],
            stroke=INK,
            stroke_width=0.25,
        )
        self.reserve(*(spot - size).tolist(), *(spot + size).tolist())

    def name(self, at: Point | None, words: str, size: float, *, gap: float, **style: Style) -> None:
        if at is not None and self.holds(at):
            x, y = self.place(at).tolist()
            around = [(0.0, -1.0, "middle"), (0, 1, "middle"), (1, 0, "start"), (-1, 0, "end")]
            around += [(dx, dy, "start" if dx > 0 else "end") for dx in (0.7, -0.7) for dy in (-0.7, 0.7)]
            spots = [
                (x + dx * far, y + dy * far + size * (0.3 + 0.5 * dy), anchor)
                for far in (gap, 1.6 * gap, 2.5 * gap)
                for dx, dy, anchor in around
            ]
            self.label(spots, words, size, **style)

    def frame(self, words: Words, grid_north_deg: float) -> None:
        west, south, east, north = self.box
        for value in ticks(west + 25 / self.scale, east - 25 / self.scale, 6):
            x = self.place((value, north))[0]
            self.path([[(x, _EDGE), (x, _EDGE + self.down)]], stroke=INK, stroke_width=0.2, stroke_opacity=0.4)
            self.text(x, _EDGE - 3, words.number(value, 0), size=7)
        for value in ticks(south + 25 / self.scale, north - 25 / self.scale, self.down / 75):
            y = self.place((west, value))[1]
            self.path([[(_EDGE, y), (_EDGE + self.across, y)]], stroke=INK, stroke_width=0.2, stroke_opacity=0.4)
            self.text(0, 0, words.number(value, 0), size=7, transform=f"translate({_EDGE - 3} {y:.0f}) rotate(-90)")
        self.add(
            "rect", x=_EDGE, y=_EDGE, width=self.across, height=self.down, fill="none", stroke=INK, stroke_width=0.7
        )

        length = ticks(0, 110 / self.scale, 2.5)[1]
        x, y, bar = _EDGE + 10, _EDGE + self.down - 8, length * self.scale
        self.add("rect", x=x - 6, y=y - 14, width=bar + 24, height=19, fill="#fff", fill_opacity=0.85)
        self.reserve(x - 6, y - 14, x + bar + 18, y + 5)
        for half, colour in enumerate((INK, "#fff")):
            self.add(
                "rect",
                x=x + half * bar / 2,
                y=y - 2,
                width=bar / 2,
                height=3,
                fill=colour,
                stroke=INK,
                stroke_width=0.4,
            )
        self.text(x, y - 5, "0", size=7)
        self.text(x + bar, y - 5, f"{words.number(length, 0)} m", size=7)

        x, y, turn = _EDGE + self.across - 17, _EDGE + 25, math.radians(-grid_north_deg)
        rotation = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
        self.add("rect", x=x - 11, y=y - 21, width=22, height=36, fill="#fff", fill_opacity=0.85)
        self.reserve(x - 11, y - 21, x + 11, y + 15)
        self.path([(x, y) + np.array([(0, -11), (5, 11), (0, 6), (-5, 11)]) @ rotation], closed=True, fill=INK)
        self.text(x, y - 13, "N", size=8, font_weight="bold")
