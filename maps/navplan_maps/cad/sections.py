"""The cross-sections in model space: offsets at full size, and depths exaggerated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ezdxf.document import Drawing

from navplan.channel.parts import Channel, Part, Section
from navplan.units import Point
from navplan_maps import palette
from navplan_maps.cad.pen import add_layer, polyline, text
from navplan_maps.figures.svg import ticks
from navplan_maps.overview import part_name
from navplan_maps.text import Words

_LETTER_MM = 2.2
# Around each graph, for its figures and its title.
_LEFT_MM, _ABOVE_MM, _BELOW_MM, _RIGHT_MM = 16, 12, 12, 6
_TALLEST_MM = 110


def add_layers(drawing: Drawing) -> None:
    add_layer(drawing, "SECTION_GRID", "#aab4bd", 0.09)
    add_layer(drawing, "SECTION_TEXT", "#000000")
    add_layer(drawing, "SECTION_BED", palette.COAST, 0.35)
    add_layer(drawing, "SECTION_DESIGN", palette.MAGENTA, 0.5)
    add_layer(drawing, "SECTION_DREDGE_LEVEL", palette.THICKNESS[-2], dashed=True)


def _bed(section: Section) -> tuple[np.ndarray, np.ndarray]:
    profile = section.profile
    return profile.first_offset + profile.step * np.arange(len(profile.depths)), np.array(profile.depths, float)


@dataclass(frozen=True)
class Graph:
    """The frame that all of a route's sections share, with its origin on the channel's middle at datum."""

    reach: float
    top: float
    bottom: float
    scale: int
    exaggeration: int

    @classmethod
    def of(cls, route: Channel, scales: Sequence[int], widest_mm: float) -> "Graph":
        sections = [section for part in route.parts for section in part.sections]
        reach = 10 * math.ceil(max(section.band[1] for section in sections) / 10)
        depths = np.concatenate([bed[np.abs(offsets) <= reach] for offsets, bed in map(_bed, sections)])
        depths = np.r_[0, depths, [part.depth.dredge_level for part in route.parts]]
        top, bottom = math.floor(np.nanmin(depths)), math.ceil(np.nanmax(depths)) + 1
        scale = next((size for size in scales if 2000 * reach / size + _LEFT_MM + _RIGHT_MM <= widest_mm), scales[-1])
        fitting = (times for times in (10, 5, 2) if 1000 * times * (bottom - top) / scale <= _TALLEST_MM)
        return cls(reach, top, bottom, scale, next(fitting, 1))

    @property
    def millimetre(self) -> float:
        return self.scale / 1000

    @property
    def size(self) -> Point:
        """With its margins."""
        tall = self.exaggeration * (self.bottom - self.top) + (_ABOVE_MM + _BELOW_MM) * self.millimetre
        return 2 * self.reach + (_LEFT_MM + _RIGHT_MM) * self.millimetre, tall

    def define(self, drawing: Drawing, name: str, words: Words) -> None:
        block, letter, gap = drawing.blocks.new(name), _LETTER_MM * self.millimetre, 1.5 * self.millimetre
        high, low = -self.exaggeration * self.top, -self.exaggeration * self.bottom
        corners = [(-self.reach, high), (self.reach, high), (self.reach, low), (-self.reach, low)]
        polyline(block, "SECTION_TEXT", corners, closed=True)
        for offset in ticks(-self.reach, self.reach, 12):
            polyline(block, "SECTION_GRID", [(offset, high), (offset, low)])
            text(block, "SECTION_TEXT", _figure(abs(offset), words), (offset, low - gap), letter, "TOP_CENTER")
        for depth in ticks(self.top, self.bottom, 6):
            y = -self.exaggeration * depth
            polyline(block, "SECTION_GRID", [(-self.reach, y), (self.reach, y)])
            text(block, "SECTION_TEXT", _figure(depth, words), (-self.reach - gap, y), letter, "MIDDLE_RIGHT")
        for side, offset, align in (("port", -self.reach, "TOP_LEFT"), ("starboard", self.reach, "TOP_RIGHT")):
            text(block, "SECTION_TEXT", words.word(side), (offset, low - 4 * gap), letter, align)

    def draw(self, drawing: Drawing, name: str, corner: Point, part: Part, section: Section, words: Words) -> None:
        """With the top left of its margins at `corner`."""
        space, above = drawing.modelspace(), corner[1] - _ABOVE_MM * self.millimetre
        x, y = corner[0] + _LEFT_MM * self.millimetre + self.reach, above + self.exaggeration * self.top
        space.add_blockref(name, (x, y), dxfattribs={"layer": "SECTION_GRID"})
        offsets, bed = _bed(section)
        known = np.flatnonzero(~np.isnan(bed) & (np.abs(offsets) <= self.reach))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):  # Unsurveyed ground stays blank.
            if len(run) > 1:
                polyline(space, "SECTION_BED", np.column_stack([x + offsets[run], y - self.exaggeration * bed[run]]))
        half, highest = section.toe_width / 2, bed[known].min(initial=0)
        for layer, floor in (("SECTION_DESIGN", part.depth.built), ("SECTION_DREDGE_LEVEL", part.depth.dredge_level)):
            rise = min(floor - highest, max(self.reach - half, 0) / max(part.side_slope, 1e-6))
            across = np.array([-half - part.side_slope * rise, -half, half, half + part.side_slope * rise])
            depths = np.array([floor - rise, floor, floor, floor - rise])
            polyline(space, layer, np.column_stack([x + across, y - self.exaggeration * depths]))
        title = words(
            "cad.section",
            station=words("label.station", route=part.place.name, station=section.station),
            part=part_name(part.place, words),
            width=section.toe_width,
            depth=part.depth.built,
            slope=part.side_slope,
        )
        text(
            space,
            "SECTION_TEXT",
            title,
            (x - self.reach, above + 2 * self.millimetre),
            1.2 * _LETTER_MM * self.millimetre,
        )


def _figure(value: float, words: Words) -> str:
    return words.format("{:g}", value).replace("−", "-")
