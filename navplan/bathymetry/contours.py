"""Lines and areas from a grid of values. NaN cells belong to neither."""

from collections.abc import Sequence
from typing import Any

import contourpy
import numpy as np
import shapely

from navplan.units import Array


def areas_above(
    x: Array, y: Array, values: Array, levels: Sequence[float], tolerance: float = 0.0
) -> list[shapely.Geometry]:
    """For each level, where the values exceed it, drawn to within `tolerance`."""
    generator = contourpy.contour_generator(x, y, np.ma.masked_invalid(values), fill_type="ChunkCombinedOffsetOffset")
    shapes = []
    for level in levels:
        filled: Any = generator.filled(level, np.inf)
        (points,), (rings,), (outers,) = filled
        if points is None:
            shapes.append(shapely.MultiPolygon())
            continue
        found = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, (rings, outers))
        shapes.append(valid(shapely.multipolygons(found).simplify(tolerance, preserve_topology=False)))
    return shapes


def valid(area: shapely.Geometry) -> shapely.Geometry:
    """Asking costs a tenth of mending."""
    return area if area.is_valid else shapely.make_valid(area, method="structure", keep_collapsed=False)


def lines_at(x: Array, y: Array, values: Array, *levels: float) -> list[shapely.LineString]:
    generator = contourpy.contour_generator(x, y, np.ma.masked_invalid(values), line_type="Separate")
    return [shapely.LineString(line) for level in levels for line in generator.lines(level)]
