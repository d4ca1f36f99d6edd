"""The plan, in the study's own coordinates: one CAD layer for each GIS layer."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import shapely
from ezdxf.colors import rgb2int
from ezdxf.document import Drawing
from PIL import ImageColor

from navplan.channel.parts import Channel
from navplan.exports.layers import Layer
from navplan.result import Design
from navplan.units import Point
from navplan_maps import buoy, palette
from navplan_maps.cad.pen import add_layer, polyline, text
from navplan_maps.figures.svg import ticks
from navplan_maps.styles import STYLES, drawn, in_order, light_field
from navplan_maps.text import Words

_LETTER_MM = 2.0
_BUOY_MM = 1.8
_GRID_LINES = 14


def draw_plan(drawing: Drawing, design: Design, layers: Sequence[Layer], words: Words, millimetre: float) -> None:
    """`millimetre` is the ground that one on paper covers."""
    space, axes = drawing.modelspace(), {route.name: route.axis for route in design.routes}
    for layer in (layer for layer in reversed(in_order(layers)) if layer.records):
        style, name = STYLES[layer.name], layer.name.upper()
        made = [
            add_layer(
                drawing, name, style.colour, style.size if layer.geometry_type != "Point" else 0.18, dashed=style.dashed
            )
        ]
        labels = [(shape, record, label) for shape, record in drawn(layer) if (label := _label(layer, record, words))]
        made += [add_layer(drawing, f"{name}_TEXT", style.colour)] if labels else []
        for item in made if not style.shown else ():
            item.off()
        for shape, record in drawn(layer):
            own: dict[str, Any] = {"true_color": _true_colour(style.colour_of(record))} if style.by else {}
            for part in shapely.get_parts(shape):
                if isinstance(part, shapely.Point):
                    space.add_point((round(part.x, 3), round(part.y, 3)), dxfattribs={"layer": name, **own})
                elif isinstance(part, shapely.LineString):
                    polyline(space, name, shapely.get_coordinates(part), **own)
                else:
                    for ring in shapely.get_rings(part):
                        polyline(space, name, shapely.get_coordinates(ring)[:-1], closed=True, **own)
        for shape, record, label in labels:
            if layer.name == "marks":
                _label_outwards(drawing, label, shape, axes[record["route"]], millimetre)
                continue
            beside = layer.geometry_type == "Point"
            x, y = (
                shape.interpolate(0.5, normalized=True) if shape.length and not shape.area else shape.point_on_surface()
            ).coords[0]
            at = x + 3 * millimetre * beside, y
            text(space, f"{name}_TEXT", label, at, _LETTER_MM * millimetre, "LEFT" if beside else "MIDDLE_CENTER")
        if layer.name == "marks":
            _buoys(drawing, layer, millimetre)
    if design.routes:
        add_layer(drawing, "ALIGNMENT", "#000000").off()
    for route in design.routes:
        _alignment(drawing, route)


def _true_colour(colour: str) -> int:
    red, green, blue = ImageColor.getrgb(colour)[:3]
    return rgb2int((red, green, blue))


def _label(layer: Layer, record: Mapping[str, Any], words: Words) -> str | None:
    if layer.name == "marks":
        return f"{record['label']} {record[light_field(words)]}"
    if layer.name == "channel":
        return f"{words.number(record['depth_m'], 1)} m"
    value = record.get(STYLES[layer.name].label or "")
    return words.number(value) if isinstance(value, float) else None if value is None else str(value)


def _label_outwards(
    drawing: Drawing, label: str, point: shapely.Point, axis: shapely.LineString, millimetre: float
) -> None:
    """Square to the channel and away from it, so that neither a gate's labels nor its neighbours' overprint."""
    foot = axis.interpolate(axis.project(point))
    angle = math.atan2(point.y - foot.y, point.x - foot.x)
    gap = millimetre * (3 + 2 * max(math.sin(angle), 0))  # The symbol stands above its position.
    at = point.x + gap * math.cos(angle), point.y + gap * math.sin(angle)
    align, turn = ("MIDDLE_LEFT", 0) if math.cos(angle) >= 0 else ("MIDDLE_RIGHT", 180)
    rotation = (math.degrees(angle) + turn) % 360
    text(drawing.modelspace(), "MARKS_TEXT", label, at, _LETTER_MM * millimetre, align, rotation=rotation)


def draw_grid(drawing: Drawing, corner: Point, size: Point, words: Words, millimetre: float) -> None:
    """Round eastings and northings across the sheet's window, whose south-west corner is given."""
    add_layer(drawing, "GRID", "#aab4bd", 0.09)
    add_layer(drawing, "GRID_TEXT", "#000000")
    (west, south), (east, north) = corner, (corner[0] + size[0], corner[1] + size[1])
    space, letter = drawing.modelspace(), _LETTER_MM * millimetre
    for x in ticks(west, east, _GRID_LINES):
        polyline(space, "GRID", [(x, south), (x, north)])
        text(space, "GRID_TEXT", words("cad.easting", value=x), (x - millimetre, south + letter), letter, rotation=90)
    for y in ticks(south, north, _GRID_LINES * size[1] / size[0]):
        polyline(space, "GRID", [(west, y), (east, y)])
        text(space, "GRID_TEXT", words("cad.northing", value=y), (west + letter, y + millimetre), letter)


def _buoys(drawing: Drawing, layer: Layer, millimetre: float) -> None:
    add_layer(drawing, "MARKS_SYMBOL", "#000000")
    for point, record in drawn(layer):
        look = buoy.look(record)
        name = "_".join(["mark", *look]).upper()
        if name not in drawing.blocks:
            block = drawing.blocks.new(name)
            for colour, piece in buoy.pieces(*look):
                hatch = block.add_hatch(dxfattribs={"true_color": _true_colour(colour)})
                hatch.paths.add_polyline_path(piece.exterior.coords[:-1])
                if colour != palette.MAGENTA:
                    polyline(block, "0", piece.exterior.coords[:-1], closed=True)
        symbol = drawing.modelspace().add_blockref(name, (point.x, point.y), dxfattribs={"layer": "MARKS_SYMBOL"})
        symbol.set_scale(_BUOY_MM * millimetre)


def _alignment(drawing: Drawing, route: Channel) -> None:
    """The centreline again with true arcs, for CAD to offset and to station. GIS readers would draw those coarsely."""
    line = route.outline.centreline
    points = [(*element.origin, -math.tan(element.turn / 4)) for element in line.elements]
    points.append((*line.point(line.length), 0))
    drawing.modelspace().add_lwpolyline(points, "xyb", dxfattribs={"layer": "ALIGNMENT"})
