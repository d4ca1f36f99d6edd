"""Marks for a centreline that the caller supplies, and the audit of existing marks along one, with no study."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.caps import within_cap
from navplan.channel.centreline import fit_centreline
from navplan.channel.outline import TaperedOutline
from navplan.errors import InputError
from navplan.exports.document import plain
from navplan.exports.gis import collection
from navplan.exports.layers.marks import signalling_layers
from navplan.exports.layers.table import Layer
from navplan.marks import audit as auditing
from navplan.marks.checks import note_assumptions
from navplan.marks.lighting import gate_spacing
from navplan.marks.signalling import Given, Signalling, mark_out
from navplan.marks.waters import UNKNOWN_SEA, Fairway, Reach, Waters
from navplan.notes import STUDY, Assumption, Finding, Notes, Place
from navplan.readers.beds import open_bed
from navplan.readers.marks import read_existing, read_orders, standing
from navplan.readers.places import Places, route_line
from navplan.readers.s57 import is_chart
from navplan.readers.tracing import is_dense, reduce_trace
from navplan.readers.vectors import read_layer
from navplan.study.buoyage import AuditRequest, Drawn, LayoutRequest, Line
from navplan.study.marks import Existing, Marks
from navplan.study.schema import Levels, Study, Survey
from navplan.units import Point

_REQUEST = Path("request")
_CORRIDOR = 2500.0
# Where no width is given, the axis stands for the channel.
_NO_WIDTH = 2.0


@dataclass(frozen=True)
class Buoyage:
    """Positions are in the CRS of `study`, which stands in for one and holds only the request's settings."""

    study: Study
    signalling: Signalling
    axis: shapely.LineString
    water: shapely.Geometry | None
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]
    from_wgs84: geodesy.Transformation

    @property
    def synthetic(self) -> bool:
        return any(survey.synthetic for survey in self.study.bathymetry)

    def document(self) -> dict[str, Any]:
        """With the keys and the forms of `design.json`."""
        parts = {key: getattr(self, key) for key in ("signalling", "findings", "assumptions")}
        return {"name": self.study.name, "crs": self.study.crs, **plain({"marks": self.signalling.marks, **parts})}

    def layers(self) -> list[Layer]:
        return [layer for layer in signalling_layers(self.signalling, self.study.marks.rules) if layer.records]

    def geojson(self) -> dict[str, Any]:
        """Each layer that has features, by its name."""
        return {layer.name: collection(layer, self.from_wgs84) for layer in self.layers()}


def lay_out(request: LayoutRequest, surveys: Sequence[Survey] = (), usual_crs: str | None = None) -> Buoyage:
    """The channel is taken as it is: nothing is dredged, and the `surveys` are on the datum of its depth.

    `usual_crs` is the one that the caller works in, where the centreline came in another.
    """
    notes, usual_crs = Notes(), usual_crs or request.crs
    with _opened(request, surveys, usual_crs, notes) as (places, waters):
        orders = read_orders(places, None if usual_crs == waters.study.crs else usual_crs)
        return _result(request, waters, mark_out(waters, Given(orders), notes), notes)


def audit(
    request: AuditRequest,
    file: Path | None = None,
    layer: str | None = None,
    surveys: Sequence[Survey] = (),
    usual_crs: str | None = None,
    **keys: Any,
) -> Buoyage:
    """Of the request's marks, or a file's. A chart is also the bed, if a depth is to be checked on no other.

    `keys` are more of those of `[marks.existing]`, such as `columns`.
    """
    if (file is None) == (not request.existing):
        raise InputError(_REQUEST, "existing", "it needs the marks, or a file of them", "Give one of the two.")
    if any((request.marks.pin, request.marks.move, request.marks.add, request.marks.drop)):
        raise InputError(_REQUEST, "marks", "an audit lays out no marks to edit", "Remove the edits.")
    if file and request.depth and not surveys and is_chart(file):
        surveys = [Survey(path=str(file))]
    notes, usual_crs = Notes(), usual_crs or request.crs
    with _opened(request, surveys, usual_crs, notes) as (places, waters):
        if file:
            limits = {"within": request.within, "toe_tolerance": request.toe_tolerance}
            inventory = read_existing(places, Existing(path=str(file), layer=layer, **limits, **keys), usual_crs)
        else:
            points = places.inline([mark.at for mark in request.existing], request.crs, "existing")
            marks = (
                standing(at, mark.name or "", mark.model_dump(), _REQUEST, f"existing[{number}]")
                for number, (at, mark) in enumerate(zip(points, request.existing, strict=True), start=1)
            )
            inventory = auditing.Inventory(tuple(marks), request.within, request.toe_tolerance)
        spacing, cause = gate_spacing(waters)
        found = auditing.audit(waters, inventory, spacing, notes, has_width=request.width is not None)
        note_assumptions(waters, (), notes, leading=False)
        return _result(request, waters, Signalling(spacing=spacing, spacing_by=cause, audit=found), notes)


def read_centreline(path: Path, entry: Drawn) -> dict[str, Any]:
    """A request's `waypoints` and `crs`, from any file that may hold a route."""
    found = read_layer(path, entry.layer)
    points = shapely.get_coordinates(route_line(found, path, entry.feature, None))
    in_degrees = np.abs(points).max() <= 360
    named = found.format == "table" and CRS(entry.crs).is_geographic  # Else a table's degrees are on WGS 84.
    own = found.crs or (found.convention if in_degrees and not named else None)
    return {"waypoints": points[:: -1 if entry.reverse else 1].tolist(), "crs": own.to_string() if own else entry.crs}


def _result(request: Line, waters: Waters, signalling: Signalling, notes: Notes) -> Buoyage:
    way = waters.fairways[0]
    water = way.water if request.width else None
    return Buoyage(waters.study, signalling, way.axis, water, notes.findings, notes.assumptions, waters.from_wgs84)


@contextmanager
def _opened(request: Line, surveys: Sequence[Survey], usual_crs: str, notes: Notes) -> Iterator[tuple[Places, Waters]]:
    study = Study.model_construct(
        name=request.name,
        crs=_working_crs(request, usual_crs),
        bathymetry=tuple(survey.model_copy(update={"datum_offset": survey.datum_offset or 0.0}) for survey in surveys),
        levels=Levels(highest=request.highest_level),
        marks=Marks.model_construct(request.marks.model_fields_set, **dict(request.marks)),
    )
    study._file = _REQUEST
    places = Places(study, notes)
    way = _fairway(request, places, notes)
    notes.assume_defaults(STUDY, request, {"highest_level": "N"})
    if isinstance(request, LayoutRequest) and request.depth and "highest_level" not in request.model_fields_set:
        notes.find("marks_without_tide", STUDY)
    if request.marks.highest_wave is None:
        notes.assume(STUDY, "Hs", UNKNOWN_SEA.hs, "N", estimated=True)
    from_wgs84 = places.frame.transformation(CRS(geodesy.WGS84), str(_REQUEST), "crs", of_input=False)
    corridor = way.axis.buffer(_CORRIDOR)
    shapely.prepare(corridor)
    routes = {way.name: way.axis.coords[:]} if surveys else {}
    with open_bed(places, routes, corridor, notes) as (bed, caveats):
        yield places, Waters(study, places.frame.crs, from_wgs84, bed, (way,), caveats=caveats)


def _working_crs(request: Line, usual_crs: str) -> str:
    """The usual one or the request's own, if it is true to scale, in metres; else the first waypoint's UTM zone."""
    crs, first = CRS.from_user_input(request.crs), request.waypoints[0]
    place = geodesy.lon_lat(crs, first)
    if not geodesy.covers(crs, place):  # Placing the waypoints will say what is wrong.
        return request.crs if crs.is_projected else Line.model_fields["crs"].default
    for name in (usual_crs, request.crs):
        crs = CRS.from_user_input(name)
        metric = crs.is_projected and crs.axis_info[0].unit_conversion_factor == 1 and geodesy.covers(crs, place)
        if metric and geodesy.scale_error(crs, geodesy.projection(crs)(*place)) < 0.002:
            return name
    return geodesy.utm_at(place).to_string()


def _fairway(request: Line, places: Places, notes: Notes) -> Fairway:
    within_cap("line vertices", len(request.waypoints), _REQUEST, "waypoints")
    points: Sequence[Point] = places.inline(request.waypoints, request.crs, "waypoints")
    within_cap("route length", shapely.LineString(points).length / 1000, _REQUEST, "waypoints")
    width, traced = request.width or _NO_WIDTH, None
    if is_dense(np.array(points), max(width, 100)):
        points, traced = reduce_trace(np.array(points), max(width / 20, 1))
    within_cap("waypoints", len(points), _REQUEST, "waypoints")
    places.check_legs(points, "waypoints")
    # The sharpest bend that the toes can take is a corner.
    corner = width / 2 + 1
    radii = [
        max(request.bend_radius or radius, corner) for radius in (traced.radii if traced else [0] * len(points[2:]))
    ]
    line = fit_centreline(points, radii)
    count = len(line.elements)
    outline = TaperedOutline(line, (width,) * count, (1.0,) * count)
    reaches = []
    for element in line.elements:
        place = Place(element.kind, request.name, element.number, line.point((element.start + element.end) / 2))
        if element.radius < width / 2:
            found = f"bend {element.number} is too tight for a width of {width:g} m"
            raise InputError(_REQUEST, "waypoints", found, "Lengthen the legs beside it, or check the width.")
        if request.bend_radius and element.radius < request.bend_radius - 1:
            notes.find("marks_bend_tighter", place, radius=element.radius, wanted=request.bend_radius)
        reaches.append(Reach(place, outline.toe(element), width, width, request.depth))
    return Fairway(request.name, outline, tuple(reaches))
