"""A window on the study's grid, with a scale and a north arrow."""

import base64
import io
import math
from collections.abc import Sequence

import numpy as np
import shapely
from PIL import Image

from navplan.alignment.comparison import Comparison
from navplan.result import Design
from navplan.units import Point
from navplan_maps.figures.svg import FULL_WIDTH, INK, Canvas, Style, ticks
from navplan_maps.text import Words

EDGE = 12  # For the grid's figures.
KEY = 44
_HEIGHTS = (190, 500)
NO_DATA = "#e6e6e2"


class View(Canvas):
    """A window on the study's grid."""

    def __init__(self, bounds: Sequence[float], least_margin: float = 300) -> None:
        west, south, east, north = bounds
        margin = max(0.1 * max(east - west, north - south), least_margin)
        wide, tall = east - west + 2 * margin, north - south + 2 * margin
        self.across = FULL_WIDTH - EDGE - 1
        self.down = float(np.clip(self.across * tall / wide, *_HEIGHTS))
        super().__init__(FULL_WIDTH, self.down + EDGE + KEY)
        self.scale = min(self.across / wide, self.down / tall)
        self.west = (west + east - self.across / self.scale) / 2
        self.north = (south + north + self.down / self.scale) / 2
        self.box = self.west, self.north - self.down / self.scale, self.west + self.across / self.scale, self.north
        for outside in (
            (0, 0, EDGE, self.height),
            (0, 0, self.width, EDGE),
            (0, EDGE + self.down, self.width, self.height),
        ):
            self.reserve(*outside)

    def place(self, points: np.ndarray | Point) -> np.ndarray:
        return np.asarray(EDGE + (np.asarray(points) - (self.west, self.north)) * (self.scale, -self.scale))

    def holds(self, point: Point) -> bool:
        return bool(shapely.box(*self.box).buffer(-4 / self.scale).contains(shapely.Point(point)))

    def picture(self, bed: Image.Image, design: Design | Comparison) -> None:
        grid, (west, south, east, north) = design.bed, self.box
        left, top = grid.x[0] - grid.cell / 2, grid.y[0] + grid.cell / 2
        window = [edge / grid.cell for edge in (west - left, top - north, east - left, top - south)]
        size = round(2.5 * self.across), round(2.5 * self.down)
        seen = bed.transform(size, Image.Transform.EXTENT, window, Image.Resampling.BILINEAR)
        file = io.BytesIO()
        Image.alpha_composite(Image.new("RGBA", size, NO_DATA), seen).convert("RGB").save(file, "JPEG", quality=85)
        url = f"data:image/jpeg;base64,{base64.b64encode(file.getvalue()).decode()}"
        self.add("image", x=EDGE, y=EDGE, width=self.across, height=self.down, preserveAspectRatio="none", href=url)

    def shape(self, shape: shapely.Geometry, **style: Style) -> None:
        seen = shapely.clip_by_rect(shape, *self.box).simplify(0.15 / self.scale, preserve_topology=False)
        lines = shapely.get_parts(seen.boundary if shapely.get_dimensions(seen) == 2 and not seen.is_empty else seen)
        runs = (self.place(shapely.get_coordinates(line)) for line in lines if not line.is_empty)
        self.path(runs, closed=False, fill_rule="evenodd", **style)

    def dot(self, at: Point, radius: float, **style: Style) -> None:
        x, y = self.place(at).tolist()
        self.add("circle", "", cx=x, cy=y, r=radius, **style)
        self.reserve(x - radius, y - radius, x + radius, y + radius)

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
            self.path([[(x, EDGE), (x, EDGE + self.down)]], stroke=INK, stroke_width=0.2, stroke_opacity=0.4)
            self.text(x, EDGE - 3, words.number(value, 0), size=7)
        for value in ticks(south + 25 / self.scale, north - 25 / self.scale, self.down / 75):
            y = self.place((west, value))[1]
            self.path([[(EDGE, y), (EDGE + self.across, y)]], stroke=INK, stroke_width=0.2, stroke_opacity=0.4)
            self.text(0, 0, words.number(value, 0), size=7, transform=f"translate({EDGE - 3} {y:.0f}) rotate(-90)")
        self.add("rect", x=EDGE, y=EDGE, width=self.across, height=self.down, fill="none", stroke=INK, stroke_width=0.7)

        length = ticks(0, 110 / self.scale, 2.5)[1]
        x, y, bar = EDGE + 10, EDGE + self.down - 8, length * self.scale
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

        x, y, turn = EDGE + self.across - 17, EDGE + 25, math.radians(-grid_north_deg)
        rotation = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
        self.add("rect", x=x - 11, y=y - 21, width=22, height=36, fill="#fff", fill_opacity=0.85)
        self.reserve(x - 11, y - 21, x + 11, y + 15)
        self.path([(x, y) + np.array([(0, -11), (5, 11), (0, 6), (-5, 11)]) @ rotation], closed=True, fill=INK)
        self.text(x, y - 13, "N", size=8, font_weight="bold")
