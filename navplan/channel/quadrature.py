"""Sample points with weights, for integrating over a polygon or along lines. The weights are exact in sum."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.bathymetry.bed import Bed
from navplan.channel.outline import polygons
from navplan.units import Array


@dataclass(frozen=True)
class Frame:
    """The smallest rectangle around a shape: `u` runs along it and `v` across."""

    origin: Array
    along: Array
    across: Array
    length: float
    breadth: float

    @classmethod
    def around(cls, shape: shapely.Geometry) -> "Frame":
        # About a local origin: at UTM magnitudes, rounding spoils the envelope of a thin shape.
        shift = np.array(shape.bounds[:2])
        corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.transform(shape, lambda xy: xy - shift)))
        along, across = sorted((corners[1] - corners[0], corners[3] - corners[0]), key=lambda side: -np.hypot(*side))
        length, breadth = float(np.hypot(*along)), float(np.hypot(*across))
        return cls(corners[0] + shift, along / length, across / breadth, length, breadth)

    def to_map(self, u: Array, v: Array) -> Array:
        return self.origin + u[..., None] * self.along + v[..., None] * self.across


def over_area(shape: shapely.Geometry, step: float) -> tuple[Array, Array, Array]:
    """x, y and the area that each point stands for. Lines of points run across the shape, edge to edge."""
    samples = [np.empty((3, 0))]
    for polygon in polygons(shape):
        frame = Frame.around(polygon)
        count = max(math.ceil(frame.length / step), 8)
        u = (np.arange(count) + 0.5) * frame.length / count
        lines = shapely.linestrings(frame.to_map(u[:, None], np.array([-1, frame.breadth + 1])))
        x, y, length, _ = along_lines(shapely.intersection(lines, polygon), step / 2)
        if length.size:
            samples.append(np.stack([x, y, length * polygon.area / length.sum()]))
    x, y, weight = np.concatenate(samples, axis=1)
    return x, y, weight


def along_lines(lines: NDArray[np.object_], step: float) -> tuple[Array, Array, Array, NDArray[np.intp]]:
    """x, y, the length that each point stands for, and the index of its line."""
    pieces, line = shapely.get_parts(shapely.segmentize(lines, step), return_index=True)
    points, piece = shapely.get_coordinates(pieces, return_index=True)
    joined = np.flatnonzero(piece[:-1] == piece[1:])
    start, end = points[joined], points[joined + 1]
    x, y = (start + end).T / 2
    return x, y, np.hypot(*(end - start).T), line[piece[joined]]


def nodata_pct(bed: Bed, shape: shapely.Geometry, step: float | None = None) -> float:
    """How much of an area is unsurveyed."""
    x, y, weight = over_area(shape, step or max(min(bed.resolution / 2, 5), math.sqrt(shape.area / 2e5)))
    return float(100 * weight[np.isnan(bed.depth(x, y))].sum() / weight.sum()) if weight.size else 0.0
