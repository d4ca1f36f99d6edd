"""KML, GPX and RTZ, plain or zipped. All three are in WGS 84, and no link in them is ever followed."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import shapely
from pyproj import CRS

from navplan.errors import InputError, suggest
from navplan.readers.features import Feature, Layer, feature
from navplan.readers.files import members, opened_zip, parsing
from navplan.text import decode, read_text

_ZIPPED = {".kmz": ".kml", ".rtzp": ".rtz"}


def read_markup(path: Path, folder: str | None) -> Layer:
    suffix = path.suffix.lower()
    if suffix in _ZIPPED:
        with opened_zip(path) as archive:
            texts = [decode(archive.read(name), path) for name in members(archive, _ZIPPED[suffix])]
    else:
        texts = [read_text(path)]
    kind = _ZIPPED.get(suffix, suffix)[1:]
    with parsing(path, kind.upper()):
        roots = [_parse(text, path) for text in texts]
        if any(root.tag != {"rtz": "route"}.get(kind, kind) for root in roots):
            raise InputError(path, "", f"its content is not {kind.upper()}", "Export it again.")
        if folder is not None:
            folders = [item for root in roots for item in root.iter("Folder")]
            roots = [item for item in folders if _text(item, "name") == folder]
            if not roots:
                raise InputError(
                    path, "", f"it has no folder '{folder}'", suggest(folder, (_text(f, "name") for f in folders))
                )
        read = {"kml": _placemarks, "gpx": _gpx, "rtz": _rtz}[kind]
        return Layer(kind.upper(), [item for root in roots for item in read(root)], CRS("OGC:CRS84"))


def _parse(text: str, path: Path) -> Element:
    if "<!ENTITY" in text:
        raise InputError(path, "", "it defines XML entities", "Export it again without them.")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text).lstrip(" \t"))
    except ElementTree.ParseError as error:
        found = "it is not well-formed XML, or is cut short"
        raise InputError(path, f"line {error.position[0]}", found, "Export it again.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def _coordinates(element: Element) -> list[tuple[float, ...]]:
    tuples = re.sub(r"\s*,\s*", ",", _text(element, ".//coordinates")).split()
    return [(*map(float, item.split(",")), 0.0)[:3] for item in tuples]


def _placemarks(root: Element) -> Iterator[Feature]:
    for mark in root.iter("Placemark"):
        record = {item.get("name", ""): (item.text or "").strip() for item in mark.iter("SimpleData")}
        record |= {item.get("name", ""): _text(item, "value") for item in mark.iter("Data")}
        record |= {"name": name} if (name := _text(mark, "name")) else {}
        points = [shapely.Point(_coordinates(item)[0]) for item in mark.iter("Point")]
        lines = [shapely.LineString(_coordinates(item)) for item in mark.iter("LineString")]
        for track in mark.iter("Track"):
            lines.append(
                shapely.LineString([tuple(map(float, (item.text or "").split())) for item in track.iter("coord")])
            )
        areas = [
            shapely.Polygon(
                _coordinates(outer), [_coordinates(ring) for ring in item.findall("innerBoundaryIs/LinearRing")]
            )
            for item in mark.iter("Polygon")
            for outer in item.findall("outerBoundaryIs")
        ]
        # A point beside a line or an area only carries its label.
        for shapes, gather in (
            (areas, shapely.multipolygons),
            (lines, shapely.multilinestrings),
            (points, shapely.multipoints),
        ):
            if shapes:
                yield feature(shapes[0] if len(shapes) == 1 else gather(shapes), record)
                break


def _position(element: Element) -> tuple[float, float]:
    return float(element.attrib["lon"]), float(element.attrib["lat"])


def _gpx(root: Element) -> Iterator[Feature]:
    for line, point in (("rte", "rtept"), ("trk", "trkpt")):
        for item in root.iter(line):
            if len(points := [_position(each) for each in item.iter(point)]) > 1:
                yield feature(shapely.LineString(points), {"name": _text(item, "name")})
    for item in root.iter("wpt"):
        yield feature(shapely.Point(_position(item)), {"name": _text(item, "name")})


def _rtz(root: Element) -> Iterator[Feature]:
    points = [_position(item) for item in root.findall("waypoints/waypoint/position")]
    name = next((item.get("routeName") for item in root.iter("routeInfo")), None)
    yield feature(shapely.LineString(points), {"name": name})
