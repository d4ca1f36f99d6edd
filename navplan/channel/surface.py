"""The design surface: flat inside each toe polygon, and rising at 1:n away from it all round [N]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.bathymetry.contours import areas_above
from navplan.channel.distance import distance
from navplan.channel.parts import Part, TurningBasin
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
    """One part of the surface. `tolerance` is how far below it the dredge level lies.

    `retained` is ground that a quay wall beside it holds up, where no slope is cut.
    """

    place: Place
    toe: shapely.Geometry
    depth: float
    side_slope: float
    tolerance: float
    retained: shapely.Geometry | None = None

    @classmethod
    def of(cls, part: Part | TurningBasin) -> "Cut":
        if isinstance(part, TurningBasin):
            return cls(part.place, part.polygon, part.depth, part.side_slope, part.dredge_level - part.depth)
        return cls(part.place, part.toe, part.depth.built, part.side_slope, part.depth.dredge_level - part.depth.built)

    def level(self, x: Array, y: Array, on_toe: float = 0.0) -> Array:
        """The depth of this part's surface. A point within `on_toe` of the toe is on it."""
        shapely.prepare(self.toe)
        outside = ~shapely.intersects_xy(self.toe, x, y)
        levels = np.full(x.shape, self.depth, float)
        away = distance(self.toe.boundary, x[outside], y[outside])
        levels[outside] -= np.where(away > on_toe, away, 0) / max(self.side_slope, 1e-6)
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
        tried, step = 0.0, self.step(bed) / 2
        while (least := bed.least(self.down_to(tried - self.tolerance), step)) and least.depth < tried:
            if tried == self.ceiling:
                return tried
            tried = max(1.5 * least.depth - 0.5, self.ceiling)
        return least.depth if least else math.inf

    def step(self, bed: Bed) -> float:
        """The distance between sample points: half the survey's, within what the size of the part allows."""
        area = self.toe.area + self.toe.length * self.side_slope * self.depth
        return max(min(bed.resolution / 2, 5.0), 0.5, math.sqrt(2 * area / _MOST_POINTS))

    def thickness(self, bed: Bed, top: float) -> "Thickness":
        step = self.step(bed)
        margin = self.down_to(top, 2 * step)
        frame = Frame.around(margin)
        u, v = (np.linspace(0, size, math.ceil(size / step) + 1) for size in (frame.length, frame.breadth))
        x, y = frame.to_map(u[None, :], v[:, None])
        near = frame.covered(margin, x.shape)
        to_floor = np.full(x.shape, -1.0)
        to_floor[near] = self.depth - bed.depth(x[near], y[near])
        to_slopes = None
        if self.side_slope:
            edge = near & ~frame.covered(self.toe.buffer(-2 * step), x.shape)
            beyond_toe = np.where(near, -2 * step, 0.0)
            side = np.where(frame.covered(self.toe, x.shape)[edge], -1, 1)
            beyond_toe[edge] = side * distance(self.toe.boundary.simplify(step / 50), x[edge], y[edge])
            to_slopes = to_floor - beyond_toe / self.side_slope
        return Thickness(self.toe, x, y, to_floor, to_slopes, step / 200)


def walled_off(cuts: Sequence[Cut]) -> shapely.Geometry | None:
    """The ground behind quay walls, but for any that lies within a toe."""
    behind = [cut.retained for cut in cuts if cut.retained]
    return shapely.union_all(behind).difference(shapely.union_all([cut.toe for cut in cuts])) if behind else None


@dataclass(frozen=True, eq=False)
class Thickness:
    """How far the bed lies above one part's floor, and above its slopes if it has any.

    A grid cannot follow the corner at the toe. So the floor and the slopes are each carried on past it, as two
    smooth surfaces, and the cut is what lies above both.
    """

    toe: shapely.Geometry
    x: Array
    y: Array
    to_floor: Array
    to_slopes: Array | None
    tolerance: float

    def above(self, thickness: float) -> shapely.Geometry:
        """Where this part alone cuts more. The whole design's is the union of its parts'."""
        floor, slopes = (
            self.toe if values is None else areas_above(self.x, self.y, values, [thickness], self.tolerance)[0]
            for values in (self.to_floor, self.to_slopes)
        )
        return floor.intersection(slopes)
