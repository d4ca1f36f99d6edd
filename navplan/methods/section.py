"""A cross-section as the squat formulas see it: a trapezoidal trench between overbanks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from navplan.methods.ship import Ship
from navplan.study.fields import SectionType
from navplan.units import EPSILON, Array, Number

TYPES: tuple[SectionType, ...] = ("unrestricted", "restricted", "canal")
UNRESTRICTED, RESTRICTED, CANAL = range(3)

# A ship that fills its section has no squat to speak of; this keeps V/(1 − S) finite while findings say so.
_FULL_BLOCKAGE = 0.95


@dataclass(frozen=True)
class Waterway:
    """`depth` is the water depth h for which squat is sought; the rest describe the section."""

    depth: Array
    type: NDArray[np.int_]
    width: Array
    mean_depth: Array
    top_width: Array
    area: Array
    trench_height: Array
    blockage: Array

    @cached_property
    def trench_ratio(self) -> Array:
        """hT/h, from 0 (no banks) to 1 (banks up to the surface)."""
        return np.clip(self.trench_height / self.depth, 0, 1)


def section_type(mean_depth: Number, port: Number, starboard: Number) -> NDArray[np.int_]:
    """Unrestricted where hT/H < 0.1, a canal where both overbanks are dry, else restricted [N]."""
    trench = mean_depth - (port + starboard) / 2
    dry = np.maximum(port, starboard) <= EPSILON
    return np.where(dry, CANAL, np.where(trench / mean_depth < 0.1 - EPSILON, UNRESTRICTED, RESTRICTED))


def effective_width(ship: Ship) -> float:
    """The width of open water that a ship disturbs: 7.04·B/Cb^0.85 [S]."""
    return float(7.04 * ship.beam / ship.block_coefficient**0.85)


def waterway(
    ship: Ship,
    depth: Number,
    *,
    kind: int | NDArray[np.int_],
    mean_depth: Number,
    trench_height: Number,
    width: Number,
    side_slope: float,
) -> Waterway:
    """Ac = W·H + n·H², Wtop = W + 2·n·H and S = As/Ac [P]. Open water has the effective width, and n = 0."""
    open_water = np.equal(kind, UNRESTRICTED)
    toe = np.where(open_water, effective_width(ship), width)
    n = np.where(open_water, 0, side_slope)
    area = toe * mean_depth + n * mean_depth**2
    blockage = np.minimum(ship.midship_area / area, _FULL_BLOCKAGE)
    return Waterway(
        *np.broadcast_arrays(depth, kind, toe, mean_depth, toe + 2 * n * mean_depth, area, trench_height, blockage)
    )
