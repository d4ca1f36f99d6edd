"""The design surface: flat inside each toe polygon, and rising at 1:n away from it all round [N]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.bathymetry.contours import areas_above
from navplan.channel.quadrature import Frame
from navplan.notes import Place
from navplan.units import Array, Number

# A thinner cut is none.
LEAST_CUT = 0.001

_MOST_POINTS = 1_500_000
# In plan, above datum. Ground that is steeper than the side slope has no top of cut.
_LONGEST_SLOPE = 500.0


@dataclass(frozen=True)
class Cut:
    """One part of the surface. `tolerance` is how far below it the dredge level lies."""

    place: Place
    toe: shapely.Geometry
    depth: float
    side_slope: float
    tolerance: float

    def level(self, x: Array, y: Array) -> Array:
        """The depth of this part's surface."""
        shapely.prepare(self.toe)
        outside = ~shapely.intersects_xy(self.toe, x, y)
        levels = np.full(x.shape, self.depth)
        levels[outside] -= shapely.distance(self.toe, shapely.points(x[outside], y[outside])) / max(
            self.side_slope, 1e-6
        )
        return levels

    def down_to(self, level: Number, nudge: float = 0.0) -> shapely.Geometry:
        """Where this part's surface lies at least as deep as `level`; an array of levels gives an array."""
        return shapely.buffer(self.toe, self.side_slope * (self.depth - level) + nudge, quad_segs=16)

    @property
    def ceiling(self) -> float:
        """The level at which a slope is given up, if it has met no ground by then."""
        return -_LONGEST_SLOPE / max(self.side_slope, 1)

    def top(self, bed: Bed) -> float:
        """The level of the shoalest ground within reach of the slopes, which are followed up to datum at least."""
        tried = 0.0
        while (least := bed.least(self.down_to(tried - self.tolerance))) and least.depth < tried:
            if tried == self.ceiling:
                return tried
            tried = max(1.5 * least.depth - 0.5, self.ceiling)
        return least.depth if least else math.inf

    def step(self, bed: Bed) -> float:
        """The distance between sample points: half the survey's, within what the size of the part allows."""
        area = self.toe.area + self.toe.length * self.side_slope * self.depth
        return max(min(bed.resolution / 2, 5.0), 0.5, math.sqrt(2 * area / _MOST_POINTS))

    def thicker_than(self, bed: Bed, top: float, thicknesses: Sequence[float]) -> list[shapely.Geometry]:
        """Where this part alone cuts more than each thickness. The whole design's is the union of its parts'."""
        step = self.step(bed)
        margin = self.down_to(top, 2 * step)
        frame = Frame.around(margin)
        u, v = (np.linspace(0, size, math.ceil(size / step) + 1) for size in (frame.length, frame.breadth))
        x, y = np.moveaxis(frame.to_map(u[None, :], v[:, None]), -1, 0)
        near = shapely.intersects_xy(margin, x, y)
        to_floor = np.full(x.shape, -1.0)
        to_floor[near] = self.depth - bed.depth(x[near], y[near])
        # A grid cannot follow the corner at the toe. So the floor and the slopes are each carried on past it,
        # as two smooth surfaces, and the cut is what lies above both.
        under_floor = areas_above(x, y, to_floor, thicknesses)
        under_slopes = [self.toe] * len(thicknesses)
        if self.side_slope:
            edge = near & ~shapely.contains_xy(self.toe.buffer(-2 * step), x, y)
            beyond_toe = np.where(near, -2 * step, 0.0)
            side = np.where(shapely.contains_xy(self.toe, x[edge], y[edge]), -1, 1)
            beyond_toe[edge] = side * shapely.distance(self.toe.boundary, shapely.points(x[edge], y[edge]))
            under_slopes = areas_above(x, y, to_floor - beyond_toe / self.side_slope, thicknesses)
        return [
            _lighter(floor, step).intersection(_lighter(slopes, step))
            for floor, slopes in zip(under_floor, under_slopes, strict=True)
        ]


def _lighter(shape: shapely.Geometry, step: float) -> shapely.Geometry:
    return shapely.make_valid(shape.simplify(step / 200, preserve_topology=False), method="structure")
