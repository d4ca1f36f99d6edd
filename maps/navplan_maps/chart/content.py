"""Everything that the page draws, as one JSON document."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import shapely

from navplan.exports.gis import to_geojson
from navplan.exports.layers import Layer
from navplan.methods.buoys import colour
from navplan.notes import Finding
from navplan.result import Design
from navplan.units import Point
from navplan_maps import overview, palette
from navplan_maps.chart import bed, marks, overlays
from navplan_maps.chart.popups import Popups
from navplan_maps.text import Words, phrases

_DECIMALS = 6  # A decimetre.


def content(design: Design, layers: Sequence[Layer], words: Words) -> dict[str, Any]:
    popups = Popups(design, words)

    def shape(geometry: shapely.Geometry, decimals: int = _DECIMALS) -> Any:
        return to_geojson(geometry, design.from_wgs84, decimals)

    def at(point: Point) -> list[float]:
        return list(shape(shapely.Point(point))["coordinates"][::-1])

    by_spot: dict[Point, list[Finding]] = defaultdict(list)
    for finding in design.findings:
        if finding.place.at:
            by_spot[finding.place.at].append(finding)
    return {
        "text": _text(design, words) | {"doubts": overview.unproven_line(design, words)},
        "colours": _colours(design, words),
        "surveyed": bool(design.study.bathymetry),
        "land": shape(bed.land(design), 5),
        "contours": shape(bed.contours(design.bed), 5),
        "soundings": bed.soundings(design),
        "thickness": [shape(area) for area in bed.thicknesses(design).values()],
        "axes": [shape(route.axis.simplify(0.1)) for route in design.routes],
        "parts": [{"shape": shape(part.polygon.simplify(0.1)), "popup": popups.part(part)} for part in design.parts],
        "basins": [
            {"shape": shape(basin.polygon.simplify(0.1)), "name": basin.place.name, "popup": popups.basin(basin)}
            for basin in design.basins
        ],
        "anchorages": [
            {"shape": shape(room.polygon.simplify(0.1)), "name": room.place.name, "popup": popups.anchorage(room)}
            for room in design.anchorages
        ],
        "bridges": [{"shape": shape(crossing.line), "popup": popups.bridge(crossing)} for crossing in design.bridges],
        "shoals": shape(bed.shoals(design)),
        "spacing": design.study.sections.spacing,
        "sections": [
            {"shape": shape(section.line), "station": section.station, "popup": popups.section(part, section)}
            for part in design.parts
            for section in part.sections
        ],
        "marks": marks.content(design, popups, at),
        "overlays": overlays.content(layers, popups),
        "points": [
            {"at": at(point.at), "name": point.name, "popup": popups.control_point(point)}
            for point in design.control_points
        ],
        "flags": [
            {
                "at": at(spot),
                "severity": found[0].severity,
                "popup": {"title": words.place(found[0].place), "blocks": popups.findings(found)},
            }
            for spot, found in by_spot.items()
        ],
        "findings": [
            block | {"at": finding.place.at and at(finding.place.at)}
            for finding, block in zip(design.findings, popups.findings(design.findings, placed=True), strict=True)
        ],
    }


def _text(design: Design, words: Words) -> dict[str, Any]:
    study = design.study
    fixed = {key[4:]: words(key) for key, pair in phrases().items() if key.startswith("map.") and "{" not in pair[0]}
    return fixed | {
        "name": study.name,
        "synthetic": words("label.synthetic") if design.synthetic else None,
        "note": study.note,
        "facts": [
            *overview.references(design, words),
            *([words("map.total", total=design.dredging.total_m3)] if study.bathymetry else []),
            overview.stage(design, words),
        ],
        "findings": overview.findings_line(design, words),
        "port": words.word("port"),
        "starboard": words.word("starboard"),
        "compass": words("label.compass").split(),
        "decimal": words.number(0.5, 1)[1],
    }


def _colours(design: Design, words: Words) -> dict[str, Any]:
    rules = design.study.marks.rules
    thicknesses = [words.format("{:g}", round(value, 1)) for value in design.dredging.thicker_than]
    return {
        "land": palette.LAND,
        "coast": palette.COAST,
        "drying": palette.DRYING if design.study.levels.highest else None,
        "contour": palette.CONTOUR,
        "fails": palette.FAILS,
        "magenta": palette.MAGENTA,
        "port": palette.BUOYS[colour(rules, "port")],
        "starboard": palette.BUOYS[colour(rules, "starboard")],
        "depths": list(palette.DEPTHS.items()),
        "thickness": list(zip(thicknesses, palette.THICKNESS, strict=True)),
        "rose": palette.ROSE,
    }
