"""The DXF: the plan and the sections in model space, and A1 sheets that show them at round scales."""

from collections.abc import Sequence
from pathlib import Path

import shapely
from ezdxf import zoom
from ezdxf.document import Drawing
from ezdxf.filemanagement import new

from navplan.exports.layers import Layer
from navplan.result import Design
from navplan.units import Point
from navplan_maps import overview
from navplan_maps.cad import sections
from navplan_maps.cad.pen import DASHED, add_layer, polyline, text
from navplan_maps.cad.plan import draw_grid, draw_plan
from navplan_maps.text import Words

_SCALES = tuple(int(step * 10**power) for power in range(2, 7) for step in (1, 2, 2.5, 5))
_PLAN_SCALES = tuple(int(step * 10**power) for power in range(2, 7) for step in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5))
_PAPER = 841, 594
_BORDER, _STRIP = 10, 28
_WINDOW = _PAPER[0] - 2 * _BORDER, _PAPER[1] - 2 * _BORDER - _STRIP
_COLUMNS = 2
_METRES = 6


def write_dxf(design: Design, layers: Sequence[Layer], words: Words, path: Path) -> None:
    works = [
        shape
        for layer in layers
        if layer.name not in ("control_points", "setting_out", "no_go")
        for shape in layer.geometries
    ]
    west, south, east, north = shapely.total_bounds([shapely.Point(design.origin).buffer(10), *works]).tolist()
    needed = 1100 * max((east - west) / _WINDOW[0], (north - south) / _WINDOW[1])
    scale = next((size for size in _PLAN_SCALES if size >= needed), _PLAN_SCALES[-1])
    millimetre, centre = scale / 1000, ((west + east) / 2, (south + north) / 2)

    drawing = new("R2004", units=_METRES)  # GDAL garbles the accents of any later version.
    drawing.styles.get("Standard").dxf.font = "arial.ttf"  # The default font has no accents.
    drawing.linetypes.add(DASHED, [4.5, 3.0, -1.5])
    for variable, value in {"$PSLTSCALE": 1, "$PDMODE": 32, "$PDSIZE": 0.8 * millimetre}.items():
        drawing.header[variable] = value
    add_layer(drawing, "SHEET", "#000000", 0.35)
    window = millimetre * _WINDOW[0], millimetre * _WINDOW[1]
    corner = centre[0] - window[0] / 2, centre[1] - window[1] / 2
    draw_grid(drawing, corner, window, words, millimetre)
    draw_plan(drawing, design, layers, words, millimetre)
    about = ". ".join(
        [design.study.name, *overview.references(design, words), " ".join(overview.caveats(design, words))]
    )
    text(drawing.modelspace(), "SHEET", about, (corner[0], corner[1] - 8 * millimetre), 4 * millimetre)
    zoom.center(drawing.modelspace(), centre, window)
    _sheet(drawing, design, words, words("report.plan"), words("cad.plan_scale", scale=scale), centre, scale)
    drawing.layouts.delete("Layout1")

    # Clear of everything in the plan, so that nobody takes a section for something on the ground.
    every = shapely.total_bounds([shapely.Point(corner), *(shape for layer in layers for shape in layer.geometries)])
    _sections(drawing, design, words, (corner[0], every[1] - 60 * millimetre))
    drawing.saveas(path)


def _sections(drawing: Drawing, design: Design, words: Words, corner: Point) -> None:
    """Each route's sheets in a row, under those of the route before."""
    count, top = 0, corner[1]
    if design.routes:
        sections.add_layers(drawing)
    for number, route in enumerate(design.routes, start=1):
        graph, block = sections.Graph.of(route, _SCALES, _WINDOW[0] / _COLUMNS), f"SECTION_GRID_{number}"
        graph.define(drawing, block, words)
        wide, tall = (graph.millimetre * side for side in _WINDOW)
        columns, rows = (max(int(room // size), 1) for room, size in zip((wide, tall), graph.size, strict=True))
        cuts = [(part, section) for part in route.parts for section in part.sections]
        scales = words("cad.section_scale", across=graph.scale, down=graph.scale / graph.exaggeration)
        for sheet, first in enumerate(range(0, len(cuts), columns * rows)):
            left, count = corner[0] + 1.05 * wide * sheet, count + 1
            for index, cut in enumerate(cuts[first : first + columns * rows]):
                at = left + index // rows * wide / columns, top - index % rows * tall / rows
                graph.draw(drawing, block, at, *cut, words)
            name = words("cad.sections", number=count)
            _sheet(drawing, design, words, name, scales, (left + wide / 2, top - tall / 2), graph.scale)
        top -= 1.05 * tall


def _sheet(drawing: Drawing, design: Design, words: Words, name: str, scales: str, centre: Point, scale: int) -> None:
    sheet = drawing.layouts.new(name)
    sheet.page_setup(size=_PAPER, margins=(0, 0, 0, 0), units="mm", scale=(1, 1), name="ISO_A1")
    left, right, bottom, strip = _BORDER, _PAPER[0] - _BORDER, _BORDER, _BORDER + _STRIP
    middle = _PAPER[0] / 2, strip + _WINDOW[1] / 2
    sheet.add_viewport(middle, _WINDOW, centre, scale / 1000 * _WINDOW[1], dxfattribs={"layer": "SHEET"})
    polyline(sheet, "SHEET", [(left, bottom), (right, bottom), (right, strip), (left, strip)], closed=True)
    text(sheet, "SHEET", design.study.name, (left + 4, strip - 9), 5)
    text(sheet, "SHEET", ". ".join(overview.references(design, words)) + ".", (left + 4, strip - 17), 3)
    text(sheet, "SHEET", " ".join(overview.caveats(design, words)), (left + 4, strip - 24), 3)
    text(sheet, "SHEET", name, (right - 4, strip - 9), 5, "RIGHT")
    text(sheet, "SHEET", scales, (right - 4, strip - 17), 3, "RIGHT")
