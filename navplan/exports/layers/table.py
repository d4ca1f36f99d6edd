"""A layer: geometries with a table of fields."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import shapely

Item = TypeVar("Item")
# Text, a whole number, or a real number rounded to so many decimals.
Kind = Literal["text", "int"] | int


@dataclass(frozen=True)
class Layer:
    name: str
    geometry_type: str
    geometries: Sequence[shapely.Geometry]
    kinds: Mapping[str, Kind]
    records: Sequence[Mapping[str, Any]]


def layer(
    name: str,
    geometry_type: str,
    items: Iterable[Item],
    geometry: Callable[[Item], shapely.Geometry],
    /,
    **fields: tuple[Kind, Callable[[Item], Any]],
) -> Layer:
    def cell(kind: Kind, value: Any) -> Any:
        return round(float(value), kind) + 0.0 if isinstance(kind, int) and value is not None else value

    items = list(items)
    records = [{key: cell(kind, get(item)) for key, (kind, get) in fields.items()} for item in items]
    kinds = {key: kind for key, (kind, _) in fields.items()}
    return Layer(name, geometry_type, [geometry(item) for item in items], kinds, records)
