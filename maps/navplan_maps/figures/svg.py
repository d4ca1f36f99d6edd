"""A drawing surface, and a pair of axes on it.

A section book has hundreds of small graphs. Written straight as SVG, each takes about a millisecond.
"""

import html
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from navplan_maps.text import Words

INK = "#1d2b36"
GRID = "#dde3e8"
FULL_WIDTH = 493
HALF_WIDTH = 241
# The PDF has the first; browsers have one of the others, whose widths are much the same.
_FONTS = "Libertinus Serif, Times New Roman, Liberation Serif, Times, serif"
_LETTER_WIDTH = 0.5
# Between labels on a line, or marks 28 and 27 would read as 2827.
_APART = 2.0

Style = str | float
_RIM: dict[str, Style] = {"fill": "#fff", "stroke": "#fff", "stroke_width": 2}


class Canvas:
    """Style names are SVG's, with underscores for hyphens."""

    def __init__(self, width: float, height: float) -> None:
        self.width = width
        self.height = height
        self._elements: list[str] = []
        self._labels: list[tuple[float, float, float, float]] = []

    def add(self, tag: str, content: str = "", **style: Style) -> None:
        attributes = " ".join(
            f'{key.replace("_", "-")}="{round(value, 2) if isinstance(value, float) else value}"'
            for key, value in style.items()
        )
        self._elements.append(f"<{tag} {attributes}>{content}</{tag}>")

    def path(self, runs: Iterable[ArrayLike], *, closed: bool = False, **style: Style) -> None:
        moves = ("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in np.asarray(run).tolist()) + "Z" * closed for run in runs)
        if drawn := "".join(moves):
            self.add("path", "", **{"d": drawn, "fill": "none", "stroke_linejoin": "round", **style})

    def text(self, x: float, y: float, words: str, anchor: str = "middle", size: float = 8, **style: Style) -> None:
        self.add(
            "text",
            html.escape(words),
            **{"x": x, "y": y, "text_anchor": anchor, "font_size": size, "fill": INK, **style},
        )

    def reserve(self, left: float, top: float, right: float, bottom: float) -> None:
        self._labels.append((left, top, right, bottom))

    def label(self, spots: Iterable[tuple[float, float, str]], words: str, size: float = 8, **style: Style) -> None:
        """Text with a white rim, at the first spot where it meets no other label and stays on the canvas."""
        length = text_width(words, size)
        for x, y, anchor in spots:
            left = x - length * {"start": 0, "middle": 0.5, "end": 1}[anchor]
            box = left, y - 0.8 * size, left + length, y + 0.2 * size
            clear = all(box[2] < a or box[0] > c or box[3] < b or box[1] > d for a, b, c, d in self._labels)
            if clear and box[0] >= 0 and box[1] >= 0 and box[2] <= self.width and box[3] <= self.height:
                self.reserve(box[0] - _APART, box[1], box[2] + _APART, box[3])
                self.text(x, y, words, anchor, size, **(style | _RIM))
                self.text(x, y, words, anchor, size, **style)
                return

    def key(self, x: float, y: float, entries: Sequence[tuple[str, dict[str, Style]]], size: float = 7.5) -> None:
        """A legend in rows. An entry with a fill is a patch, and any other a line."""
        left = x
        for words, style in entries:
            length = 22 + text_width(words, size)
            if left + length > self.width + 6 and left > x:
                left, y = x, y + size + 2
            if "fill" in style:
                self.add("rect", "", x=left, y=y - 6, width=11, height=6, **style)
            else:
                self.path([[(left, y - 2.5), (left + 12, y - 2.5)]], closed=False, **style)
            self.text(left + 14, y, words, "start", size)
            left += length

    def svg(self) -> str:
        size = f'width="{self.width}pt" height="{self.height:.0f}pt" viewBox="0 0 {self.width} {self.height:.0f}"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="{_FONTS}">{"".join(self._elements)}</svg>'


def text_width(words: str, size: float) -> float:
    return _LETTER_WIDTH * size * len(words)


def ticks(low: float, high: float, count: float) -> list[float]:
    """Round values within a range, about `count` of them at most."""
    low, high = sorted((low, high))
    rough = (high - low) / count
    step = next(size for factor in (1, 2, 5, 10) if (size := factor * 10 ** math.floor(math.log10(rough))) >= rough)
    return [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


class Axes(Canvas):
    """Ranges run left to right and bottom to top; `below` is the room kept for a legend."""

    def __init__(
        self,
        size: tuple[float, float],
        x_range: tuple[float, float],
        y_range: tuple[float, float],
        titles: tuple[str, str],
        words: Words,
        *,
        below: float = 0,
        x_ticks: Sequence[float] | None = None,
    ) -> None:
        super().__init__(*size)
        self.left, self.right, self.top, self.bottom = 30.0, self.width - 10, 6.0, self.height - 23 - below
        self.x_range, self.y_range = x_range, y_range
        for value in ticks(*x_range, (self.right - self.left) / 34) if x_ticks is None else x_ticks:
            x = self.at(value, 0)[0]
            self.path([[(x, self.top), (x, self.bottom + 2)]], stroke=GRID, stroke_width=0.5)
            self.text(x, self.bottom + 10, words.format("{:,g}", value), size=7.5)
        for value in ticks(*y_range, (self.bottom - self.top) / 15):
            y = self.at(0, value)[1]
            self.path([[(self.left - 2, y), (self.right, y)]], stroke=GRID, stroke_width=0.5)
            self.text(self.left - 4, y + 2.5, words.format("{:,g}", value), "end", 7.5)
        self.text((self.left + self.right) / 2, self.bottom + 20, titles[0])
        self.text(0, 0, titles[1], transform=f"translate(7 {(self.top + self.bottom) / 2:.0f}) rotate(-90)")
        self.reserve(0, self.bottom, self.width, self.height)
        self.reserve(0, 0, self.left, self.height)

    def points(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        (x0, x1), (y0, y1) = self.x_range, self.y_range
        across, up = (np.asarray(x, float) - x0) / (x1 - x0), (np.asarray(y, float) - y0) / (y1 - y0)
        across, up = np.broadcast_arrays(np.clip(across, 0, 1), np.clip(up, 0, 1))
        return np.stack(
            [self.left + across * (self.right - self.left), self.bottom + up * (self.top - self.bottom)], -1
        )

    def at(self, x: float, y: float) -> tuple[float, float]:
        across, down = self.points(x, y).tolist()
        return across, down

    def _runs(self, x: ArrayLike, y: ArrayLike) -> list[np.ndarray]:
        """Broken wherever a value is unknown."""
        points = self.points(x, y)
        runs = np.split(points, np.flatnonzero(np.isnan(points[:, 1])))
        return [known for run in runs if len(known := run[~np.isnan(run[:, 1])]) > 1]

    def line(self, x: ArrayLike, y: ArrayLike, **style: Style) -> None:
        self.path(self._runs(x, y), closed=False, **style)

    def fill(self, x: ArrayLike, y: ArrayLike, to: float, **style: Style) -> None:
        level = self.at(0, to)[1]
        self.path(([(run[0, 0], level), *run, (run[-1, 0], level)] for run in self._runs(x, y)), closed=True, **style)

    def dot(self, x: float, y: float) -> None:
        across, down = self.at(x, y)
        self.add("circle", cx=across, cy=down, r=2.6, fill="#fff", stroke=INK, stroke_width=1.2)

    def svg(self) -> str:
        frame = {"x": self.left, "y": self.top, "width": self.right - self.left, "height": self.bottom - self.top}
        self.add("rect", "", **frame, fill="none", stroke=INK, stroke_width=0.5)
        return super().svg()
