"""The allowances below the keel and above the mast that are rules rather than ship dynamics."""

import numpy as np

from navplan.study.fields import Bottom, Exposure, Water
from navplan.units import Array, Number

DENSITY_SHARE: dict[Water, float] = {"salt": 0.0, "brackish": 0.015, "fresh": 0.03}
# The withdrawn NBR 13246 asked for a gross clearance of this share of the draught [P].
NBR_GROSS_SHARE = 0.1
CAPTAINCY_SHARE: dict[Bottom, float] = {"mud": 0.026, "sand": 0.05, "rock": 0.08}


def density_sinkage(draught: float, water: Water) -> float:
    """3 % of T in fresh water, 1.5 % in brackish [P]."""
    return DENSITY_SHARE[water] * draught


def net_clearance(bottom: Bottom) -> float:
    """0.5 m, or 1.0 m over rock [P]."""
    return 1.0 if bottom == "rock" else 0.5


def captaincy_clearance(bottom: Bottom, depth: Number) -> Array:
    """The Brazilian port-captaincy rule: a share of the depth [P]."""
    return np.asarray(CAPTAINCY_SHARE[bottom] * depth)


def manoeuvrability_margin(draught: float) -> float:
    """The water that must stay under a squatting, heeling ship for her to steer [S]."""
    return max(0.05 * draught, 0.6)


def air_clearance(air_draught: float, draught: float, exposure: Exposure) -> float:
    """5 % of the height above water, plus 0.4·T in an outer channel [U]."""
    return 0.05 * air_draught + (0.4 * draught if exposure == "outer" else 0.0)
