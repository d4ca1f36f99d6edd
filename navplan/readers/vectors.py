"""Features from GeoJSON, GeoPackage and shapefiles."""

import json
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyogrio
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from navplan.errors import InputError, suggest
from navplan.text import plain, read_bytes, read_text

# GDAL picks a driver by content, so a VRT under one of these names could read any file on the machine.
_MAGIC = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Feature:
    """Attribute names are in lower case without accents, and empty attributes are left out."""

    geometry: shapely.Geometry
    attributes: dict[str, Any]


@dataclass(frozen=True)
class Layer:
    """`crs` is what the file states; GeoJSON that states none is in longitude and latitude by `convention`."""

    features: list[Feature]
    crs: CRS | None
    convention: CRS | None = None


def read_layer(path: Path, layer: str | None) -> Layer:
    suffix = path.suffix.lower()
    if suffix in (".geojson", ".json"):
        return _read_geojson(path)
    if suffix not in _MAGIC:
        raise InputError(path, "", f"'{suffix}' files are not read", "Give a GeoJSON, GeoPackage or shapefile.")
    if read_bytes(path, len(_MAGIC[suffix])) != _MAGIC[suffix]:
        raise InputError(path, "", f"its content is not that of a {suffix} file", "Export it again from your GIS.")
    if "!" in str(path):  # pyogrio would take what follows for a path inside an archive.
        raise InputError(path, "", "its path holds '!'", "Rename the file or its folder.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of measures and heights being dropped.
            frame = pyogrio.read_dataframe(path, layer=_choose_layer(path, layer), force_2d=True)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError) as error:
        remedy = "Export it again from your GIS; a shapefile needs its .shx and .dbf beside it."
        raise InputError(path, "", "the file is damaged or incomplete", remedy) from error
    records = frame.drop(columns="geometry").to_dict("records") or [{}] * len(frame)
    features = [_feature(shape, record) for shape, record in zip(frame.geometry, records, strict=True) if shape]
    undefined = frame.crs is None or not (frame.crs.is_projected or frame.crs.is_geographic)
    return Layer(features, None if undefined or frame.crs.name.startswith("Undefined") else frame.crs)


def companions(path: Path) -> list[Path]:
    """The other files of a shapefile."""
    if path.suffix.lower() != ".shp":
        return []
    return sorted(file for file in path.parent.iterdir() if file.stem == path.stem and file.suffix.lower() in _SIDECARS)


def _choose_layer(path: Path, layer: str | None) -> str:
    names = [str(name) for name, geometry in pyogrio.list_layers(path) if geometry]
    if layer is None and len(names) == 1:
        return names[0]
    if layer is None:
        found = f"it has {len(names)} layers ({', '.join(names)})"
        raise InputError(path, "", found, 'Choose one in the study, with layer = "name".')
    if layer not in names:
        raise InputError(path, "", f"it has no layer '{layer}'", suggest(layer, names))
    return layer


def _read_geojson(path: Path) -> Layer:
    text = read_text(path)
    try:
        data = json.loads(text)
        items = data["features"] if data["type"] == "FeatureCollection" else [data]
        items = [item if "geometry" in item else {"geometry": item} for item in items]
        features = [
            _feature(shapely.force_2d(shapely.geometry.shape(item["geometry"])), item.get("properties") or {})
            for item in items
            if item["geometry"]
        ]
        crs = CRS.from_user_input(data["crs"]["properties"]["name"]) if data.get("crs") else None
    except json.JSONDecodeError as error:
        raise InputError(path, f"line {error.lineno}", f"not JSON ({error.msg})", "Export it again.") from error
    except CRSError as error:
        raise InputError(path, "crs", "its CRS is not a known one", "Export it again with an EPSG code.") from error
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError, shapely.errors.ShapelyError) as error:
        raise InputError(path, "", "it is JSON, but not GeoJSON", "Export it again from your GIS.") from error
    return Layer([feature for feature in features if not feature.geometry.is_empty], crs, CRS("OGC:CRS84"))


def _feature(geometry: shapely.Geometry, record: dict[str, Any]) -> Feature:
    present = {key: value for key, value in record.items() if value is not None and value == value and value != ""}
    attributes = {re.sub(r"[\s-]+", "_", plain(key)): value for key, value in present.items()}
    if "nome" in attributes:
        attributes.setdefault("name", attributes["nome"])
    return Feature(geometry, attributes)
