"""DXF drawings: their lines and points as features, or as the soundings that they show."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from ezdxf import recover
from ezdxf.filemanagement import readfile
from ezdxf.path import make_path
from scipy.spatial import KDTree

from navplan.caps import within_cap
from navplan.errors import InputError, suggest
from navplan.readers import cells
from navplan.readers.features import Feature, Layer, feature
from navplan.readers.files import parsing, require_whole
from navplan.text import read_bytes
from navplan.units import Array

_CURVES = ("LINE", "ARC", "LWPOLYLINE", "POLYLINE", "SPLINE")
_FLATNESS = 0.02
# A larger figure is a grid coordinate, a year or a scale.
_DEEPEST_LABEL = 1000
_LABEL_REACH = 4.0  # In letter heights.


@dataclass(frozen=True)
class Label:
    layer: str
    at: tuple[float, float]
    height: float
    text: str

    @property
    def value(self) -> float | None:
        text = re.sub(r"\s*m$", "", self.text.strip())
        value = cells.number(text.replace(",", "."), ".", grouped=False)
        return value if value is not None and abs(value) < _DEEPEST_LABEL else None


def _read(path: Path, layers: Sequence[str] | None) -> tuple[list[Feature], list[Label]]:
    within_cap("file size", path.stat().st_size, path)
    features: list[Feature] = []
    labels: list[Label] = []
    with parsing(path, "a DXF drawing"):
        if read_bytes(path, 18) == b"AutoCAD Binary DXF":
            drawing = readfile(path)
        else:
            require_whole(b"EOF" in read_bytes(path)[-200:])  # The recovery reader would take half a file.
            drawing, _ = recover.readfile(path)
        entities = list(drawing.modelspace())
        used = sorted({entity.dxf.layer for entity in entities})
        for name in layers or ():
            if name.casefold() not in map(str.casefold, used):
                raise InputError(path, "", f"it has no layer '{name}'", suggest(name, used))
        for entity in entities:
            if layers is None or entity.dxf.layer.casefold() in map(str.casefold, layers):
                features += [feature(shape, {"layer": entity.dxf.layer}) for shape in _shapes(entity)]
                labels += _labels(entity)
    return features, labels


def _shapes(entity: Any) -> Iterator[shapely.Geometry]:
    kind = entity.dxftype()
    if kind == "POINT":
        yield shapely.Point(entity.dxf.location.xyz)
    elif kind == "INSERT":
        yield shapely.Point(entity.ocs().to_wcs(entity.dxf.insert).xyz)
    elif kind == "3DFACE":
        yield shapely.MultiPoint([corner.xyz for corner in entity.wcs_vertices()])
    elif kind in _CURVES and not (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
        points = [point.xyz for point in make_path(entity).flattening(_FLATNESS)]
        if len(points) > 1:
            yield shapely.LineString(points)


def _labels(entity: Any) -> Iterator[Label]:
    kind, layer = entity.dxftype(), entity.dxf.layer
    if kind == "MTEXT":
        yield Label(
            layer,
            (entity.dxf.insert.x, entity.dxf.insert.y),
            entity.dxf.char_height,
            _drying(entity.plain_text(), "\\L" in entity.text),
        )
    for text in [entity] if kind == "TEXT" else entity.attribs if kind == "INSERT" else ():
        at = text.ocs().to_wcs(text.get_placement()[1]) if text is entity else entity.ocs().to_wcs(entity.dxf.insert)
        yield Label(layer, (at.x, at.y), text.dxf.height, _drying(text.plain_text(), "%%u" in text.dxf.text.lower()))


def _drying(text: str, underlined: bool) -> str:
    """On a chart an underlined figure is a height above datum."""
    return f"-{text.strip()}" if underlined and not text.strip().startswith("-") else text


def _nearest_labels(points: Array, labels: Sequence[Label]) -> list[int | None]:
    """For each label, the point that it stands beside."""
    if not len(points) or not labels:
        return [None] * len(labels)
    away, index = KDTree(points[:, :2]).query(np.array([label.at for label in labels]))
    found = zip(np.ravel(away), np.ravel(index), labels, strict=True)
    return [int(point) if distance <= _LABEL_REACH * label.height else None for distance, point, label in found]


def read_drawing(path: Path, layers: Sequence[str] | None) -> Layer:
    """A line is named for its layer, and a point for the text beside it. A closed line is an area too."""
    drawn, labels = _read(path, layers)
    points = [item for item in drawn if item.geometry.geom_type == "Point"]
    coordinates = shapely.get_coordinates([item.geometry for item in points])
    for label, index in zip(labels, _nearest_labels(coordinates, labels), strict=True):
        if index is not None:
            points[index].attributes.setdefault("name", label.text)
    others = []
    for item in (item for item in drawn if item.geometry.geom_type == "LineString"):
        closed = item.geometry.is_closed and len(item.geometry.coords) > 3
        shape = shapely.Polygon(item.geometry.coords) if closed else item.geometry
        others.append(feature(shape, {"name": item.attributes["layer"]}))
    return Layer("DXF", points + others, None, in_study_crs=True)


def read_drawn_soundings(path: Path, layers: Sequence[str] | None) -> tuple[Array, list[shapely.LineString], list[str]]:
    """Points as x, y, z; lines with their heights; and the layers that gave them.

    What lies flat at height 0 on a layer with nothing else is mere drawing. A label counts unless it only
    repeats a point with a height; beside a flat point, it gives that point's depth.
    """
    drawn, labels = _read(path, layers)
    heights = [shapely.get_coordinates(item.geometry, include_z=True)[:, 2] for item in drawn]
    kinds = [(item.attributes["layer"], shapely.get_dimensions(item.geometry)) for item in drawn]
    raised = {kind for kind, z in zip(kinds, heights, strict=True) if z.any()}
    solid = [item.geometry for item, kind in zip(drawn, kinds, strict=True) if kind in raised]
    flat = shapely.get_coordinates(
        [item.geometry for item, kind in zip(drawn, kinds, strict=True) if kind not in raised and not kind[1]]
    )
    lines = [shape for shape in solid if shape.geom_type == "LineString"]
    points = shapely.get_coordinates([shape for shape in solid if shape.geom_type != "LineString"], include_z=True)

    labels = [label for label in labels if label.value is not None]
    along = (shapely.segmentize(line, max(line.length / 2000, 1)) if line.length else line for line in lines)
    every = shapely.get_coordinates([*shapely.points(points), *along])
    labels = [label for label, repeats in zip(labels, _nearest_labels(every, labels), strict=True) if repeats is None]
    # A figure or two on a layer of its own belongs to the title block.
    counts = Counter(label.layer for label in labels)
    labels = [label for label in labels if counts[label.layer] >= 3]
    _refuse_split_labels(path, labels)
    written = np.array(
        [
            (*(label.at if index is None else flat[index]), label.value)
            for label, index in zip(labels, _nearest_labels(flat, labels), strict=True)
        ]
    ).reshape(-1, 3)
    drawn_z = shapely.get_coordinates(solid, include_z=True)[:, 2]
    if len(written) and len(drawn_z) and np.median(written[:, 2]) * np.median(drawn_z) < 0:
        found = "its labels and its heights have opposite signs"
        raise InputError(path, "", found, 'Read each as a survey of its own, with layer = "name" and its own sign.')
    used = sorted({layer for layer, _ in raised} | {label.layer for label in labels})
    return np.vstack([points, written]), lines, used


def _refuse_split_labels(path: Path, labels: Sequence[Label]) -> None:
    if len(labels) > 1 and all(label.text.strip().lstrip("-").isdigit() for label in labels):
        spots = np.array([label.at for label in labels])
        away = np.asarray(KDTree(spots).query(spots, k=2)[0])[:, 1]
        if np.mean(away < 2.5 * max(label.height for label in labels)) > 0.3:
            found = "its depths seem to be written in two pieces, metres and decimetres"
            raise InputError(path, "", found, "Export the soundings as points with heights, or as XYZ.")
