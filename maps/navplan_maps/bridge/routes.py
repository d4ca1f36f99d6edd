"""Routes and marks as GPX, and each route as RTZ."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from navplan.channel.parts import Channel
from navplan.exports.layers import Layer
from navplan.result import Design
from navplan.text import plain
from navplan.units import NAUTICAL_MILE, Point
from navplan_maps import mark_tables, overview
from navplan_maps.markup import document, node
from navplan_maps.styles import light_field
from navplan_maps.text import Words

_LARGEST_RTZ_RADIUS_NM = 5.0
_TRACK_STEP = 500.0
_RHUMB_WITHIN = 1.0


def _degrees(design: Design, points: Sequence[Point]) -> Iterator[dict[str, str]]:
    lons, lats = design.from_wgs84.inverse(*np.reshape(points, (-1, 2)).T)
    return ({"lat": f"{lat:.8f}", "lon": f"{lon:.8f}"} for lon, lat in zip(lons, lats, strict=True))


def write_gpx(design: Design, marks: Layer, words: Words, path: Path) -> None:
    """A GPX route has no arcs and cuts each bend's corner, so the true centreline goes with it as a track."""
    caveats = " ".join(overview.caveats(design, words))
    points = [
        node(
            "wpt",
            node("name", record["name"]),
            node("desc", f"{mark_tables.colour(record['colour'], words)}, {record[light_field(words)]}"),
            node("sym", f"Navaid, {record['colour'].split('-')[0].replace('yellow', 'amber').title()}"),
            node("type", record["kind"]),
            **at,
        )
        for record, at in zip(marks.records, _degrees(design, shapely.get_coordinates(marks.geometries)), strict=True)
    ]
    routes, tracks = [], []
    for route in design.routes:
        waypoints = enumerate(_degrees(design, route.waypoints), start=1)
        listed = [node("rtept", node("name", f"WP{number}"), **at) for number, at in waypoints]
        routes.append(node("rte", node("name", route.name), node("desc", caveats), listed))
        line = _degrees(design, shapely.get_coordinates(route.axis.segmentize(_TRACK_STEP)))
        name = node("name", f"{route.name} ({words('gis.centreline')})")
        tracks.append(node("trk", name, node("trkseg", [node("trkpt", **at) for at in line])))
    about = node("metadata", node("name", design.study.name), node("desc", caveats))
    schema = {"xmlns": "http://www.topografix.com/GPX/1/1", "version": "1.1", "creator": "navplan"}
    path.write_bytes(document(node("gpx", about, points, routes, tracks, **schema)))


def write_rtz(design: Design, words: Words, folder: Path) -> None:
    """In RTZ 1.0, which is the version that IEC 61174 names."""
    taken: set[str] = set()
    for route in design.routes:
        stem = re.sub(r"[^a-z0-9]+", "-", plain(route.name)).strip("-")[:60]
        name = f"route-{stem}".rstrip("-")
        while name in taken:
            name += "_"
        taken.add(name)
        about = node("routeInfo", routeName=route.name, routeStatus=" ".join(overview.caveats(design, words)))
        waypoints = node("waypoints", _waypoints(design, route))
        root = node("route", about, waypoints, xmlns="http://www.cirm.org/RTZ/1/0", version="1.0")
        (folder / f"{name}.rtz").write_bytes(document(root))


def _waypoints(design: Design, route: Channel) -> Iterator[Element]:
    """Each has the radius of its bend, and the leg that leads to it. A leg's cross-track limits are its toes."""
    radii = {part.place.number: part.curve.radius / NAUTICAL_MILE for part in route.parts if part.curve}
    straights = {element.number: element for element in route.outline.centreline.elements if not element.turn}
    positions = list(_degrees(design, route.waypoints))
    for index, at in enumerate(positions):
        leg = None
        if index:
            port, starboard = route.outline.edges(route.outline.stations(straights[index]))
            limits = {"starboardXTD": starboard.min(), "portsideXTD": -port.max()}
            miles = {key: f"{math.floor(max(room, 0) / NAUTICAL_MILE * 1e4) / 1e4:.4f}" for key, room in limits.items()}
            stray = _rhumb_stray(positions[index - 1], at, math.dist(*route.waypoints[index - 1 : index + 1]))
            leg = node("leg", **miles, geometryType="Loxodrome" if stray <= _RHUMB_WITHIN else "Orthodrome")
        radius = f"{min(radii[index], _LARGEST_RTZ_RADIUS_NM):.4f}" if index in radii else None
        yield node("waypoint", node("position", **at), leg, id=index + 1, name=f"WP{index + 1}", radius=radius)


def _rhumb_stray(start: dict[str, str], end: dict[str, str], length: float) -> float:
    """How far a rhumb line bows away from a straight leg: an eighth of its length times the meridians' convergence."""
    east = math.radians((float(end["lon"]) - float(start["lon"]) + 180) % 360 - 180)
    return length * abs(east * math.sin(math.radians(float(end["lat"])))) / 8
