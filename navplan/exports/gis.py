"""Layers as GeoJSON, a GeoPackage and zipped shapefiles."""

import json
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.raw import write
from pyproj import CRS

from navplan.bathymetry.contours import valid
from navplan.crs import Transformation
from navplan.exports.layers import Layer

_DEGREE_DECIMALS = 9  # A tenth of a millimetre.
_DBF_TEXT_BYTES = 254


def in_degrees(shape: shapely.Geometry, from_wgs84: Transformation, decimals: int) -> shapely.Geometry:
    """Longitude and latitude, with outer rings anticlockwise."""
    degrees = shapely.transform(from_wgs84.inverse_shape(shape), lambda xy: xy.round(decimals))
    return shapely.orient_polygons(valid(degrees)) if shapely.get_dimensions(degrees) == 2 else degrees


def to_geojson(shape: shapely.Geometry, from_wgs84: Transformation, decimals: int = _DEGREE_DECIMALS) -> Any:
    """By RFC 7946."""
    return None if shape.is_empty else shapely.geometry.mapping(in_degrees(shape, from_wgs84, decimals))


def collection(layer: Layer, from_wgs84: Transformation) -> dict[str, Any]:
    features = [
        {"type": "Feature", "id": number, "properties": record, "geometry": to_geojson(shape, from_wgs84)}
        for number, (shape, record) in enumerate(zip(layer.geometries, layer.records, strict=True), start=1)
    ]
    return {"type": "FeatureCollection", "features": features}


def write_geojson(layers: Sequence[Layer], from_wgs84: Transformation, folder: Path) -> None:
    folder.mkdir()
    for layer in layers:
        text = json.dumps(collection(layer, from_wgs84), ensure_ascii=False, allow_nan=False)
        (folder / f"{layer.name}.geojson").write_text(text, encoding="utf-8")


def write_geopackage(layers: Sequence[Layer], crs: str, path: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:  # pyogrio would take a "!" in the user's path for syntax.
        for layer in layers:
            # QGIS 3.22 warns about any version later than 1.2.
            _write(
                layer,
                crs,
                Path(scratch, path.name),
                layer=layer.name,
                driver="GPKG",
                dataset_options={"VERSION": "1.2"},
            )
        shutil.copyfile(Path(scratch, path.name), path)


def write_shapefiles(layers: Sequence[Layer], crs: str, path: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for layer in layers:
            records = [{key: _fit_dbf(value) for key, value in record.items()} for record in layer.records]
            fitted = Layer(layer.name, layer.geometry_type, layer.geometries, layer.kinds, records)
            _write(fitted, crs, Path(scratch, f"{layer.name}.shp"), driver="ESRI Shapefile", encoding="UTF-8")
        for file in sorted(Path(scratch).iterdir()):
            archive.write(file, file.name)


def _write(source: Layer, crs: str, path: Path, **options: Any) -> None:
    values = [np.array([record[key] for record in source.records], object) for key in source.kinds]
    missing = [np.array([value is None for value in column], bool) for column in values]
    columns = [
        column if kind == "text" else np.where(absent, 0, column).astype(np.int32 if kind == "int" else float)
        for kind, column, absent in zip(source.kinds.values(), values, missing, strict=True)
    ]
    shapes = shapely.to_wkb(np.array(source.geometries, object))
    multi = any(shape.geom_type.startswith("Multi") for shape in source.geometries)
    layout = {"geometry_type": "Multi" * multi + source.geometry_type, "promote_to_multi": multi}
    try:
        write(str(path), shapes, columns, list(source.kinds), missing, crs=_described(crs), **layout, **options)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise OSError(0, f"a layer could not be drafted in {tempfile.gettempdir()}, which may be full") from error


@cache
def _described(crs: str) -> str:
    """GDAL takes an EPSG code or WKT, but not every spelling that a study may use."""
    known = CRS.from_user_input(crs)
    code = known.to_epsg()
    return f"EPSG:{code}" if code else known.to_wkt("WKT1_GDAL")


def _fit_dbf(value: Any) -> Any:
    if not isinstance(value, str) or len(value.encode()) <= _DBF_TEXT_BYTES:
        return value
    return value.encode()[: _DBF_TEXT_BYTES - 3].decode(errors="ignore") + "..."
