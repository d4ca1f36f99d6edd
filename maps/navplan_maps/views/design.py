"""A design: its headline figures, what the chart draws, and what each thing on it says when it is picked."""

from typing import Any

import shapely

from navplan.channel.parts import Channel
from navplan.notes import SEVERITIES, Place
from navplan.result import Design
from navplan_maps import overview, palette
from navplan_maps.chart import marks
from navplan_maps.chart.bed import lightened
from navplan_maps.chart.popups import Popups
from navplan_maps.text import Words
from navplan_maps.views.plain import View, blocks, finding, shape


def design_view(design: Design, words: Words) -> View:
    popups = Popups(design, words)
    thickness = zip(design.dredging.thicker_than.items(), palette.THICKNESS, strict=False)
    return {
        "language": words.language,
        "synthetic": design.synthetic,
        "summary": summary(design),
        "routes": [_route(route, popups) for route in design.routes],
        "things": _things(design, popups),
        "thickness": [
            {"from": round(least, 1), "colour": colour, "shape": shape(lightened(area, 0.4, 8000))}
            for (least, area), colour in thickness
        ],
        "findings": [finding(found, words) | {"thing": _key(found.place)} for found in design.findings],
        "sheets": _sheets(design, words),
    }


def summary(design: Design) -> View:
    """The figures by which alternatives are compared. A range is its least and its greatest."""
    parts, dug = design.parts, design.dredging

    def spread(values: list[float]) -> list[float] | None:
        return [min(values), max(values)] if values else None

    return {
        **{key: getattr(dug, key) for key in ("total_m3", "cut_m3", "slope_m3", "over_m3")},
        "unsurveyed_pct": max((part.nodata_pct for part in dug.parts), default=0.0),
        "length_m": sum(route.length for route in design.routes),
        "width_m": spread([part.width.built for part in parts]),
        "depth_m": spread([part.depth.built for part in parts]),
        "radius_m": min((part.curve.radius for part in parts if part.curve), default=None),
        "speed_kn": spread([part.depth.governing.speed_kn for part in parts]),
        "vessels": sorted({case.vessel for part in parts for case in part.depth.cases}),
        "marks": len(design.marks),
        **{severity: sum(found.severity == severity for found in design.findings) for severity in SEVERITIES},
    }


def _key(place: Place) -> str:
    return str(place)


def _route(route: Channel, popups: Popups) -> View:
    return {
        "name": route.name,
        "waypoints": route.waypoints,
        "length": route.length,
        "axis": shape(route.axis),
        "profile": vars(route.profile),
        "parts": [
            {
                "thing": _key(part.place),
                "name": overview.part_name(part.place, popups.words),
                "start": part.start,
                "end": part.end,
                "built": part.depth.built,
                "required": part.depth.required,
                "dredged": part.depth.dredge_level,
            }
            for part in route.parts
        ],
        "sections": [
            {"station": section.station, "shape": shape(section.line), **popups.section(part, section)}
            for part in route.parts
            for section in part.sections
        ],
    }


def _things(design: Design, popups: Popups) -> list[View]:
    def thing(key: str, kind: str, geometry: shapely.Geometry, popup: View, **more: Any) -> View:
        return {"key": key, "kind": kind, "shape": shape(geometry), **popup, **more}

    return [
        *(thing(_key(p.place), "part", p.polygon, popups.part(p), fails=not p.holds) for p in design.parts),
        *(thing(_key(b.place), "basin", b.polygon, popups.basin(b)) for b in design.basins),
        *(thing(_key(a.place), "anchorage", a.polygon, popups.anchorage(a)) for a in design.anchorages),
        *(thing(_key(c.place), "bridge", c.line, popups.bridge(c)) for c in design.bridges),
        *(
            thing(
                f"mark {index}",
                "mark",
                shapely.Point(mark.at),
                marks.popup(popups, mark),
                label=str(mark.number),
                colours=[palette.BUOYS[mark.colour]],
                body=mark.shape,
            )
            for index, mark in enumerate(design.marks)
        ),
    ]


def _sheets(design: Design, words: Words) -> list[View]:
    content = []
    for route in design.routes:
        content += [{"heading": overview.route_line(design, route, words), "level": 2}]
        content += blocks([overview.route_table(design, route, words)], words)
    return [{"key": "channel", "title": words("layer.channel"), "blocks": content}]
