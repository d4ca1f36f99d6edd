"""Lines and areas from a grid of values. NaN cells belong to neither."""

from collections.abc import Sequence
from typing import Any

import contourpy
import numpy as np
import shapely

from navplan.units import Array


def areas_above(x: Array, y: Array, values: Array, levels: Sequence[float]) -> list[shapely.Geometry]:
    """For each level, where the values exceed it."""
    generator = contourpy.contour_generator(x, y, np.ma.masked_invalid(values), fill_type="ChunkCombinedOffsetOffset")
    shapes = []
    for level in levels:
        filled: Any = generator.filled(level, np.inf)
        (points,), (rings,), (outers,) = filled
        found = []
        if points is not None:
            found = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, (rings, outers))
        shapes.append(shapely.make_valid(shapely.MultiPolygon(list(found)), method="structure", keep_collapsed=False))
    return shapes


def lines_at(x: Array, y: Array, values: Array, level: float) -> list[shapely.LineString]:
    generator = contourpy.contour_generator(x, y, np.ma.masked_invalid(values), line_type="Separate")
    return [shapely.LineString(line) for line in generator.lines(level)]
