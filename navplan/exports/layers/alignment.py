"""The layers of the alignment, and the file that `navplan align` writes."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import shapely

from navplan.alignment.comparison import Alternative, Comparison
from navplan.drafts import drafted
from navplan.errors import InputError
from navplan.exports.layers.table import Kind, Layer, layer
from navplan.result import Design


def alignment_layers(design: Design) -> list[Layer]:
    routing = design.alignment
    routes = [(found, route) for found in routing.comparisons for route in (found.own, *found.alternatives)]
    return [
        layer("no_go", "Polygon", routing.no_go, lambda area: area.polygon, name=("text", lambda area: area.name)),
        layer(
            "rock",
            "Polygon",
            routing.rock,
            lambda area: area.polygon,
            name=("text", lambda area: area.name),
            depth_m=(2, lambda area: area.depth),
        ),
        layer(
            "through",
            "Point",
            routing.through,
            lambda point: shapely.Point(point.at),
            name=("text", lambda point: point.name),
            route=("text", lambda point: point.route),
            within_m=(1, lambda point: point.within),
        ),
        _routes(routes, lambda route: route.axis),
    ]


def _routes(routes: list[tuple[Comparison, Alternative]], line: Callable[[Alternative], shapely.Geometry]) -> Layer:
    def figure(kind: Kind, name: str) -> tuple[Kind, Callable[[tuple[Comparison, Alternative]], Any]]:
        return kind, lambda pair: getattr(pair[1], name)

    return layer(
        "alternatives",
        "LineString",
        routes,
        lambda pair: line(pair[1]),
        name=figure("text", "name"),
        rank=figure("int", "rank"),
        route=("text", lambda pair: pair[0].route),
        length_m=figure(1, "length"),
        bends=figure("int", "bends"),
        **{name: figure(0, name) for name in ("total_m3", "soft_m3", "rock_m3", "cost", "saving_m3", "saving")},
        compliant=("int", lambda pair: pair[1].compliant),
        violations=("text", lambda pair: ", ".join(pair[1].codes("violation"))),
        warnings=("text", lambda pair: ", ".join(pair[1].codes("warning"))),
    )


def suggestions(comparison: Comparison) -> dict[str, Any]:
    """By RFC 7946: the alternatives, best first, each a line of waypoints that a study can take as its route."""
    from navplan.exports.document import plain  # These two import the layers.
    from navplan.exports.gis import to_geojson

    routes = (comparison.own, *comparison.alternatives)
    # As points: a line would gain vertices on its way into degrees.
    table = _routes([(comparison, route) for route in routes], lambda route: shapely.MultiPoint(route.waypoints))
    own, *records = (
        {**record, "segments": ",".join(map(str, route.segments))}
        for record, route in zip(table.records, routes, strict=True)
    )
    return {
        "type": "FeatureCollection",
        "route": comparison.route,
        "feasible": bool(records),
        "synthetic": comparison.synthetic,
        "own": own,
        "findings": plain(comparison.findings),
        "features": [
            {
                "type": "Feature",
                "id": record["rank"],
                "properties": record,
                "geometry": to_geojson(waypoints, comparison.from_wgs84) | {"type": "LineString"},
            }
            for record, waypoints in zip(records, table.geometries[1:], strict=True)
        ],
    }


def write_suggestions(comparison: Comparison, path: Path) -> None:
    study = comparison.study
    read = [study._file if file.role == "study" else study.locate(file.path, "") for file in comparison.inputs]
    if path.resolve() in (file.resolve() for file in read):
        raise InputError(path, "", "the study reads this file", "Write the routes to another file.")
    with drafted(path) as draft:
        draft.write_text(json.dumps(suggestions(comparison), ensure_ascii=False, allow_nan=False), encoding="utf-8")
