"""Several surveys as one bed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import shapely

from navplan.units import Array, Point


class Surface(Protocol):
    """One survey, seen in the study's CRS."""

    @property
    def resolution(self) -> float:
        """The usual distance between its soundings, in metres."""

    def depth(self, x: Array, y: Array) -> Array:
        """Interpolated at points given as flat arrays."""

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        """The measured x, y and depth inside an area, a batch at a time."""


@dataclass(frozen=True)
class Sounding:
    depth: float
    at: Point


@dataclass(frozen=True)
class Bed:
    """Where surveys overlap, the first wins."""

    surveys: Sequence[Surface]

    @property
    def resolution(self) -> float:
        return min(survey.resolution for survey in self.surveys)

    def depth(self, x: Array, y: Array) -> Array:
        flat_x, flat_y = np.ravel(x), np.ravel(y)
        depths = np.full(flat_x.shape, np.nan)
        for survey in self.surveys:
            unknown = np.flatnonzero(np.isnan(depths))
            if unknown.size:
                depths[unknown] = survey.depth(flat_x[unknown], flat_y[unknown])
        return depths.reshape(np.shape(x))

    def depth_at(self, point: Point) -> float | None:
        depth = float(self.depth(np.array([point[0]]), np.array([point[1]]))[0])
        return None if np.isnan(depth) else depth

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        for rank, survey in enumerate(self.surveys):
            for x, y, depth in survey.soundings(area):
                counts = np.isnan(Bed(self.surveys[:rank]).depth(x, y))
                yield x[counts], y[counts], depth[counts]

    def least(self, area: shapely.Geometry) -> Sounding | None:
        """The shoalest spot: among every sounding inside the area, and the bed along its edge."""
        if area.is_empty:
            return None
        edge_x, edge_y = shapely.get_coordinates(shapely.segmentize(area, min(self.resolution / 2, 2))).T
        least = _shoalest(edge_x, edge_y, self.depth(edge_x, edge_y))
        for batch in self.soundings(area):
            found = _shoalest(*batch)
            if found and (least is None or found.depth < least.depth):
                least = found
        return least


def _shoalest(x: Array, y: Array, depth: Array) -> Sounding | None:
    if np.isnan(depth).all():
        return None
    index = np.nanargmin(depth)
    # To a tenth of a millimetre: single precision stores 15.2 as 15.1999998, which is not a shoal.
    return Sounding(round(float(depth[index]), 4), (float(x[index]), float(y[index])))
