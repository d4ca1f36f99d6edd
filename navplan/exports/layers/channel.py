"""The layers of the channel, its site and its findings."""

from collections.abc import Callable
from typing import Any

import shapely

from navplan.channel.parts import Part, Section
from navplan.channel.setting_out import pegs
from navplan.exports.layers.table import Kind, Layer, layer
from navplan.metocean.climate import FrequencyTable
from navplan.metocean.stations import Station, Variable
from navplan.notes import Place
from navplan.result import Design
from navplan.units import KNOT


def channel_layers(design: Design) -> list[Layer]:
    builders = (_centreline, _channel, _basins, _sections, _control_points, _dredging, _findings)
    return [build(design) for build in (*builders, _anchorages, _bridges, _checks, _quarters, _shoals, _setting_out)]


def _bed(design: Design) -> tuple[Kind, Callable[[Any], str]]:
    return "text", lambda _: "synthetic" if design.synthetic else "survey"


def _volumes(design: Design) -> dict[str, tuple[Kind, Callable[[Any], Any]]]:
    return {
        "least_m": (2, lambda item: item.least and item.least.depth),
        "cut_m3": (1, lambda item: design.dredging.of(item.place).cut_m3),
        "slope_m3": (1, lambda item: design.dredging.of(item.place).slope_m3),
        "over_m3": (1, lambda item: design.dredging.of(item.place).over_m3),
        "nodata_pct": (3, lambda item: design.dredging.of(item.place).nodata_pct),
        "bed": _bed(design),
    }


def _centreline(design: Design) -> Layer:
    return layer(
        "centreline",
        "LineString",
        design.routes,
        lambda route: route.axis,
        route=("text", lambda route: route.name),
        length_m=(2, lambda route: route.length),
    )


def _channel(design: Design) -> Layer:
    def allowance(symbol: str) -> tuple[Kind, Callable[[Part], float]]:
        return 3, lambda part: part.depth.governing.terms[symbol].value

    return layer(
        "channel",
        "Polygon",
        design.parts,
        lambda part: part.polygon,
        **_of_part(lambda part: part.place),
        from_m=(2, lambda part: part.start),
        to_m=(2, lambda part: part.end),
        bearing=(2, lambda part: part.bearing_deg),
        lanes=("int", lambda part: part.width.lanes),
        width_m=(3, lambda part: part.width.built),
        req_width=(3, lambda part: part.width.required),
        depth_m=(3, lambda part: part.depth.built),
        req_depth=(3, lambda part: part.depth.required),
        margin_m=(3, lambda part: part.depth.margin),
        verdict=("text", design.verdict),
        dredge_m=(3, lambda part: part.depth.dredge_level),
        side_slope=(2, lambda part: part.side_slope),
        vessel=("text", lambda part: part.depth.governing.vessel),
        direction=("text", lambda part: part.depth.governing.direction),
        speed_kn=(2, lambda part: part.depth.governing.speed_kn),
        squat_m=allowance("squat"),
        squat_by=("text", lambda part: part.depth.governing.terms["squat"].method),
        heel_m=allowance("heel"),
        wave_m=allowance("waves"),
        radius_m=(2, lambda part: part.curve and part.curve.radius),
        endarea_m3=(1, lambda part: design.dredging.of(part.place).end_area_m3),
        **_volumes(design),
    )


def _basins(design: Design) -> Layer:
    return layer(
        "basins",
        "Polygon",
        design.basins,
        lambda basin: basin.polygon,
        name=("text", lambda basin: basin.place.name),
        vessel=("text", lambda basin: basin.vessel),
        diameter_m=(2, lambda basin: basin.diameter),
        req_diam=(2, lambda basin: basin.required_diameter.value),
        depth_m=(3, lambda basin: basin.depth),
        dredge_m=(3, lambda basin: basin.dredge_level),
        side_slope=(2, lambda basin: basin.side_slope),
        verdict=("text", design.verdict),
        **_volumes(design),
    )


def _sections(design: Design) -> Layer:
    cuts: list[tuple[Place, Section]] = [(part.place, cut) for part in design.parts for cut in part.sections]
    return layer(
        "sections",
        "LineString",
        cuts,
        lambda cut: cut[1].line,
        **_of_part(lambda cut: cut[0]),
        station_m=(2, lambda cut: cut[1].station),
        width_m=(2, lambda cut: cut[1].width),
        h_m=(3, lambda cut: cut[1].mean_depth),
        obd_port=(3, lambda cut: cut[1].overbank_port),
        obd_stbd=(3, lambda cut: cut[1].overbank_starboard),
        obd_known=("int", lambda cut: int(all(cut[1].overbanks_surveyed))),
        dout_m=(3, lambda cut: cut[1].outside_depth),
        ht_m=(3, lambda cut: cut[1].trench_height),
        area_m2=(1, lambda cut: cut[1].area),
        blockage=(5, lambda cut: cut[1].blockage),
        type=("text", lambda cut: cut[1].type),
        bed=_bed(design),
    )


def _control_points(design: Design) -> Layer:
    def size(variable: Variable, unit: float) -> tuple[Kind, Callable[[Station], float | None]]:
        return 3, lambda point: point.design_values[variable] / unit if variable in point.climate else None

    def fifty_year(variable: Variable, unit: float) -> tuple[Kind, Callable[[Station], float | None]]:
        return 2, lambda point: (value := getattr(point.climate.get(variable), "fifty_year", None)) and value / unit

    def tables(point: Station) -> str | None:
        return ", ".join(key for key, climate in point.climate.items() if isinstance(climate, FrequencyTable)) or None

    return layer(
        "control_points",
        "Point",
        design.control_points,
        lambda point: shapely.Point(point.at),
        name=("text", lambda point: point.name),
        wind_kn=size("wind", KNOT),
        current_kn=size("current", KNOT),
        hs=size("waves", 1),
        tables=("text", tables),
        wind50_kn=fifty_year("wind", KNOT),
        hs50=fifty_year("waves", 1),
    )


def _dredging(design: Design) -> Layer:
    return layer(
        "dredging",
        "Polygon",
        design.dredging.patches,
        lambda patch: patch.polygon,
        patch=("int", lambda patch: patch.number),
        area_m2=(1, lambda patch: patch.area_m2),
        volume_m3=(1, lambda patch: patch.volume_m3),
        max_cut_m=(2, lambda patch: patch.greatest_cut),
        bed=_bed(design),
    )


def _findings(design: Design) -> Layer:
    """A finding about the whole study stands at its origin."""
    return layer(
        "findings",
        "Point",
        design.findings,
        lambda finding: shapely.Point(finding.place.at or design.origin),
        code=("text", lambda finding: finding.code),
        severity=("text", lambda finding: finding.severity),
        place=("text", lambda finding: str(finding.place)),
        route=("text", lambda finding: finding.place.route),
        segment=("int", lambda finding: finding.place.number),
        message=("text", lambda finding: finding.message),
        remedy=("text", lambda finding: finding.remedy),
    )


def _anchorages(design: Design) -> Layer:
    return layer(
        "anchorages",
        "Polygon",
        design.anchorages,
        lambda room: room.polygon,
        name=("text", lambda room: room.place.name),
        vessel=("text", lambda room: room.vessel),
        radius_m=(2, lambda room: room.radius),
        req_depth=(2, lambda room: room.required_depth),
        least_m=(2, lambda room: room.least and room.least.depth),
        nodata_pct=(3, lambda room: room.nodata_pct),
        verdict=("text", design.verdict),
    )


def _bridges(design: Design) -> Layer:
    return layer(
        "bridges",
        "LineString",
        design.bridges,
        lambda crossing: crossing.line,
        name=("text", lambda crossing: crossing.place.name),
        route=("text", lambda crossing: crossing.route),
        station_m=(2, lambda crossing: crossing.station),
        height_m=(2, lambda crossing: crossing.available),
        req_height=(2, lambda crossing: crossing.required and crossing.required.value),
        vessel=("text", lambda crossing: crossing.vessel),
        assumed=("int", lambda crossing: int(crossing.assumed)),
        verdict=("text", design.verdict),
    )


def _of_part(get: Callable[[Any], Place]) -> dict[str, tuple[Kind, Callable[[Any], Any]]]:
    return {
        "route": ("text", lambda item: get(item).name),
        "kind": ("text", lambda item: "bend" if get(item).kind == "bend" else "straight"),
        "segment": ("int", lambda item: get(item).number),
    }


def _checks(design: Design) -> Layer:
    def mend(key: str) -> tuple[Kind, Callable[[Any], float | None]]:
        return 2, lambda check: getattr(check[1].mends, key, None)

    return layer(
        "checks",
        "Polygon",
        [(part, case) for part in design.parts if part.quarters for case in part.depth.worst_cases],
        lambda check: check[0].polygon,
        **_of_part(lambda check: check[0].place),
        vessel=("text", lambda check: check[1].vessel),
        direction=("text", lambda check: check[1].direction),
        depth_m=(3, lambda check: check[0].depth.built),
        req_depth=(3, lambda check: check[1].required),
        margin_m=(3, lambda check: check[1].margin),
        safety=(3, lambda check: check[1].safety_factor),
        verdict=("text", lambda check: "holds" if check[1].holds else "fails"),
        gross_pct=(1, lambda check: check[1].gross_clearance_pct),
        mend_kn=mend("speed_kn"),
        mend_t=mend("draught"),
        mend_hs=mend("hs"),
        mend_tide=mend("tide"),
    )


def _quarters(design: Design) -> Layer:
    return layer(
        "quarters",
        "Polygon",
        [(part, quarter) for part in design.parts for quarter in part.quarters],
        lambda item: item[1].polygon,
        **_of_part(lambda item: item[0].place),
        quarter=("text", lambda item: item[1].name),
        depth_m=(3, lambda item: item[0].depth.built),
        least_m=(2, lambda item: item[1].least and item[1].least.depth),
        nodata_pct=(3, lambda item: item[1].nodata_pct),
        bed=_bed(design),
    )


def _shoals(design: Design) -> Layer:
    return layer(
        "shoals",
        "Polygon",
        [shoal for route in design.routes for shoal in route.shoals],
        lambda shoal: shoal.polygon,
        **_of_part(lambda shoal: shoal.place),
        least_m=(2, lambda shoal: shoal.least.depth),
        height_m=(2, lambda shoal: shoal.height),
        area_m2=(1, lambda shoal: shoal.area_m2),
        bed=_bed(design),
    )


def _setting_out(design: Design) -> Layer:
    return layer(
        "setting_out",
        "Point",
        enumerate((peg for route in design.routes for peg in pegs(route)), start=1),
        lambda item: shapely.Point(item[1].at),
        point=("int", lambda item: item[0]),
        route=("text", lambda item: item[1].route),
        kind=("text", lambda item: item[1].kind),
        bend=("int", lambda item: item[1].bend),
        station_m=(3, lambda item: item[1].station),
        offset_m=(3, lambda item: item[1].offset),
        depth_m=(3, lambda item: item[1].depth),
        radius_m=(2, lambda item: item[1].radius),
    )
