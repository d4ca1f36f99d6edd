"""The layers of the signalling. Fields in capitals are S-57's attributes, with its codes [S, U]."""

import math
from collections.abc import Sequence

import shapely

from navplan.exports.layers.table import Layer, layer
from navplan.marks.audit import Audited
from navplan.marks.parts import Gate, Lantern, LeadingLine, Mark
from navplan.marks.signalling import Signalling
from navplan.methods.lights import S57_COLOURS, S57_RHYTHMS
from navplan.result import Design
from navplan.study.fields import MarkRules

_CARDINALS = {"north": 1, "east": 2, "south": 3, "west": 4}
_CLASSES = {"safe_water": "SAW", "isolated_danger": "ISD", "special": "SPP"} | dict.fromkeys(_CARDINALS, "CAR")
_CATLAM = {"port": 1, "starboard": 2, "preferred_starboard": 3, "preferred_port": 4}
_BOYSHP = {"cone": 1, "can": 2, "pillar": 4}
_TOPSHP = {
    "cone": 1,
    "sphere": 3,
    "two_spheres": 4,
    "cylinder": 5,
    "cross": 7,
    "cones_point": 10,
    "cones_base": 11,
    "cones_up": 13,
    "cones_down": 14,
}
_PILE_BEACON = 5


def marks_layers(design: Design) -> list[Layer]:
    return signalling_layers(design.signalling, design.study.marks.rules)


def signalling_layers(signalling: Signalling, rules: MarkRules) -> list[Layer]:
    return [
        _marks(signalling.marks, rules),
        _gates(signalling.gates),
        _swing(signalling.marks),
        _leading_lines(signalling.leading_lines),
        _towers(signalling.leading_lines),
        _audit(signalling.audit.marks if signalling.audit else ()),
    ]


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


def _sequence(light: Lantern) -> str | None:
    return "+".join(f"{on:04.1f}+({off:04.1f})" for on, off in light.phases) or None


def _group(light: Lantern) -> str:
    character = light.character
    return "()" if character.rhythm == "F" else f"({character.group or 1})" + "(1)" * character.long


def _rhythm(light: Lantern) -> int:
    return S57_RHYTHMS[light.character.rhythm + "+" * light.character.long]


def _marks(marks: Sequence[Mark], rules: MarkRules) -> Layer:
    return layer(
        "marks",
        "Point",
        marks,
        lambda mark: shapely.Point(mark.at),
        route=("text", lambda mark: mark.route),
        number=("int", lambda mark: mark.number),
        gate=("int", lambda mark: mark.gate),
        station_m=(2, lambda mark: mark.station),
        side=("text", lambda mark: mark.side),
        colour=("text", lambda mark: mark.colour),
        shape=("text", lambda mark: mark.shape),
        light=("text", lambda mark: mark.light),
        light_pt=("text", lambda mark: mark.light_pt),
        bed_m=(2, lambda mark: mark.depth),
        swing_m=(2, lambda mark: _known(mark.swing.value)),
        label=("text", lambda mark: mark.label),
        name=("text", lambda mark: mark.name),
        kind=("text", lambda mark: mark.kind),
        structure=("text", lambda mark: mark.structure),
        topmark=("text", lambda mark: mark.topmark),
        light_col=("text", lambda mark: mark.lantern.character.colour),
        phases=("text", lambda mark: " + ".join(f"{on:g} ({off:g})" for on, off in mark.lantern.phases) or None),
        needed_cd=(2, lambda mark: mark.lantern.needed_cd),
        lantern_cd=(1, lambda mark: mark.lantern.intensity_cd),
        nominal_nm=(1, lambda mark: mark.lantern.nominal_nm),
        lumin_nm=(2, lambda mark: mark.lantern.luminous_nm),
        geogr_nm=(2, lambda mark: mark.lantern.geographic_nm),
        focal_m=(1, lambda mark: mark.lantern.focal_height),
        latitude=("text", lambda mark: mark.position.latitude),
        longitude=("text", lambda mark: mark.position.longitude),
        chain_m=(1, lambda mark: mark.mooring and mark.mooring.chain_length),
        chain_mm=(1, lambda mark: mark.mooring and mark.mooring.chain_mm),
        sinker_kg=(0, lambda mark: mark.mooring and mark.mooring.sinker_kg),
        edit=("text", lambda mark: mark.edit),
        draft=("text", lambda mark: mark.draft),
        OBJL_NAME=(
            "text",
            lambda mark: ("BOY" if mark.structure == "buoy" else "BCN") + _CLASSES.get(mark.kind, "LAT"),
        ),
        OBJNAM=("text", lambda mark: mark.name),
        CATLAM=("int", lambda mark: _CATLAM.get(mark.side or mark.kind)),
        CATCAM=("int", lambda mark: _CARDINALS.get(mark.kind)),
        BOYSHP=("int", lambda mark: _BOYSHP.get(mark.shape)),
        BCNSHP=("int", lambda mark: _PILE_BEACON if mark.structure == "beacon" else None),
        # A GeoPackage and a shapefile would take COLOUR and `colour` for one field.
        S57_COLOUR=("text", lambda mark: ",".join(str(S57_COLOURS[colour]) for colour in mark.colours)),
        COLPAT=("int", lambda mark: None if len(mark.colours) == 1 else 2 if mark.kind == "safe_water" else 1),
        TOPSHP=("int", lambda mark: _TOPSHP[mark.topmark]),
        LITCHR=("int", lambda mark: _rhythm(mark.lantern)),
        LIT_COLOUR=("int", lambda mark: S57_COLOURS[mark.lantern.character.colour]),
        SIGGRP=("text", lambda mark: _group(mark.lantern)),
        SIGPER=(2, lambda mark: mark.lantern.character.cycle),
        SIGSEQ=("text", lambda mark: _sequence(mark.lantern)),
        VALNMR=(1, lambda mark: mark.lantern.nominal_nm),
        MARSYS=("int", lambda mark: 1 if rules == "IALA-A" else 2),
    )


def _gates(gates: Sequence[Gate]) -> Layer:
    return layer(
        "gates",
        "LineString",
        gates,
        lambda gate: gate.line,
        route=("text", lambda gate: gate.part.name),
        gate=("int", lambda gate: gate.number),
        station_m=(2, lambda gate: gate.station),
        width_m=(2, lambda gate: gate.width),
        req_width=(2, lambda gate: gate.required_width),
        clear_m=(2, lambda gate: gate.clear_width),
        widen_m=(2, lambda gate: gate.widening),
        depth_m=(2, lambda gate: gate.depth),
        defended_m=(2, lambda gate: gate.defended_depth),
        defends=("text", lambda gate: {True: "yes", False: "no", None: "unknown"}[gate.defends]),
    )


def _swing(marks: Sequence[Mark]) -> Layer:
    return layer(
        "swing",
        "Polygon",
        (mark for mark in marks if mark.mooring),
        lambda mark: shapely.Point(mark.at).buffer(mark.swing.value, quad_segs=12),
        label=("text", lambda mark: mark.label),
        route=("text", lambda mark: mark.route),
        swing_m=(2, lambda mark: mark.swing.value),
        least_m=(2, lambda mark: mark.least),
    )


def _leading_lines(lines: Sequence[LeadingLine]) -> Layer:
    return layer(
        "leading_lines",
        "LineString",
        lines,
        lambda line: line.line,
        label=("text", lambda line: line.label),
        route=("text", lambda line: line.part.name),
        segment=("int", lambda line: line.part.number),
        bearing=(2, lambda line: line.bearing_deg),
        length_m=(1, lambda line: line.far - line.near),
        offset_pct=(1, lambda line: line.offset_pct),
        rating=("text", lambda line: line.rating),
    )


def _towers(lines: Sequence[LeadingLine]) -> Layer:
    return layer(
        "leading_towers",
        "Point",
        ((line, tower) for line in lines for tower in (line.front, line.rear)),
        lambda item: shapely.Point(item[1].at),
        label=("text", lambda item: item[1].label),
        name=("text", lambda item: item[1].name),
        route=("text", lambda item: item[0].part.name),
        tower=("text", lambda item: "front" if item[1] is item[0].front else "rear"),
        focal_m=(1, lambda item: item[1].lantern.focal_height),
        light=("text", lambda item: item[1].lantern.character.international),
        light_pt=("text", lambda item: item[1].lantern.character.portuguese),
        needed_cd=(1, lambda item: item[1].lantern.needed_cd),
        bed_m=(2, lambda item: item[1].depth),
        OBJL_NAME=("text", lambda item: "BCNSPP"),
    )


def _audit(marks: Sequence[Audited]) -> Layer:
    return layer(
        "audit",
        "Point",
        marks,
        lambda mark: shapely.Point(mark.at),
        name=("text", lambda mark: mark.name),
        route=("text", lambda mark: mark.route),
        number=("int", lambda mark: mark.number),
        side=("text", lambda mark: mark.side),
        colour=("text", lambda mark: mark.colour),
        light=("text", lambda mark: mark.light),
        station_m=(2, lambda mark: mark.station),
        off_toe_m=(2, lambda mark: mark.off_toe),
        least_m=(2, lambda mark: mark.least),
        faults=("text", lambda mark: ",".join(mark.faults) or None),
        verdict=("text", lambda mark: "fault" if mark.faults else "ok"),
    )
