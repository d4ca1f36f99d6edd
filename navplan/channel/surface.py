"""The design surface: flat inside each toe polygon, and rising at 1:n away from it all round [N]."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.notes import Place
from navplan.units import Array, Number

_MOST_POINTS = 1_500_000
# Ground steeper than the side slope has no top of cut; a slope is followed uphill only this many times.
_PASSES = 6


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

    def top(self, bed: Bed) -> float:
        """The level of the shoalest ground within reach of the slopes, which are followed up to datum at least."""
        top = 0.0
        for _ in range(_PASSES):
            least = bed.least(self.down_to(min(top, 0) - self.tolerance))
            if least is None or least.depth >= top:
                return math.inf if least is None else least.depth
            top = least.depth
        return top

    def step(self, bed: Bed) -> float:
        """The distance between sample points: half the survey's, within what the size of the part allows."""
        area = self.toe.area + self.toe.length * self.side_slope * self.depth
        return max(min(bed.resolution / 2, 5.0), 0.5, math.sqrt(2 * area / _MOST_POINTS))
