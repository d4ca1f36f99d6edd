"""Sample points with weights, for integrating over a polygon or along lines. The weights are exact in sum."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.bathymetry.bed import Bed
from navplan.bathymetry.scanlines import cells_within, spans
from navplan.channel.outline import polygons
from navplan.units import Array, Mask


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

    def to_map(self, u: Array, v: Array) -> tuple[Array, Array]:
        x, y = (self.origin[axis] + u * self.along[axis] + v * self.across[axis] for axis in (0, 1))
        return x, y

    def from_map(self, shape: shapely.Geometry, u_step: float, v_step: float) -> shapely.Geometry:
        """With v as its x and u as its y, each counted in steps."""
        axes = np.column_stack([self.across / v_step, self.along / u_step])
        return shapely.transform(shape, lambda points: (points - self.origin) @ axes)

    def covered(self, shape: shapely.Geometry, nodes: tuple[int, ...]) -> Mask:
        """Which nodes lie inside a shape, of a grid over the frame with so many across and along."""
        across, along = nodes
        placed = self.from_map(shape, self.length / (along - 1), self.breadth / (across - 1))
        inside = np.full(nodes, False)
        inside.T[cells_within(shapely.transform(placed, lambda points: points + 0.5), along, across)] = True
        return inside


def over_area(shape: shapely.Geometry, step: float) -> tuple[Array, Array, Array]:
    """x, y and the area that each point stands for. Lines of points run across the shape, edge to edge."""
    samples = []
    for polygon in polygons(shape):
        frame = Frame.around(polygon)
        count = max(math.ceil(frame.length / step), 8)
        spacing = frame.length / count
        line, start, end = spans(frame.from_map(polygon, spacing, 1), count)
        x, y = frame.to_map((line + 0.5) * spacing, start)
        dx, dy = np.outer(frame.across, end - start)
        x, y, length, _ = _divided(x, y, dx, dy, step / 2)
        if length.size:
            samples.append((x, y, length * (polygon.area / length.sum())))
    x, y, weight = samples[0] if len(samples) == 1 else np.concatenate([np.empty((3, 0)), *samples], axis=1)
    return x, y, weight


def along_lines(lines: NDArray[np.object_], step: float) -> tuple[Array, Array, Array, NDArray[np.intp]]:
    """x, y, the length that each point stands for, and the index of its line."""
    parts, line = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    joined = np.flatnonzero(part[:-1] == part[1:])
    (x, y), (dx, dy) = points[joined].T, (points[joined + 1] - points[joined]).T
    x, y, length, pieces = _divided(x, y, dx, dy, step)
    return x, y, length, line[part[joined]].repeat(pieces)


def _divided(x: Array, y: Array, dx: Array, dy: Array, step: float) -> tuple[Array, Array, Array, NDArray[np.intp]]:
    """Straight lines in equal pieces no longer than `step`: each piece's middle and length, and each line's count."""
    length = np.sqrt(dx**2 + dy**2)
    pieces = np.ceil(length / step).astype(np.intp)
    share = 1 / np.maximum(pieces, 1)
    along = np.arange(0.5, pieces.sum()) - (np.cumsum(pieces) - pieces).repeat(pieces)
    x, y = (start.repeat(pieces) + along * (run * share).repeat(pieces) for start, run in ((x, dx), (y, dy)))
    return x, y, (length * share).repeat(pieces), pieces


def nodata_pct(bed: Bed, shape: shapely.Geometry, step: float | None = None) -> float:
    """How much of an area is unsurveyed."""
    x, y, weight = over_area(shape, step or max(min(bed.resolution / 2, 5), math.sqrt(shape.area / 2e5)))
    return float(100 * weight[np.isnan(bed.depth(x, y))].sum() / weight.sum()) if weight.size else 0.0
