"""Surveys that are not grids: soundings, contours and depth bands, from tables, GIS layers and drawings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np
import shapely
from pyproj import CRS

from navplan.errors import InputError, suggest
from navplan.notes import Value
from navplan.readers import cells, las, vectors
from navplan.readers.features import Feature, Layer, attribute_name
from navplan.readers.positions import read_soundings
from navplan.readers.table import open_source
from navplan.readers.vertical import Stated
from navplan.study.schema import Survey
from navplan.units import Array

# Reads some of a file's rows of x, y and z. NaN for x marks a point that the file says is not the bed.
Stretch: TypeAlias = Callable[[], Array]


@dataclass(frozen=True)
class Scattered:
    """As the file gives them: points as x, y, z; lines with their z; and bands, each with one or two values.

    The points of a table or a cloud, which may not fit in memory, are left in the file as `stretches`.
    """

    format: str
    points: Array = field(default_factory=lambda: np.empty((0, 3)))
    lines: Sequence[shapely.LineString] = ()
    bands: Sequence[tuple[shapely.Geometry, tuple[float, float]]] = ()
    crs: CRS | None = None
    convention: CRS | None = None
    stated: Stated = field(default_factory=Stated)
    details: dict[str, Value] = field(default_factory=dict)
    stretches: Sequence[Stretch] = ()


def read_scattered(path: Path, survey: Survey) -> Scattered:
    suffix, layer = path.suffix.lower(), survey.layer[0] if survey.layer else None
    if suffix == ".dxf":
        from navplan.readers.dxf import read_drawn_soundings  # ezdxf is slow to load.

        points, lines, layers = read_drawn_soundings(path, survey.layer)
        if not layers:
            found = "it has no points or lines with heights, and no depth labels"
            raise InputError(path, "", found, "Check the layers, or explode the blocks that hold them.")
        return Scattered("DXF", points, lines, details={"layers": ", ".join(layers), "layer_count": len(layers)})
    if las.is_cloud(path):
        cloud = las.open_cloud(path, survey.layer)
        return Scattered(cloud.format, crs=cloud.crs, stated=cloud.stated, stretches=cloud.stretches)
    if survey.layer and len(survey.layer) > 1:
        raise InputError(path, "", "several layers are named", "Give each its own [[bathymetry]] entry.")
    if suffix in vectors.SUFFIXES or suffix in vectors.UNREAD:
        return _from_layer(path, vectors.read_layer(path, layer), survey.field)
    read = read_soundings(open_source(path, layer, survey.decimal), survey.columns)
    stated = Stated(unit=read.unit, heading="" if read.columns[2].startswith("column ") else read.columns[2])
    return Scattered("table", stated=stated, details={"columns": ", ".join(read.columns)}, stretches=read.stretches)


def _from_layer(path: Path, layer: Layer, wanted: str | None) -> Scattered:
    fields = _depth_fields(path, layer, wanted)
    values = np.array(
        [[_value(path, item, number, name) for name in fields] for number, item in enumerate(layer.features, 1)]
    )
    points, lines, bands = [np.empty((0, 3))], [], []
    for item, own in zip(layer.features, values, strict=True):
        is_area = shapely.get_dimensions(item.geometry) == 2
        for shape in [item.geometry] if is_area else shapely.get_parts(item.geometry):
            z = shapely.get_coordinates(shape, include_z=True)[:, 2]
            if is_area and (fields or np.ptp(z) == 0):
                bands.append((shapely.force_2d(shape), (own[0], own[-1]) if fields else (z[0], z[0])))
            elif shape.geom_type == "LineString" and not (fields and np.isnan(own[0])):
                lines.append(shapely.force_3d(shapely.force_2d(shape), own[0]) if fields else shape)
            else:
                points.append(
                    np.column_stack([shapely.get_coordinates(shape), np.full(z.shape, own[0]) if fields else z])
                )
    heading = ", ".join(fields)
    stated = Stated(unit=cells.length_unit(heading), heading=heading)
    details: dict[str, Value] = {"field": heading or "the geometry's own Z"}
    return Scattered(layer.format, np.vstack(points), lines, bands, layer.crs, layer.convention, stated, details)


def _depth_fields(path: Path, layer: Layer, wanted: str | None) -> list[str]:
    """The attribute that holds the depth, or the two that bound a band; none if the geometry's Z does."""
    names = list(dict.fromkeys(name for item in layer.features for name in item.attributes))
    if wanted is not None:
        if attribute_name(wanted) not in names:
            raise InputError(path, "", f"it has no field '{wanted}'", suggest(wanted, names))
        return [attribute_name(wanted)]
    found = [name for name in names if cells.axis_of(name) == "z"]
    only_bands = len(layer.of_dimension(2)) == len(layer.features)
    is_range = (
        len(found) == 2 and only_bands and all(any(end in name for end in ("min", "max", "drval")) for name in found)
    )
    if len(found) == 1 or is_range:
        return found
    z = shapely.get_coordinates([item.geometry for item in layer.features], include_z=True)[:, 2]
    if not found and np.nan_to_num(z).any():
        return []
    if (
        not found
        and layer.format == "KML"
        and all(cells.is_number(item.name.removesuffix("m").strip()) for item in layer.features)
    ):
        return ["name"]
    listed = f"its fields ({', '.join(names)})" if names else "its features, which have no fields or heights,"
    raise InputError(path, "", f"which of {listed} holds the depth is not clear", 'Name it, with field = "name".')


def _value(path: Path, item: Feature, number: int, name: str) -> float:
    value = item.attributes.get(name, np.nan)
    if isinstance(value, int | float):
        return float(value)
    text = str(value).strip().removesuffix("m").strip()
    found = np.nan if cells.is_missing(text) else cells.number(text.replace(",", "."), ".", grouped=False)
    if found is None:
        raise InputError(
            path, f"feature {number}", f"its {name} is '{value}', not a number", "Give one number, or none."
        )
    return found
