"""What every reader of points, lines and polygons returns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import shapely
from pyproj import CRS

from navplan.text import one_line, plain

_NAME_COLUMNS = ("nome", "objnam", "ponto", "waypoint", "wp", "id")


@dataclass(frozen=True)
class Feature:
    """Attribute names are in lower case without accents, and empty attributes are left out."""

    geometry: shapely.Geometry
    attributes: dict[str, Any]

    @property
    def name(self) -> str:
        value = next((self.attributes[key] for key in ("name", *_NAME_COLUMNS) if key in self.attributes), "")
        return one_line(str(int(value) if isinstance(value, float) and value.is_integer() else value))


@dataclass(frozen=True)
class Layer:
    """`crs` is what the file states. If it states none, its format may have a `convention`; and a drawing or a
    table of points, which cannot state one, is `in_study_crs` unless the study says otherwise."""

    format: str
    features: list[Feature]
    crs: CRS | None
    convention: CRS | None = None
    in_study_crs: bool = False

    def of_dimension(self, dimension: int) -> list[Feature]:
        return [item for item in self.features if shapely.get_dimensions(item.geometry) == dimension]


def feature(geometry: shapely.Geometry, record: Mapping[str, Any]) -> Feature:
    present = {
        key: value for key, value in record.items() if value is not None and str(value) not in ("", "nan", "<NA>")
    }
    return Feature(geometry, {attribute_name(key): value for key, value in present.items()})


def attribute_name(text: str) -> str:
    return re.sub(r"[\s-]+", "_", plain(text))
