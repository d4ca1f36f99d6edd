"""Points, lines and polygons from any file that holds them."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import numpy as np
import shapely
from pyproj import CRS

from navplan.caps import within_cap
from navplan.errors import InputError, suggest
from navplan.readers import markup
from navplan.readers.features import Layer, feature
from navplan.readers.files import companions, members, opened_zip, parsing, plainly_named, require_whole
from navplan.readers.positions import read_points
from navplan.readers.table import open_source
from navplan.text import read_bytes, read_text

# GDAL picks a driver by content, so a VRT under one of these names could read any file on the machine.
_MAGIC = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_NAMES = {".gpkg": "GeoPackage", ".shp": "shapefile"}
SUFFIXES = (*_MAGIC, ".zip", ".geojson", ".json", ".kml", ".kmz", ".gpx", ".rtz", ".rtzp", ".dxf")
UNREAD = (".dwg", ".dgn", ".pdf", ".gdb", ".rar", ".7z", ".las", ".laz", ".vrt")


def read_layer(
    path: Path, layer: str | None = None, columns: Sequence[str] | None = None, decimal: str | None = None
) -> Layer:
    """By the file's suffix; any other is taken for a table of points."""
    suffix = path.suffix.lower()
    if suffix in UNREAD:
        raise InputError(path, "", f"'{suffix}' files are not read", "Export it as DXF, GeoPackage or text.")
    if suffix in _MAGIC:
        found = _read_with_gdal(path, path, layer)
    elif suffix == ".zip":
        found = _read_zipped_shapefile(path, layer)
    elif suffix in (".geojson", ".json"):
        found = _read_geojson(path)
    elif suffix == ".dxf":
        from navplan.readers.dxf import read_drawing  # ezdxf is slow to load.

        found = read_drawing(path, [layer] if layer else None)
    elif suffix in SUFFIXES:
        found = markup.read_markup(path, layer)
    else:
        found = read_points(open_source(path, layer, decimal), columns)
    if not found.features:
        raise InputError(path, "", "it holds no points, lines or polygons", "Draw them, save the file and try again.")
    if not (np.abs(shapely.get_coordinates([item.geometry for item in found.features])) < 1e9).all():
        raise InputError(path, "", "some of its coordinates are impossible", "Export it again.")
    return found


def _read_with_gdal(path: Path, shown: Path, layer: str | None) -> Layer:
    import pyogrio  # With geopandas, it is slow to load.

    suffix = path.suffix.lower()
    if read_bytes(path, len(_MAGIC[suffix])) != _MAGIC[suffix]:
        raise InputError(shown, "", f"its content is not that of a {suffix} file", "Export it again from your GIS.")
    within_cap("file size", path.stat().st_size, shown)
    others = companions(path)
    if suffix == ".shp" and not {".shx", ".dbf"} <= {file.suffix.lower() for file in others}:
        raise InputError(shown, "", "its .shx or .dbf is missing", "Keep all the files of a shapefile together.")
    with parsing(shown, f"a {_NAMES[suffix]}"), plainly_named(path, others) as safe:
        names = [str(name) for name, geometry in pyogrio.list_layers(safe) if geometry]
        frame = pyogrio.read_dataframe(safe, layer=names[0] if suffix == ".shp" else _choose(shown, names, layer))
        if suffix == ".shp" and frame.geometry.isna().any():  # As the shapes past the end of a cut file come.
            stated = 2 * int.from_bytes(read_bytes(path, 28)[24:], "big")
            require_whole(path.stat().st_size >= stated)
        records = frame.drop(columns="geometry").to_dict("records") or [{}] * len(frame)
        features = [feature(shape, record) for shape, record in zip(frame.geometry, records, strict=True) if shape]
        crs = frame.crs
        known = crs and (crs.is_projected or crs.is_geographic) and not crs.name.startswith("Undefined")
    return Layer(_NAMES[suffix], features, crs if known else None)


def _choose(path: Path, names: list[str], layer: str | None) -> str:
    if layer is None and len(names) != 1:
        found = f"it has {len(names)} layers ({', '.join(names)})"
        raise InputError(
            path, "", found, 'Choose one, with layer = "name".' if names else "Give a shapefile or GeoPackage."
        )
    if layer is not None and layer not in names:
        raise InputError(path, "", f"it has no layer '{layer}'", suggest(layer, names))
    return layer or names[0]


def _read_zipped_shapefile(path: Path, layer: str | None) -> Layer:
    with opened_zip(path) as archive, tempfile.TemporaryDirectory() as folder:
        shapefiles = {PurePosixPath(name).stem: name[:-4] for name in members(archive, ".shp")}
        stem = shapefiles[_choose(path, list(shapefiles), layer)]
        for suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
            for name in members(archive, stem.lower() + suffix):
                if len(name) == len(stem + suffix):
                    Path(folder, f"data{suffix}").write_bytes(archive.read(name))
        return _read_with_gdal(Path(folder, "data.shp"), path, None)


def _read_geojson(path: Path) -> Layer:
    text = read_text(path)
    with parsing(path, "GeoJSON"):
        try:
            data = json.loads(text)
        except json.JSONDecodeError as error:
            raise InputError(path, f"line {error.lineno}", f"not JSON ({error.msg})", "Export it again.") from error
        items = [item if "geometry" in item else {"geometry": item} for item in data.get("features", [data])]
        shapes = [
            (shapely.geometry.shape(item["geometry"]), item.get("properties")) for item in items if item["geometry"]
        ]
        features = [feature(shape, record or {}) for shape, record in shapes if not shape.is_empty]
        crs = CRS.from_user_input(data["crs"]["properties"]["name"]) if data.get("crs") else None
    return Layer("GeoJSON", features, crs, CRS("OGC:CRS84"))
