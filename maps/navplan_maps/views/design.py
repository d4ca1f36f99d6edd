"""A design: its headline figures, its profiles, its findings, and what the chart draws of it."""

from navplan.channel.parts import Channel
from navplan.notes import SEVERITIES
from navplan.result import Design
from navplan_maps import overview, palette
from navplan_maps.chart.bed import thicknesses
from navplan_maps.chart.popups import Popups
from navplan_maps.text import Words
from navplan_maps.views.plain import View, finding, shape
from navplan_maps.views.sheets import sheets_of
from navplan_maps.views.things import symbols, things

_UNSURVEYED_PCT = 0.05


def design_view(design: Design, words: Words) -> View:
    popups = Popups(design, words)
    thickness = zip(thicknesses(design).items(), palette.THICKNESS, strict=False)
    drawn = things(design, popups)
    return {
        "synthetic": design.synthetic,
        "summary": _summary(design),
        "unproven": overview.unproven_line(design, words),
        "routes": [_route(route, popups) for route in design.routes],
        "things": drawn,
        "symbols": symbols(drawn),
        "thickness": [
            {"from": round(least, 1), "colour": colour, "shape": shape(area)} for (least, area), colour in thickness
        ],
        "findings": [finding(found, words) | {"thing": str(found.place)} for found in design.findings],
        "catalogue": {name: vessel.catalogue for name, vessel in design.study.vessels.items()},
        "sheets": sheets_of(design),
    }


def _summary(design: Design) -> View:
    """In no language, so that designs run in either can be compared. A range is its least and its greatest."""
    parts, dug = design.parts, design.dredging

    def spread(values: list[float]) -> list[float] | None:
        return [min(values), max(values)] if values else None

    return {
        "surveyed": bool(design.study.bathymetry),
        "incomplete": bool(design.study.bathymetry) and any(part.nodata_pct > _UNSURVEYED_PCT for part in dug.parts),
        **{key: getattr(dug, key) for key in ("total_m3", "cut_m3", "slope_m3", "over_m3")},
        "length_m": sum(route.length for route in design.routes),
        "width_m": spread([part.width.built for part in parts]),
        "depth_m": spread([part.depth.built for part in parts]),
        "radius_m": min((part.curve.radius for part in parts if part.curve), default=None),
        "speed_kn": spread([case.speed_kn for part in parts for case in part.depth.cases]),
        "vessels": sorted({case.vessel for part in parts for case in part.depth.cases}),
        "marks": len(design.marks),
        "unproven": len(design.unproven),
        **{severity: sum(found.severity == severity for found in design.findings) for severity in SEVERITIES},
    }


def _route(route: Channel, popups: Popups) -> View:
    return {
        "name": route.name,
        "waypoints": route.waypoints,
        "length": route.length,
        "axis": shape(route.axis),
        "profile": vars(route.profile),
        "parts": [
            {
                "thing": str(part.place),
                "name": overview.part_name(part.place, popups.words),
                "short": "" if part.curve else str(part.place.number),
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
