"""Layers as GeoJSON, a GeoPackage and zipped shapefiles."""

import json
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import geopandas
import pandas as pd
import pyogrio
import shapely

from navplan.bathymetry.contours import valid
from navplan.crs import Transformation
from navplan.exports.layers import Layer

_DEGREE_DECIMALS = 9  # A tenth of a millimetre.
_DBF_TEXT_BYTES = 254
_DTYPES = {"text": "object", "int": "Int32"}


def in_degrees(shape: shapely.Geometry, from_wgs84: Transformation, decimals: int) -> shapely.Geometry:
    """Longitude and latitude, with outer rings anticlockwise."""
    degrees = shapely.transform(from_wgs84.inverse_shape(shape), lambda xy: xy.round(decimals))
    return shapely.orient_polygons(valid(degrees)) if shapely.get_dimensions(degrees) == 2 else degrees


def to_geojson(shape: shapely.Geometry, from_wgs84: Transformation, decimals: int = _DEGREE_DECIMALS) -> Any:
    """By RFC 7946."""
    return None if shape.is_empty else shapely.geometry.mapping(in_degrees(shape, from_wgs84, decimals))


def write_geojson(layers: Sequence[Layer], from_wgs84: Transformation, folder: Path) -> None:
    folder.mkdir()
    for layer in layers:
        features = [
            {"type": "Feature", "id": number, "properties": record, "geometry": to_geojson(shape, from_wgs84)}
            for number, (shape, record) in enumerate(zip(layer.geometries, layer.records, strict=True), start=1)
        ]
        text = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False, allow_nan=False)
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
    columns = {
        key: pd.Series([record[key] for record in source.records], dtype=_DTYPES.get(str(kind), "float64"))
        for key, kind in source.kinds.items()
    }
    frame = geopandas.GeoDataFrame(columns, geometry=list(source.geometries), crs=crs)
    multi = any(shape.geom_type.startswith("Multi") for shape in source.geometries)
    geometry_type = f"Multi{source.geometry_type}" if multi else source.geometry_type
    try:
        pyogrio.write_dataframe(frame, path, geometry_type=geometry_type, promote_to_multi=multi, **options)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise OSError(0, str(error), str(path)) from error


def _fit_dbf(value: Any) -> Any:
    if not isinstance(value, str) or len(value.encode()) <= _DBF_TEXT_BYTES:
        return value
    return value.encode()[: _DBF_TEXT_BYTES - 3].decode(errors="ignore") + "..."
