"""A QGIS project of the GeoPackage and the rasters, and the styles that each of those opens with on its own."""

import sqlite3
import zipfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely
from pyproj import CRS

from navplan.exports.layers import Layer
from navplan.result import Design
from navplan_maps import overview
from navplan_maps.markup import document, node
from navplan_maps.qgis.symbols import VERSION, raster_pipe, styled
from navplan_maps.styles import STYLES, in_order, title
from navplan_maps.text import Words

_HIDDEN_RASTERS = ("design_surface",)
_MARGIN = 0.08
_LEAST_MARGIN = 50.0

# The table in which QGIS itself saves styles to a GeoPackage.
_STYLE_TABLE = """
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
    f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30),
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))
);
INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)
VALUES ('layer_styles', 'attributes', 'layer_styles', 0);
"""
_ADD_STYLE = """
INSERT INTO layer_styles (
    f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML, styleSLD, useAsDefault
) VALUES ('', '', ?, 'geom', 'navplan', ?, '', 1)
"""


def style_geopackage(layers: Sequence[Layer], words: Words, path: Path) -> None:
    rows = [(layer.name, document(styled("qgis", layer, words, version=VERSION)).decode()) for layer in layers]
    try:
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("PRAGMA synchronous = OFF")
            database.executescript(_STYLE_TABLE)
            database.executemany(_ADD_STYLE, rows)
    except sqlite3.OperationalError as error:
        raise OSError(0, str(error), str(path)) from error


def style_raster(name: str, design: Design, words: Words, path: Path) -> None:
    """Beside the raster at `path`."""
    path.with_suffix(".qml").write_bytes(document(node("qgis", raster_pipe(name, design, words), version=VERSION)))


def write_project(design: Design, layers: Sequence[Layer], rasters: Sequence[str], words: Words, path: Path) -> None:
    """One folder below the GeoPackage, as the rasters are. `rasters` come back to front."""
    crs, layers = _crs(design.study.crs), [layer for layer in in_order(layers) if layer.records]

    def common(name: str, source: str, provider: str) -> list[Element]:
        made = f" ({words.word('synthetic')})" if design.synthetic and provider == "gdal" else ""
        texts = {"id": f"navplan_{name}", "datasource": source, "layername": title(name, words) + made}
        return [*(node(key, text) for key, text in texts.items()), node("srs", crs), node("provider", provider)]

    entries = [
        styled(
            "maplayer",
            layer,
            words,
            *common(layer.name, f"../design.gpkg|layername={layer.name}", "ogr"),
            type="vector",
            geometry=layer.geometry_type.removesuffix("String"),
        )
        for layer in layers
    ]
    entries += [
        node(
            "maplayer", common(name, f"../rasters/{name}.tif", "gdal"), raster_pipe(name, design, words), type="raster"
        )
        for name in reversed(rasters)
    ]
    hidden = [*_HIDDEN_RASTERS, *(name for name, style in STYLES.items() if not style.shown)]
    tree = [
        node(
            "layer-tree-layer",
            id=entry.findtext("id"),
            name=entry.findtext("layername"),
            source=entry.findtext("datasource"),
            providerKey=entry.findtext("provider"),
            checked="Qt::Unchecked" if str(entry.findtext("id")).removeprefix("navplan_") in hidden else "Qt::Checked",
            expanded=int(entry.findtext("id") in ("navplan_marks", "navplan_dredge_thickness")),
        )
        for entry in entries
    ]
    extent = _extent(design, layers)
    project = node(
        "qgis",
        node("title", design.study.name),
        node("projectCrs", crs),
        node("layer-tree-group", tree),
        node(
            "mapcanvas",
            node("units", "meters"),
            node("extent", extent),
            node("destinationsrs", crs),
            name="theMapCanvas",
        ),
        node("projectlayers", entries),
        _properties(design, words),
        node("ProjectViewSettings", node("DefaultViewExtent", crs, **{edge.tag: edge.text for edge in extent})),
        projectname=design.study.name,
        version=VERSION,
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{path.stem}.qgs", document(project))


def _crs(name: str) -> Element:
    crs = CRS.from_user_input(name)
    authority = crs.to_authority(min_confidence=100)
    texts = {"wkt": crs.to_wkt(), "authid": ":".join(authority or ()), "description": crs.name}
    return node("spatialrefsys", [node(key, text) for key, text in texts.items()])


def _extent(design: Design, layers: Sequence[Layer]) -> list[Element]:
    works = [shape for layer in layers if layer.geometry_type != "Point" for shape in layer.geometries]
    west, south, east, north = shapely.total_bounds([shapely.Point(design.origin), *works])
    margin = max(_MARGIN * max(east - west, north - south), _LEAST_MARGIN)
    edges = {"xmin": west - margin, "ymin": south - margin, "xmax": east + margin, "ymax": north + margin}
    return [node(key, f"{value:.1f}") for key, value in edges.items()]


def _properties(design: Design, words: Words) -> Element:
    """QGIS evaluates what it finds in a label on the canvas, so no text of the user's goes there."""
    groups: dict[str, dict[str, tuple[str, str]]] = {
        "SpatialRefSys": {"ProjectionsEnabled": ("int", "1")},
        # White is deep water, so unsurveyed ground must not show as that.
        "Gui": {f"CanvasColor{part}Part": ("int", "222") for part in ("Red", "Green", "Blue")},
        "Paths": {"Absolute": ("bool", "false")},
        "Measurement": {"DistanceUnits": ("QString", "meters"), "AreaUnits": ("QString", "m2")},
        "ScaleBar": {"Enabled": ("bool", "true"), "Placement": ("int", "0")},
        "CopyrightLabel": {
            "Enabled": ("bool", "true"),
            "Placement": ("int", "3"),
            "Label": ("QString", " ".join(overview.caveats(design, words))),
        },
    }
    return node(
        "properties",
        [
            node(group, [node(key, text, type=kind) for key, (kind, text) in entries.items()])
            for group, entries in groups.items()
        ],
    )
