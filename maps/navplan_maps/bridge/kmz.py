"""The layers as a KMZ."""

import html
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import shapely

from navplan.exports.gis import in_degrees
from navplan.exports.layers import Layer
from navplan.result import Design
from navplan_maps import buoy, overview
from navplan_maps.markup import document, node
from navplan_maps.styles import STYLES, Style, drawn, in_order, title
from navplan_maps.text import Words

_PIXELS_A_MILLIMETRE = 5
_NAMED_BY = ("name", "label", "route", "berth", "code")


def write_kmz(design: Design, layers: Sequence[Layer], words: Words, path: Path) -> None:
    styles: dict[str, Element] = {}
    icons = {"dot.png": buoy.dot_png()}
    folders = []
    for layer in (layer for layer in in_order(layers) if layer.records):
        style, placemarks = STYLES[layer.name], []
        visible = node("visibility", str(int(style.shown)))
        for shape, record in drawn(layer):
            look = buoy.look(record) if layer.name == "marks" else None
            key = "_".join([layer.name, *(look or [style.colour_of(record)[1:]])])
            if key not in styles:
                styles[key] = _style(key, style, style.colour_of(record), f"{key}.png" if look else None)
                icons |= {f"{key}.png": buoy.png(*look)} if look else {}
            name = next(
                (record[field] for field in (style.label or "", *_NAMED_BY) if record.get(field) is not None), ""
            )
            about = node("name", str(name)), visible, node("description", _table(record)), node("styleUrl", f"#{key}")
            placemarks.append(node("Placemark", about, _geometry(in_degrees(shape, design.from_wgs84, 8))))
        folders.append(node("Folder", node("name", title(layer.name, words)), visible, placemarks))
    notice = " ".join([*overview.caveats(design, words), overview.references(design, words)[1] + "."])
    heading = node("name", design.study.name), node("description", _escaped(notice))
    root = node("kml", node("Document", heading, styles.values(), folders), xmlns="http://www.opengis.net/kml/2.2")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr("doc.kml", document(root))
        for name, picture in icons.items():
            archive.writestr(f"icons/{name}", picture)


def _escaped(text: object) -> str:
    """A balloon is HTML, in which `$[...]` is filled in."""
    return html.escape(str(text)).replace("$", "&#36;")


def _table(record: Mapping[str, Any]) -> str:
    rows = (f"<tr><td>{key}<td>{_escaped(value)}" for key, value in record.items() if value is not None)
    return f"<table>{''.join(rows)}</table>"


def _colour(colour: str, opacity: float = 1.0) -> Element:
    return node("color", f"{round(255 * opacity):02x}{colour[5:7]}{colour[3:5]}{colour[1:3]}")


def _style(key: str, style: Style, colour: str, icon: str | None) -> Element:
    picture = node("Icon", node("href", f"icons/{icon or 'dot.png'}"))
    return node(
        "Style",
        node("IconStyle", None if icon else _colour(colour), node("scale", "2" if icon else "0.4"), picture),
        node("LabelStyle", node("scale", "0.8" if style.label else "0")),
        node("LineStyle", _colour(colour), node("width", f"{max(_PIXELS_A_MILLIMETRE * style.size, 1):g}")),
        node("PolyStyle", _colour(colour, max(style.fill, 0.1))),
        node("BalloonStyle", node("text", "$[description]")),  # Or it would show the name as HTML.
        id=key,
    )


def _geometry(shape: shapely.Geometry) -> Element:
    def coordinates(line: shapely.Geometry) -> Element:
        return node("coordinates", " ".join(f"{x},{y}" for x, y in shapely.get_coordinates(line).tolist()))

    if isinstance(shape, shapely.Polygon):
        rings = [("outerBoundaryIs", shape.exterior), *(("innerBoundaryIs", ring) for ring in shape.interiors)]
        return node("Polygon", [node(side, node("LinearRing", coordinates(ring))) for side, ring in rings])
    if isinstance(shape, shapely.LineString):
        return node("LineString", node("tessellate", "1"), coordinates(shape))
    if isinstance(shape, shapely.Point):
        return node("Point", coordinates(shape))
    return node("MultiGeometry", map(_geometry, shape.geoms))
