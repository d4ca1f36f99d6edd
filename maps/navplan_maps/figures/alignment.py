"""The alternatives on their bed, beside the study's own route."""

import shapely
from PIL import Image

from navplan.alignment.comparison import Comparison
from navplan_maps import palette
from navplan_maps.chart import bed as chart
from navplan_maps.figures.svg import INK, Style
from navplan_maps.figures.view import EDGE, KEY, NO_DATA, View
from navplan_maps.relief import shaded
from navplan_maps.text import Words

# By rank. They stay apart for the colour-blind, and each line bears its number too.
_COLOURS = (palette.MAGENTA, "#e2711d", "#0072b2", "#00795c", "#6a3d9a", "#8a6d00", "#56b4e9", "#555555")
_OWN: dict[str, Style] = {"stroke": INK, "stroke_width": 0.8, "stroke_dasharray": "4 2"}
_NO_GO: dict[str, Style] = {"fill": palette.FAILS, "fill_opacity": 0.2, "stroke": palette.FAILS, "stroke_width": 0.5}
_ROCK: dict[str, Style] = {"fill": palette.COAST, "fill_opacity": 0.25, "stroke": palette.COAST, "stroke_width": 0.4}


def alternatives_figure(comparison: Comparison, words: Words) -> str:
    bed, own, routes = comparison.bed, comparison.own, comparison.alternatives
    blocked = [finding.place.at for finding in comparison.findings if finding.place.at]
    spots = [shapely.Point(at) for at in (*blocked, *(point.at for point in comparison.through))]
    view = View(shapely.total_bounds([own.floor, *(route.floor for route in routes), *spots]))
    view.picture(Image.fromarray(shaded(bed.depth, bed.cell, comparison.study.levels.highest)), comparison)
    view.shape(chart.contours(bed), stroke=palette.CONTOUR, stroke_width=0.3)
    for areas, style in ((comparison.rock, _ROCK), (comparison.no_go, _NO_GO)):
        for area in areas:
            view.shape(area.polygon, **style)
    for route in reversed(routes):
        view.shape(route.floor, fill=_COLOURS[route.rank - 1], fill_opacity=0.3)
        view.shape(route.axis, stroke=_COLOURS[route.rank - 1], stroke_width=1.2 if route.rank == 1 else 0.8)
    view.shape(own.axis, **_OWN)
    view.frame(words, comparison.grid_north_deg)

    for at in (own.waypoints[0], own.waypoints[-1], *(point.at for point in comparison.through)):
        view.dot(at, 2.2, fill="#fff", stroke=INK, stroke_width=0.8)
    for at in blocked:
        view.dot(at, 5, fill="none", stroke=palette.FAILS, stroke_width=1.4)
        view.name(at, words("alignment.blocked"), 8.5, gap=8, fill=palette.FAILS, font_weight="bold")
    for route in routes:
        others = shapely.GeometryCollection([other.axis for other in (own, *routes) if other is not route])
        along = shapely.points(shapely.get_coordinates(route.axis.segmentize(route.length / 100)))
        furthest = along[shapely.distance(along, others).argmax()].coords[0]
        view.name(furthest, str(route.rank), 10, gap=8, fill=_COLOURS[route.rank - 1], font_weight="bold")
    for point in comparison.through:
        view.name(point.at, point.name, 7.5, gap=5)
    for forbidden in comparison.no_go:
        if seen := shapely.clip_by_rect(forbidden.polygon, *view.box):
            at = seen.representative_point().coords[0]
            view.name(at, forbidden.name, 7.5, gap=0, fill=palette.FAILS, font_style="italic")
    view.key(EDGE, view.height - KEY + 14, _key(comparison, words), 7.5)
    return view.svg()


def _key(comparison: Comparison, words: Words) -> list[tuple[str, dict[str, Style]]]:
    entries = [(words("alignment.own"), _OWN)]
    for route in comparison.alternatives:
        entries.append((words("alignment.rank", rank=route.rank), {"stroke": _COLOURS[route.rank - 1]}))
    entries += [(words("alignment.no_go"), _NO_GO)] * bool(comparison.no_go)
    entries += [(words("alignment.rock"), _ROCK)] * bool(comparison.rock)
    entries += [(words("map.land"), {"fill": palette.LAND}), (words("map.unsurveyed"), {"fill": NO_DATA})]
    tints = palette.DEPTHS.items()
    return entries + [
        (f"≥ {depth} m", {"fill": tint, "stroke": "#8896a2", "stroke_width": 0.3}) for depth, tint in tints
    ]
